/*
 * queue.h
 *		Pairs of nodes, sorted by their source.
 */
#ifndef LSHENSEMBLE_CATALOG_GRAPH_QUEUE_H
#define LSHENSEMBLE_CATALOG_GRAPH_QUEUE_H

#include "catalog/graph/graph.h"

/* Why a pair was proposed. */
typedef enum PairOrigin
{
	PAIR_BY_NAME = 1 << 0,
	PAIR_BY_VALUE = 1 << 1,
	PAIR_OF_LABELS = 1 << 2,
	PAIR_OF_PART = 1 << 3 /* the target is to be tried as a part of a key */
} PairOrigin;

typedef struct Pair
{
	int32 target;
	int origins;
} Pair;

/* Pairs are put in any order, and then taken by source, in ascending order. */
typedef struct PairQueue PairQueue;

extern PairQueue *queue_begin(const Graph *graph);
extern void queue_put(PairQueue *queue, int32 source, int32 target,
					  int origins);

/* A source's pairs, each target once.  They are good until the next call. */
extern const Pair *queue_take(PairQueue *queue, int32 source, int *count);
extern void queue_end(PairQueue *queue);

#endif /* LSHENSEMBLE_CATALOG_GRAPH_QUEUE_H */
