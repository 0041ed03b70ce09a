/*
 * hits.c
 *		The visible rows of a search for @>, each with its Overlap.
 */
#include "postgres.h"

#include "pgstat.h"
#include "storage/predicate.h"
#include "utils/memutils.h"

#include "index/pages/open.h"
#include "index/search/hits.h"
#include "index/search/search.h"

IndexHit *
index_find_hits(Relation index, Datum query, Snapshot snapshot, Size *count)
{
	MemoryContext context = AllocSetContextCreate(
		CurrentMemoryContext, "lshensemble hits", ALLOCSET_DEFAULT_SIZES);
	MemoryContext caller = MemoryContextSwitchTo(context);
	Search search = search_for_operator(SEARCH_CONTAINS, query);
	Matches matches = {0};
	Searcher searcher;
	IndexHit *hits;

	/* What the planner and index_beginscan see to for a scan. */
	check_index_serves(index, snapshot);
	PredicateLockRelation(index, snapshot);
	pgstat_count_index_scan(index);

	search.balanced = false;
	search.needs_scores = true;
	search.counting = COUNTING_QUERY;
	searcher_begin(&searcher, index);
	searcher_use_snapshot(&searcher, snapshot);
	searcher_run(&searcher, &search, &matches);
	matches_sort_by_tid(&matches);
	pgstat_count_index_tuples(index, matches.count);

	hits = MemoryContextAllocHuge(caller, matches.count * sizeof(IndexHit));
	*count = 0;
	for (Size i = 0; i < matches.count; i++)
	{
		IndexHit hit = {match_tid(matches.items[i]), matches.items[i].overlap};

		if (fetcher_find(&searcher.fetcher, &hit.tid))
			hits[(*count)++] = hit;
	}

	searcher_end(&searcher);
	MemoryContextSwitchTo(caller);
	MemoryContextDelete(context);
	return hits;
}
