/*
 * visible.c
 *		Finds the matches that every snapshot sees, without reading the table.
 *
 * VACUUM may remove a dead row after a search has found it, and then call its
 * page all-visible.  A btree's scan holds VACUUM off with a pin.  Ours holds
 * nothing off: it reads the map at once, and then asks whether VACUUM can have
 * come between.  README has the argument.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "index/pages/pause.h"
#include "index/search/visible.h"

/*
 * A page of the map has two bits for each of about this many of the table's.
 */
#define PAGES_IN_MAP_PAGE (BLCKSZ * BITS_PER_BYTE / 2)

static bool
needs_several_map_pages(const Matches *matches)
{
	for (Size i = 0; i < matches->count; i++)
		if (match_block(matches->items[i]) >= PAGES_IN_MAP_PAGE)
			return true;
	return false;
}

void
mark_visible(Searcher *searcher, const View *view)
{
	Matches *matches = searcher->matches;
	bool any = false;

	pause_at("search-found");
	if (needs_several_map_pages(matches))
		matches_sort_by_tid(matches);
	for (Size i = 0; i < matches->count; i++)
	{
		Match *match = &matches->items[i];

		CHECK_FOR_INTERRUPTS();
		match->visible =
			fetcher_page_is_visible(&searcher->fetcher, match_block(*match));
		any |= match->visible;
	}

	/* Locking the metapage keeps the reads of the map from coming after it. */
	if (any && !view_is_current(view, searcher->reader.index))
		for (Size i = 0; i < matches->count; i++)
			matches->items[i].visible = false;
}
