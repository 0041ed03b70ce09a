/*
 * search_pending.c
 *		Searches a pending list, by comparing the query with each row.
 */
#include "postgres.h"

#include "index/pages/pending.h"
#include "index/search/search_pending.h"

/* A bit for each value of a hash's low bits: set if the query has one such. */
#define FILTER_BITS 65536

typedef struct Filter
{
	uint64 words[FILTER_BITS / 64];
} Filter;

static inline uint64 *
filter_word(Filter *filter, uint64 hash)
{
	return &filter->words[hash % FILTER_BITS / 64];
}

static inline uint64
filter_bit(uint64 hash)
{
	return UINT64CONST(1) << (hash % 64);
}

static uint32
count_shared(const SearchQuery *query, Filter *filter,
			 const PendingCursor *cursor)
{
	uint32 kept = row_kept(&cursor->row);
	uint32 count = query->signature.head.count;
	uint32 shared = 0;
	uint32 next = 0; /* the query's hashes before this are behind us */

	for (uint32 i = 0; i < kept && next < count; i++)
	{
		uint64 hash = packed_hash(cursor->packed, i);

		if (!(*filter_word(filter, hash) & filter_bit(hash)))
			continue;
		next = query_skip_to(query, next, count, hash);
		if (next < count && query_hash(query, next) == hash)
		{
			shared++;
			next++;
		}
	}
	return shared;
}

static bool
offer(Searcher *searcher, const PendingCursor *cursor, uint32 shared)
{
	const Row *row = &cursor->row;
	Overlap overlap;
	Verdict verdict;

	if (searcher_reads_values(searcher))
		searcher_check_values(searcher, cursor->values);
	if (shared == 0)
		return searcher_offer_unshared(searcher, row, cursor->values);
	overlap = query_overlap(&searcher->query, row, shared);
	verdict = query_judge(&searcher->query, row, overlap);
	return verdict != VERDICT_NO &&
		   searcher_lets_pass(searcher, cursor->values) &&
		   searcher_offer(searcher, row, cursor->values, overlap, verdict);
}

void
search_pending(Searcher *searcher, const Owner *owner)
{
	const SearchQuery *query = &searcher->query;
	Filter filter = {0};
	Report report = {0};
	PendingCursor cursor;

	for (uint32 i = 0; i < query->signature.head.count; i++)
		*filter_word(&filter, query_hash(query, i)) |=
			filter_bit(query_hash(query, i));

	pending_begin(&cursor, &searcher->reader, owner);
	while (pending_next_row(&cursor))
	{
		uint32 shared = count_shared(query, &filter, &cursor);
		bool taken = offer(searcher, &cursor, shared);

		report.partition.rows++;
		report.entries_read += row_kept(&cursor.row);
		report.candidates += shared > 0 || taken;
		report.results += taken;
	}
	pending_end(&cursor);

	if (searcher->search->explain)
		searcher_report(searcher, &report);
}
