/*
 * pairs.h
 *		The few targets that are worth comparing with each column.
 */
#ifndef LSHENSEMBLE_CATALOG_GRAPH_PAIRS_H
#define LSHENSEMBLE_CATALOG_GRAPH_PAIRS_H

#include "catalog/graph/queue.h"

/* Also marks the parts of keys. */
extern PairQueue *pairs_propose(Graph *graph);

#endif /* LSHENSEMBLE_CATALOG_GRAPH_PAIRS_H */
