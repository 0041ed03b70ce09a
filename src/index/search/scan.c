/*
 * scan.c
 *		Bitmap, plain and ordered index scans.
 *
 * A scan returns TIDs that it found earlier, and holds no pin.  VACUUM may
 * give such a TID to a new row meanwhile, but an MVCC snapshot cannot see it.
 */
#include "postgres.h"

#include <math.h>

#include "access/relscan.h"
#include "catalog/pg_type.h"
#include "pgstat.h"
#include "utils/memutils.h"

#include "index/search/scan.h"
#include "index/search/ordered.h"
#include "type/minhash.h"

typedef struct ScanOpaque
{
	Searcher searcher;
	MemoryContext context; /* of all below; a rescan resets it */

	bool started;
	Matches matches;
	Size next;

	bool ordered; /* by a key that is not NULL */
	Ordering ordering;
	Matches filter;
} ScanOpaque;

IndexScanDesc
lshensemble_begin_scan(Relation index, int keys, int orderings)
{
	IndexScanDesc scan = RelationGetIndexScan(index, keys, orderings);
	MemoryContext context = AllocSetContextCreate(
		CurrentMemoryContext, "lshensemble scan", ALLOCSET_SMALL_SIZES);
	MemoryContext caller = MemoryContextSwitchTo(context);
	ScanOpaque *state = palloc0(sizeof(ScanOpaque));

	/* The planner leaves any further key to a sort: see ordered_path.c. */
	if (orderings > 1)
		elog(ERROR, "an lshensemble index orders by one distance only");

	searcher_begin(&state->searcher, index);
	state->context = AllocSetContextCreate(context, "lshensemble search",
										   ALLOCSET_DEFAULT_SIZES);
	scan->xs_orderbyvals = palloc0(orderings * sizeof(Datum));
	scan->xs_orderbynulls = palloc0(orderings * sizeof(bool));
	scan->opaque = state;
	MemoryContextSwitchTo(caller);
	return scan;
}

void
lshensemble_rescan(IndexScanDesc scan, ScanKey keys, int key_count,
				   ScanKey orderings, int ordering_count)
{
	ScanOpaque *state = scan->opaque;

	if (keys != NULL && scan->numberOfKeys > 0)
		memmove(scan->keyData, keys, scan->numberOfKeys * sizeof(ScanKeyData));
	if (orderings != NULL && scan->numberOfOrderBys > 0)
		memmove(scan->orderByData, orderings,
				scan->numberOfOrderBys * sizeof(ScanKeyData));

	MemoryContextReset(state->context);
	state->started = state->ordered = false;
	state->matches = state->filter = (Matches){0};
	state->searcher.values = (StringInfoData){0};
	state->next = 0;
}

void
lshensemble_end_scan(IndexScanDesc scan)
{
	Searcher *searcher = &((ScanOpaque *) scan->opaque)->searcher;

	searcher_end(searcher);
	MemoryContextDelete(searcher->context);
}

/*
 * Finds the rows that pass all keys, in no order.  With no key, all pass.  The
 * scores and the counts, if any, are with the first key's query.
 */
static void
search_keys(IndexScanDesc scan, Matches *matches, bool needs_scores,
			Counting counting)
{
	Searcher *searcher = &((ScanOpaque *) scan->opaque)->searcher;
	Matches more = {0};

	for (int i = 0; i < scan->numberOfKeys; i++)
		if (scan->keyData[i].sk_flags & SK_ISNULL)
			return;

	if (scan->numberOfKeys == 0)
	{
		Search all = {.query.kind = SEARCH_CONTAINS,
					  .ceiling = INFINITY,
					  .unshared = ALL_ROWS,
					  .nulls = true};

		searcher_run(searcher, &all, matches);
	}

	for (int i = 0; i < scan->numberOfKeys && (i == 0 || matches->count > 0);
		 i++)
	{
		const ScanKeyData *key = &scan->keyData[i];
		Search search = search_for_operator((SearchKind) key->sk_strategy,
											key->sk_argument);

		if (i == 0)
		{
			search.needs_scores = needs_scores || counting != COUNTING_NONE;
			search.counting = counting;
		}
		searcher_run(searcher, &search, i == 0 ? matches : &more);
		if (i > 0)
		{
			matches_sort_by_tid(&more);
			matches_intersect(matches, &more);
		}
	}
}

