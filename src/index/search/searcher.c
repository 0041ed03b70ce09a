/*
 * searcher.c
 *		What a search asks for, and the state that its parts share.
 */
#include "postgres.h"

#include "index/search/searcher.h"

void
searcher_report(Searcher *searcher, const Report *report)
{
	Report *copy = palloc(sizeof(Report));

	*copy = *report;
	searcher->reports = lappend(searcher->reports, copy);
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
