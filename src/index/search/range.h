/*
 * range.h
 *		A search of one segment, and the range of its rows that is being
 *		counted.
 */
#ifndef LSHENSEMBLE_RANGE_H
#define LSHENSEMBLE_RANGE_H

#include "forest/settle.h"
#include "index/search/grove.h"
#include "index/search/searcher.h"

typedef struct Range
{
	Searcher *searcher;
	Segment segment;
	Groves groves;
	Report reports[MAX_PARTITIONS]; /* which also have the plans */

	/* Its rows, and the partitions that reach into it. */
	uint32 from;
	uint32 to;
	uint32 first;
	uint32 last;
} Range;

/* Plans each partition of the segment, for the threshold as it now is. */
extern void range_plan(Range *range);

/* Moves to those rows, which the tally must have room for. */
extern void range_move(Range *range, uint32 from, uint32 to);

static inline uint32
partition_end(const Partition *partition)
{
	return partition->first + partition->rows;
}

/* The rows of the range that are in a partition. */
static inline Branch
range_branch(const Range *range, uint32 number)
{
	const Partition *partition = &range->segment.header.partitions[number];

	return (Branch){.depth = 1,
					.from = Max(range->from, partition->first),
					.to = Min(range->to, partition_end(partition))};
}

#endif /* LSHENSEMBLE_RANGE_H */