/* Does the search for the first key count what the ordering would? */
static bool
first_key_gives_order(IndexScanDesc scan, const PackedSignature *query)
{
	const ScanKeyData *key = &scan->keyData[0];
	Search search;

	if (key->sk_flags & SK_ISNULL)
		return false;
	search =
		search_for_operator((SearchKind) key->sk_strategy, key->sk_argument);
	return !search.balanced &&
		   minhash_views_are_equal(&search.query.signature, query);
}

static void
start_ordering(IndexScanDesc scan)
{
	ScanOpaque *state = scan->opaque;
	const Demands *demands = &state->searcher.demands;
	PackedSignature query = minhash_view(scan->orderByData[0].sk_argument);

	if (scan->numberOfKeys == 0)
		ordering_begin(&state->ordering, &query, demands, NULL);
	else if (first_key_gives_order(scan, &query))
	{
		search_keys(scan, &state->matches, true, demands->counting);
		matches_sort_best_first(&state->matches);
		state->ordering.done = true;
	}
	else
	{
		search_keys(scan, &state->filter, false, COUNTING_NONE);
		matches_sort_by_tid(&state->filter);
		ordering_begin(&state->ordering, &query, demands, &state->filter);
	}
}

static void
start_scan(IndexScanDesc scan)
{
	ScanOpaque *state = scan->opaque;
	MemoryContext caller = MemoryContextSwitchTo(state->context);

	compat_count_index_scan(scan);
	searcher_use_snapshot(&state->searcher, scan->xs_snapshot);
	state->started = true;
	state->ordered = scan->numberOfOrderBys > 0 &&
					 !(scan->orderByData[0].sk_flags & SK_ISNULL);
	if (state->ordered)
		start_ordering(scan);
	else
		search_keys(scan, &state->matches, false,
					state->searcher.demands.counting);
	MemoryContextSwitchTo(caller);
}

int64
lshensemble_get_bitmap(IndexScanDesc scan, TIDBitmap *bitmap)
{
	const Matches *matches = &((ScanOpaque *) scan->opaque)->matches;

	start_scan(scan);
	for (Size i = 0; i < matches->count; i++)
	{
		ItemPointerData tid = match_tid(matches->items[i]);

		CHECK_FOR_INTERRUPTS();
		tbm_add_tuples(bitmap, &tid, 1,
					   match_needs_recheck(matches->items[i]));
	}
	return (int64) matches->count;
}

/* Returns false at the end of the scan. */
static bool
fetch_more(ScanOpaque *state)
{
	MemoryContext caller = MemoryContextSwitchTo(state->context);
	bool more =
		state->ordered &&
		ordering_next(&state->ordering, &state->searcher, &state->matches);

	MemoryContextSwitchTo(caller);
	if (more)
		state->next = 0;
	return more;
}

/* In TID order, the executor reads each heap page once. */
static void
order_for_table(ScanOpaque *state)
{
	Matches *matches = &state->matches;
	Size i = 0;

	while (i < matches->count && matches->items[i].visible)
		i++;
	if (i < matches->count)
	{
		MemoryContext caller = MemoryContextSwitchTo(state->context);

		matches_sort_by_tid(matches);
		MemoryContextSwitchTo(caller);
	}
}

bool
lshensemble_get_tuple(IndexScanDesc scan, ScanDirection direction)
{
	ScanOpaque *state = scan->opaque;
	Match match;

	if (!state->started)
	{
		start_scan(scan);
		if (!state->ordered)
			order_for_table(state);
	}
	while (state->next == state->matches.count)
		if (!fetch_more(state))
			return false;

	match = state->matches.items[state->next++];
	scan->xs_heaptid = match_tid(match);
	scan->xs_recheck = match_needs_recheck(match);
	if (scan->numberOfOrderBys > 0)
	{
		scan->xs_recheckorderby = false;
		scan->xs_orderbyvals[0] = Float8GetDatum(1.0 - match_score(match));
		scan->xs_orderbynulls[0] = !state->ordered || match.is_null;
	}
	return true;
}

void
scan_demand(IndexScanDesc scan, const Demands *demands)
{
	((ScanOpaque *) scan->opaque)->searcher.demands = *demands;
}

const Match *
scan_last_match(IndexScanDesc scan, const uint8 **values)
{
	const ScanOpaque *state = scan->opaque;
	const Match *match = &state->matches.items[state->next - 1];

	*values = NULL;
	if (match->visible && match->values > 0 && !match_needs_recheck(*match))
		*values =
			(const uint8 *) state->searcher.values.data + match->values - 1;
	return match;
}

uint64
scan_comparisons(IndexScanDesc scan)
{
	return ((ScanOpaque *) scan->opaque)->searcher.fetcher.fetches;
}
