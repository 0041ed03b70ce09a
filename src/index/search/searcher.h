/*
 * searcher.h
 *		What a search asks for, and the state that its parts share.
 */
#ifndef LSHENSEMBLE_SEARCHER_H
#define LSHENSEMBLE_SEARCHER_H

#include "nodes/pg_list.h"

#include "forest/tally.h"
#include "forest/tuning.h"
#include "index/search/matches.h"
#include "index/pages/reader.h"

#define ALL_ROWS PG_UINT64_MAX

typedef struct Search
{
	SearchQuery query;
	bool balanced;
	double ceiling; /* only lower scores are wanted */

	/* How many of the rows that share no hash are wanted, and NULLs too? */
	uint64 unshared;
	bool nulls;

	bool explain;
} Search;

/* What a search did in one partition, or in a pending list. */
typedef struct Report
{
	uint64 segment; /* 0 for a pending list */
	int number;
	Partition partition;
	PartitionPlan plan;
	uint64 entries_read;
	uint64 candidates;
	uint64 results;
} Report;

/* Serves one search after another.  It holds no pin between them. */
typedef struct Searcher
{
	MemoryContext context; /* of the tally, which is reused */
	Tally tally;
	Reader reader;

	/* Of the search in progress. */
	const Search *search;
	Matches *matches;
	int depth;
	uint64 unshared; /* still wanted */
	List *reports;	 /* if search->explain */
} Searcher;

static inline void
searcher_report(Searcher *searcher, const Report *report)
{
	Report *copy = palloc(sizeof(Report));

	*copy = *report;
	searcher->reports = lappend(searcher->reports, copy);
}

/* Takes a live row that shares some hashes.  Returns whether it matches. */
static inline bool
searcher_offer(Searcher *searcher, const Row *row, uint32 shared)
{
	double score;
	Verdict verdict =
		query_judge(&searcher->search->query, row, shared, &score);

	if (verdict == VERDICT_NO || score >= searcher->search->ceiling)
		return false;
	matches_add(searcher->matches,
				match_make(&row->tid, verdict == VERDICT_MAYBE, score));
	return true;
}

/* Takes a live row that shares none.  Returns whether it is wanted. */
static inline bool
searcher_offer_unshared(Searcher *searcher, const Row *row)
{
	if (searcher->unshared == 0 ||
		(row_is_null(row) && !searcher->search->nulls))
		return false;
	searcher->unshared--;
	matches_add(
		searcher->matches,
		match_make(&row->tid, false, row_is_null(row) ? SCORE_NULL : 0));
	return true;
}

#endif /* LSHENSEMBLE_SEARCHER_H */
