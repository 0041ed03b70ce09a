/*
 * search.c
 *		Finds the rows that answer one query, in the whole index.
 */
#include "postgres.h"

#include <math.h>

#include "index/options.h"
#include "index/pages/pause.h"
#include "index/search/search.h"
#include "index/search/search_pending.h"
#include "index/search/search_segment.h"
#include "index/search/visible.h"
#include "type/minhash.h"

/* A standby that replays merge after merge could outrun a search for ever. */
#define MAX_TRIES 8

/*
 * A scan that answers from the index leaves the table's pages cold.  Counting
 * this many trees to the end costs less than reading one of them from a disk.
 */
#define ALWAYS_COUNTED_HASHES 128

Search
search_for_operator(SearchKind kind, Datum query)
{
	Search search = {.query.kind = kind, .ceiling = INFINITY};

	search.query.signature =
		minhash_query_view(query, &search.query.threshold);
	if (search.query.threshold == 0)
		search.unshared = ALL_ROWS;
	else
		search.balanced =
			kind == SEARCH_CONTAINS && current_tuning() == TUNING_BALANCED;
	return search;
}

void
searcher_begin(Searcher *searcher, Relation index)
{
	*searcher = (Searcher){.context = CurrentMemoryContext,
						   .safe_values_size = included_safe_size(index)};
	reader_begin(&searcher->reader, index);
	searcher->reader.may_go_stale = true;
	fetcher_begin(&searcher->fetcher, index);
}

void
searcher_end(Searcher *searcher)
{
	fetcher_end(&searcher->fetcher);
}

void
searcher_use_snapshot(Searcher *searcher, Snapshot snapshot)
{
	searcher->reader.snapshot = searcher->fetcher.snapshot = snapshot;
}

static void
search_view(Searcher *searcher)
{
	Reader *reader = &searcher->reader;
	View view;

	view_open(&view, reader);
	pause_at("search");
	searcher->depth = (int) view.meta.depth;
	for (uint32 i = 0; i < view.meta.owner_count && !reader->stale; i++)
	{
		if (view.meta.owners[i].state == OWNER_SEGMENT)
			search_segment(searcher, &view.meta.owners[i]);
		else
			search_pending(searcher, &view.meta.owners[i]);
		searcher_raise_by_matches(searcher);
	}
	view_close(&view, reader);
	fetcher_release(&searcher->fetcher);
	if (searcher->search->best > 0)
		matches_keep_from(searcher->matches, searcher->query.threshold);
	if (searcher->demands.values && !reader->stale)
		mark_visible(searcher, &view);
}

static Settling
choose_settling(const Searcher *searcher, const Search *search)
{
	if (!fetcher_can_compare(&searcher->fetcher))
		return SETTLE_COUNT;
	if (current_settling() == SETTLE_AUTO && searcher->demands.values &&
		search->query.signature.head.count <= ALWAYS_COUNTED_HASHES)
		return SETTLE_COUNT;
	return current_settling();
}

/* No match leaves before all are found, so starting again repeats none. */
void
searcher_run(Searcher *searcher, const Search *search, Matches *matches)
{
	searcher->search = search;
	searcher->matches = matches;
	searcher->settling = choose_settling(searcher, search);
	for (int try = 0; try < MAX_TRIES; try++)
	{
		matches->count = 0;
		searcher->unshared = search->unshared;
		searcher->query = search->query;
		searcher->reports = NIL;
		if (search->best > 0)
			memset(searcher->scored, 0, sizeof(searcher->scored));
		search_view(searcher);
		if (!searcher->reader.stale)
			return;
	}
	reader_conflict(&searcher->reader);
}
