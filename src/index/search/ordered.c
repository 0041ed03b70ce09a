/*
 * ordered.c
 *		Finds rows by falling containment, a few at first and more as asked.
 *
 * Each step is a search for the scores below those of the step before.  A
 * row's score does not depend on where it is stored, so merges between steps
 * neither lose nor repeat a row that the snapshot sees.
 */
#include "postgres.h"

#include <math.h>

#include "index/search/ordered.h"
#include "type/minhash.h"

/*
 * A high threshold lets a search leave out the crowded trees, but each step
 * counts the others anew.  After these comes a step for the rest: the rows
 * that share no hash, and NULLs.
 */
static const double thresholds[] = {0.5, 0};

#define REST ((int) lengthof(thresholds))

/*
 * The rest are nearly the whole table.  This many of them come a step early,
 * which is enough for most limits.
 */
#define EARLY_ROWS 128

void
ordering_begin(Ordering *ordering, Datum minhash, Matches *filter)
{
	*ordering = (Ordering){.search.query.kind = SEARCH_CONTAINS,
						   .search.ceiling = INFINITY,
						   .filter = filter};
	minhash_unpack(minhash, &ordering->search.query.signature);
}

static void
search_step(Ordering *ordering, Searcher *searcher, Matches *matches)
{
	Search *search = &ordering->search;

	search->query.threshold = thresholds[ordering->step];
	if (search->query.threshold == 0 && ordering->filter == NULL)
		search->unshared = EARLY_ROWS;
	searcher_run(searcher, search, matches);

	/* The rest is what scores below one shared hash in the most possible. */
	search->ceiling = Max(search->query.threshold, 1.0 / SIGNATURE_MAX_HASHES);

	if (ordering->filter != NULL)
	{
		matches_intersect(matches, ordering->filter);
		matches_sort_by_tid(matches);
		matches_subtract(ordering->filter, matches);
		return;
	}
	for (Size i = 0; i < matches->count; i++)
		if (matches->items[i].score == 0)
			matches_add(&ordering->early, matches->items[i]);
	matches_sort_by_tid(&ordering->early);
}

static void
search_rest(Ordering *ordering, Searcher *searcher, Matches *matches)
{
	if (ordering->filter != NULL)
	{
		*matches = *ordering->filter;
		for (Size i = 0; i < matches->count; i++)
			matches->items[i].score = 0;
		return;
	}
	ordering->search.unshared = ALL_ROWS;
	ordering->search.nulls = true;
	searcher_run(searcher, &ordering->search, matches);
	matches_subtract(matches, &ordering->early);
}

bool
ordering_next(Ordering *ordering, Searcher *searcher, Matches *matches)
{
	if (ordering->step > REST ||
		(ordering->filter != NULL && ordering->filter->count == 0))
		return false;
	if (ordering->step < REST)
		search_step(ordering, searcher, matches);
	else
		search_rest(ordering, searcher, matches);
	ordering->step++;
	matches_sort_best_first(matches);
	return true;
}
