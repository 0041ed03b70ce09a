/*
 * range.c
 *		A search of one segment, and the range of its rows that is being
 *		counted.
 */
#include "postgres.h"

#include "index/search/range.h"

void
range_plan(Range *range)
{
	const Searcher *searcher = range->searcher;
	const SegmentHeader *header = &range->segment.header;

	for (uint32 i = 0; i < header->partition_count; i++)
		range->reports[i].plan =
			searcher->search->balanced
				? plan_balanced(&searcher->query, &header->partitions[i],
								searcher->depth)
				: plan_exact(&searcher->query, &header->partitions[i]);
}

void
range_move(Range *range, uint32 from, uint32 to)
{
	const Partition *partitions = range->segment.header.partitions;

	range->from = range->searcher->tally.base = from;
	range->to = to;
	range->first = 0;
	while (partition_end(&partitions[range->first]) <= from)
		range->first++;
	range->last = range->first;
	while (partition_end(&partitions[range->last]) < to)
		range->last++;
}
