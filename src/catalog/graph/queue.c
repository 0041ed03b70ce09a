/*
 * queue.c
 *		Pairs of nodes, sorted by their source.
 */
#include "postgres.h"

#include "catalog/pg_operator.h"
#include "catalog/pg_type.h"
#include "utils/tuplesort.h"

#include "catalog/graph/queue.h"
#include "compat.h"

/* A pair is one number: its source, its target and its origins. */
#define ORIGIN_BITS 4
#define TARGET_BITS 30

struct PairQueue
{
	Tuplesortstate *sort;
	bool has_started;
	int64 next; /* negative at the end */
	int capacity;
	Pair *pairs;
};

PairQueue *
queue_begin(const Graph *graph)
{

	PairQueue *queue = palloc0(sizeof(PairQueue));

	if (graph->count >= 1 << (63 - TARGET_BITS - ORIGIN_BITS))
		ereport(ERROR,
				(errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
				 errmsg("the catalog has too many columns for a graph")));
	queue->sort = tuplesort_begin_datum(INT8OID, Int8LessOperator, InvalidOid,
										false, graph->sort_kilobytes, NULL, 0);
	queue->capacity = 1;
	queue->pairs = palloc(sizeof(Pair));
	return queue;
}

void
queue_put(PairQueue *queue, int32 source, int32 target, int origins)
{
	int64 pair =
		((int64) source << TARGET_BITS | target) << ORIGIN_BITS | origins;

	tuplesort_putdatum(queue->sort, Int64GetDatum(pair), false);
}

static void
advance(PairQueue *queue)
{
	Datum pair;
	bool is_null;

	CHECK_FOR_INTERRUPTS();
	if (!queue->has_started)
		tuplesort_performsort(queue->sort);
	queue->has_started = true;
	queue->next = compat_next_sorted_datum(queue->sort, &pair, &is_null)
					  ? DatumGetInt64(pair)
					  : -1;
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
	tuplesort_end(queue->sort);
}
