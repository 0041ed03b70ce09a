/*
 * searcher.c
 *		What a search asks for, and the state that its parts share.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "utils/memutils.h"

#include "index/search/searcher.h"

void
searcher_report(Searcher *searcher, const Report *report)
{
	Report *copy = palloc(sizeof(Report));

	*copy = *report;
	searcher->reports = lappend(searcher->reports, copy);
}

void
searcher_keep_values(Searcher *searcher, Match *match, RowValues values)
{
	StringInfo kept = &searcher->values;

	if (kept->data == NULL)
		initStringInfo(kept);
	if (kept->len + values.size >= Min((Size) work_mem * 1024, MaxAllocSize))
		return;
	match->values_at = kept->len;
	match->values_size = (uint16) values.size;
	appendBinaryStringInfoNT(kept, (const char *) values.bytes,
							 (int) values.size);
}

bool
searcher_raise(Searcher *searcher, double threshold)
{
	if (threshold <= searcher->query.threshold)
		return false;
	searcher->query.threshold = threshold;
	searcher->unshared = 0;
	return true;
}

/* Raises it to a score that as many matches reach as the search aims for. */
bool
searcher_raise_by_matches(Searcher *searcher)
{
	uint64 best = searcher->search->best;
	uint64 reaching = 0;

	if (best == 0 || searcher->matches->count < best)
		return false;
	for (int step = SCORE_STEPS; step > 0; step--)
	{
		reaching += searcher->scored[step];
		if (reaching >= best)
			return searcher_raise(searcher, (double) step / SCORE_STEPS);
	}
	return false;
}
