/*
 * ordered.c
 *		Finds rows by falling containment, a few at first and more as asked.
 *
 * Each step is a search for the best scores below those of the step before,
 * until one comes down to 0.  A last step finds the rest: the rows that share
 * no hash, and NULLs.  A row's score does not depend on where it is stored, so
 * merges between steps neither lose nor repeat a row that the snapshot sees.
 */
#include "postgres.h"

#include <math.h>

#include "index/search/ordered.h"

/*
 * The fewer rows a step aims for, the higher its threshold and the fewer trees
 * it reads; but each step counts them anew.  The first number is for a scan
 * that is not told its limit.
 */
#define FIRST_ROWS 32
#define ROWS_GROWTH 8

/* Beyond a limit: some rows are dead, and a sort of ties reads one more. */
static uint64
with_margin(uint64 rows)
{
	return rows + rows / 4 + 2;
}

void
ordering_begin(Ordering *ordering, const PackedSignature *query,
			   const Demands *demands, Matches *filter)
{
	Search *search = &ordering->search;

	*ordering = (Ordering){.search.query.kind = SEARCH_CONTAINS,
						   .search.query.signature = *query,
						   .search.needs_scores = true,
						   .search.counting = demands->counting,
						   .search.ceiling = INFINITY,
						   .search.best = FIRST_ROWS,
						   .filter = filter};
	if (filter != NULL)
		search->best = Max(FIRST_ROWS, filter->count);
	else if (demands->rows > 0)
		search->best = search->unshared = with_margin(demands->rows);
	else
		search->unshared = EARLY_ROWS;
}

static void
search_step(Ordering *ordering, Searcher *searcher, Matches *matches)
{
	Search *search = &ordering->search;
	double reached;

	searcher_run(searcher, search, matches);
	reached = searcher->query.threshold;
	ordering->at_rest = reached == 0;
	ordering->found += matches->count;
	search->ceiling = Min(search->ceiling, reached);
	search->best =
		Min(Max(search->best, ordering->found), MAX_ROWS) * ROWS_GROWTH;

	if (ordering->filter != NULL)
	{
		matches_intersect(matches, ordering->filter);
		matches_sort_by_tid(matches);
		matches_subtract(ordering->filter, matches);
		return;
	}
	for (Size i = 0; i < matches->count; i++)
		if (matches->items[i].overlap.shared == 0)
			*matches_add(&ordering->early) = matches->items[i];
	matches_sort_by_tid(&ordering->early);
}

static void
search_rest(Ordering *ordering, Searcher *searcher, Matches *matches)
{
	Search *search = &ordering->search;

	if (ordering->filter != NULL)
	{
		*matches = *ordering->filter;
		for (Size i = 0; i < matches->count; i++)
		{
			/* Their other counts are with a key's query. */
			matches->items[i].overlap.shared = 0;
			if (search->counting != COUNTING_NONE)
				match_ask_for_recheck(&matches->items[i]);
		}
		return;
	}
	search->best = 0;
	search->unshared = ALL_ROWS;
	search->nulls = true;
	searcher_run(searcher, search, matches);
	matches_subtract(matches, &ordering->early);
}

bool
ordering_next(Ordering *ordering, Searcher *searcher, Matches *matches)
{
	if (ordering->done ||
		(ordering->filter != NULL && ordering->filter->count == 0))
		return false;
	if (!ordering->at_rest)
	{
		search_step(ordering, searcher, matches);
		matches_sort_best_first(matches);
		return true;
	}

	/*
	 * The planner expects the rows that pass its other conditions to come
	 * evenly among these, though they may be in one corner of the table.
	 */
	search_rest(ordering, searcher, matches);
	matches_spread(matches);
	ordering->done = true;
	return true;
}
