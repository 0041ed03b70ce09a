/*
 * search_segment.c
 *		Searches a segment, one range of rows after another.
 */
#include "postgres.h"

#include "index/search/count.h"
#include "index/search/judge.h"
#include "index/search/search_segment.h"

/* The counters of a longer range would not stay in the processor's cache. */
#define MAX_RANGE_ROWS ((Size) 128 * 1024)

static uint32
rows_in_a_range(void)
{
	return Min((Size) work_mem * 1024 / TALLY_MEMORY_PER_ROW, MAX_RANGE_ROWS);
}

/*
 * Narrows the rows from *from up to *to to the partitions that need a search.
 */
static bool
narrow_to_plans(const Range *range, uint32 *from, uint32 *to)
{
	uint32 first = NO_ROW;
	uint32 end = 0;

	for (uint32 i = 0; i < range->segment.header.partition_count; i++)
	{
		const Report *report = &range->reports[i];

		if (report->plan.bands == 0 && range->searcher->unshared == 0)
			continue;
		first = Min(first, report->partition.first);
		end = partition_end(&report->partition);
	}
	*from = Max(*from, first);
	*to = Min(*to, end);
	return *from < *to;
}

static void
search_range(Range *range, Finalists *finalists)
{
	Searcher *searcher = range->searcher;
	Progress progress = {0};

	if (searcher->search->balanced)
		count_bands(range);
	else
		progress = count_exactly(range);
	judge_later(range, finalists, progress);

	/* The best rows so far spare work in the next range. */
	if (searcher->search->best > 0)
		judge_finalists(range, finalists);
	if (searcher_raise_by_matches(searcher))
		range_plan(range);
	judge_unshared(range);

	reader_unlock(&searcher->reader);
	tally_clear(&searcher->tally, range->to);
	CHECK_FOR_INTERRUPTS();
}

static void
search_rows(Range *range, uint32 from, uint32 to)
{
	Searcher *searcher = range->searcher;
	Finalists finalists = {0};

	range->groves = (Groves){.segment = &range->segment,
							 .query = &searcher->query,
							 .depth = searcher->depth,
							 .tally = &searcher->tally};
	for (; narrow_to_plans(range, &from, &to) && !searcher->reader.stale;
		 from = range->to)
	{
		uint32 rows = Min(rows_in_a_range(), to - from);
		MemoryContext caller = MemoryContextSwitchTo(searcher->context);

		tally_reserve(&searcher->tally, rows);
		MemoryContextSwitchTo(caller);
		range_move(range, from, from + rows);
		search_range(range, &finalists);
	}
	judge_last_finalists(range, &finalists);
	if (range->groves.items != NULL)
		pfree(range->groves.items);
}

void
search_segment(Searcher *searcher, const Owner *owner)
{
	const SegmentHeader *header;
	uint32 split = 0;
	Range range;

	range.searcher = searcher;
	if (!segment_open(&range.segment, &searcher->reader, owner))
		return;
	header = &range.segment.header;
	for (uint32 i = 0; i < header->partition_count; i++)
		range.reports[i] = (Report){.segment = owner->id,
									.number = (int) i + 1,
									.partition = header->partitions[i]};
	range_plan(&range);

	/* The largest rows tend to be the best, so they set the threshold. */
	if (searcher->search->best > 0 && owner->rows > rows_in_a_range())
		split = owner->rows - rows_in_a_range();
	search_rows(&range, split, owner->rows);
	if (split > 0)
		search_rows(&range, 0, split);

	if (searcher->search->explain)
		for (uint32 i = 0; i < header->partition_count; i++)
			searcher_report(searcher, &range.reports[i]);
}
