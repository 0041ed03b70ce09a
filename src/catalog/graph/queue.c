/*
 * queue.c
 *		Pairs of nodes, sorted by their source.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "catalog/graph/bins.h"
#include "catalog/graph/queue.h"

/* A pair's key is its source and then its target. */
#define TARGET_BITS 32

struct PairQueue
{
	Bins *bins;
	bool has_started;
	const BinItem *next; /* NULL at the end */
	int capacity;
	Pair *pairs;
};

PairQueue *
queue_begin(const Graph *graph)
{
	PairQueue *queue = palloc0(sizeof(PairQueue));

	queue->bins =
		bins_begin(bins_for_nodes(graph->count), graph->sort_kilobytes);
	queue->capacity = 1;
	queue->pairs = palloc(sizeof(Pair));
	return queue;
}

void
queue_put(PairQueue *queue, int32 source, int32 target, int origins)
{
	bins_put(queue->bins, source / NODES_PER_BIN,
			 (BinItem){(uint64) source << TARGET_BITS | target, origins});
}

const Pair *
queue_take(PairQueue *queue, int32 source, int *count)
{
	CHECK_FOR_INTERRUPTS();
	if (!queue->has_started)
		queue->next = bins_next(queue->bins);
	queue->has_started = true;
	for (*count = 0; queue->next != NULL &&
					 (int32) (queue->next->key >> TARGET_BITS) == source;
		 queue->next = bins_next(queue->bins))
	{
		int32 target = (int32) queue->next->key;

		if (*count == 0 || queue->pairs[*count - 1].target != target)
		{
			if (*count == queue->capacity)
			{
				queue->capacity *= 2;
				queue->pairs =
					repalloc(queue->pairs, queue->capacity * sizeof(Pair));
			}
			queue->pairs[(*count)++] = (Pair){target, 0};
		}
		queue->pairs[*count - 1].origins |= (int) queue->next->value;
	}
	return queue->pairs;
}

void
queue_end(PairQueue *queue)
{
	bins_end(queue->bins);
}
