/*
 * queue.c
 *		Pairs of nodes, sorted by their source.
 */
#include "postgres.h"

#include "catalog/pg_type.h"

#include "catalog/graph/pairs.h"
#include "catalog/store/sorter.h"

/* A pair is one number: its source, its target and its origins. */
#define ORIGIN_BITS 4
#define TARGET_BITS 30

struct PairQueue
{
	Sorter *sorter;
	bool has_started;
	int64 next; /* negative at the end */
	int capacity;
	Pair *pairs;
};

PairQueue *
queue_begin(const Graph *graph)
{
	static const Oid types[] = {INT8OID};
	static const int keys[] = {0};
	PairQueue *queue = palloc0(sizeof(PairQueue));

	if (graph->count >= 1 << (63 - TARGET_BITS - ORIGIN_BITS))
		ereport(ERROR,
				(errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
				 errmsg("the catalog has too many columns for a graph")));
	queue->sorter =
		sorter_begin(&(SorterSpec){types, 1, keys, 1, graph->kilobytes});
	queue->capacity = 1;
	queue->pairs = palloc(sizeof(Pair));
	return queue;
}

void
queue_put(PairQueue *queue, int32 source, int32 target, int origins)
{
	int64 pair =
		((int64) source << TARGET_BITS | target) << ORIGIN_BITS | origins;

	row_set(sorter_row(queue->sorter), 0, Int64GetDatum(pair));
	sorter_put(queue->sorter);
}

static void
advance(PairQueue *queue)
{
	const TupleTableSlot *row = sorter_next(queue->sorter);

	queue->has_started = true;
	queue->next = row != NULL ? DatumGetInt64(row->tts_values[0]) : -1;
}

const Pair *
queue_take(PairQueue *queue, int32 source, int *count)
{
	if (!queue->has_started)
		advance(queue);
	for (*count = 0; queue->next >= 0 &&
					 queue->next >> (TARGET_BITS + ORIGIN_BITS) == source;
		 advance(queue))
	{
		int32 target =
			(int32) (queue->next >> ORIGIN_BITS & ((1 << TARGET_BITS) - 1));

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
		queue->pairs[*count - 1].origins |=
			(int) (queue->next & ((1 << ORIGIN_BITS) - 1));
	}
	return queue->pairs;
}

void
queue_end(PairQueue *queue)
{
	sorter_end(queue->sorter);
}
