/*
 * guess.h
 *		A first guess at what each column refers to, from signatures alone.
 */
#ifndef LSHENSEMBLE_CATALOG_GRAPH_GUESS_H
#define LSHENSEMBLE_CATALOG_GRAPH_GUESS_H

#include "catalog/graph/candidate.h"
#include "catalog/graph/pairs.h"

/* Takes a column of labels and its pairs, of every origin. */
typedef void (*LabelHandler)(Graph *graph, Column *column, const Pair *pairs,
							 int count, void *state);

/*
 * Sets each node's refers_to, and returns the pairs that are worth a second
 * look.  With a handler, pairs of labels go to it and nowhere else.
 */
extern PairQueue *graph_guess(Graph *graph, LabelHandler handler, void *state);

/* Makes one node refer to another, or to none. */
extern void graph_set_reference(Graph *graph, int32 source, int32 target,
								double odds);

#endif /* LSHENSEMBLE_CATALOG_GRAPH_GUESS_H */
