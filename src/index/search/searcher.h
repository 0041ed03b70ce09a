/*
 * searcher.h
 *		What a search asks for, and the state that its parts share.
 */
#ifndef LSHENSEMBLE_SEARCHER_H
#define LSHENSEMBLE_SEARCHER_H

#include <math.h>

#include "lib/stringinfo.h"
#include "miscadmin.h"
#include "nodes/pg_list.h"

#include "forest/tally.h"
#include "forest/tuning.h"
#include "index/options.h"
#include "index/pages/included.h"
#include "index/pages/reader.h"
#include "index/search/demands.h"
#include "index/search/fetch.h"
#include "index/search/matches.h"

#define ALL_ROWS PG_UINT64_MAX

/* A search for the best rows sorts their scores into this many steps. */
#define SCORE_STEPS 256

typedef struct Search
{
	SearchQuery query;
	bool balanced;

	/* Each match has to come with its true score, which is its containment. */
	bool needs_scores;
	double ceiling; /* only lower scores are wanted */

	Counting counting; /* which needs scores too */

	/*
	 * If not 0, the search raises its threshold as it goes, aiming to find
	 * this many rows.  It finds all that reach the threshold that it ends
	 * with.
	 */
	uint64 best;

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
	uint32 bands_read;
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
	Fetcher fetcher;
	Demands demands;

	/* The values of matches, in the memory context of the searches. */
	StringInfoData values;
	uint32 safe_values_size; /* from included_safe_size */

	/* Of the search in progress, or the last. */
	const Search *search;
	SearchQuery query; /* with the threshold as raised */
	Settling settling;
	Matches *matches;
	int depth;
	uint64 unshared; /* still wanted */
	List *reports;	 /* if search->explain */

	/* If search->best: the matches so far, by their scores. */
	uint64 scored[SCORE_STEPS + 1];
} Searcher;

extern void searcher_report(Searcher *searcher, const Report *report);

/* Both return whether the threshold has risen. */
extern bool searcher_raise(Searcher *searcher, double threshold);
extern bool searcher_raise_by_matches(Searcher *searcher);

/* Do a row's included values have to be read? */
static inline bool
searcher_reads_values(const Searcher *searcher)
{
	return searcher->demands.values || searcher->demands.filter != NULL;
}

/* Hold no buffer lock. */
static inline bool
searcher_lets_pass(const Searcher *searcher, RowValues values)
{
	const Demands *demands = &searcher->demands;

	return demands->filter == NULL ||
		   demands->filter(demands->filter_arg, values);
}

/*
 * Keeps the values while they all fit in work_mem.  Returns them as a Match
 * has them.
 */
static inline uint32
searcher_keep_values(Searcher *searcher, RowValues values)
{
	StringInfo kept = &searcher->values;

	if (values.bytes == NULL ||
		kept->len + values.size >=
			Min((Size) work_mem * 1024, MaxAllocSize / 2))
		return 0;
	return 1 + included_append(kept, values);
}

/* A Match is filled where it stays: a copy of its fresh fields would stall. */
static pg_attribute_always_inline void
searcher_take(Searcher *searcher, const Row *row, RowValues values,
			  Overlap overlap, bool recheck)
{
	uint32 kept =
		searcher->demands.values ? searcher_keep_values(searcher, values) : 0;
	Match *match = matches_add(searcher->matches);

	if (searcher->search->counting == COUNTING_BOTH && !row_is_null(row) &&
		!query_knows_other(&searcher->query, row))
		recheck = true;
	match->key = tid_to_number(&row->tid) << 1 | recheck;
	match->overlap.query = overlap.query;
	match->overlap.other = overlap.other;
	match->overlap.shared = overlap.shared;
	match->values = kept;
	match->is_null = row_is_null(row);
	match->visible = false;
}

/*
 * Raises an error about the page last read, unless the values are safe to
 * unpack.
 */
static inline void
searcher_check_values(const Searcher *searcher, RowValues values)
{
	if (values.size != searcher->safe_values_size)
		included_check(searcher->reader.index, searcher->reader.block, values);
}

/*
 * Takes a live row that shares no hash, if it is wanted and passes the filter.
 * Returns whether it did.
 */
static inline bool
searcher_offer_unshared(Searcher *searcher, const Row *row, RowValues values)
{
	const Search *search = searcher->search;

	if (searcher->unshared == 0 || (row_is_null(row) && !search->nulls) ||
		!searcher_lets_pass(searcher, values))
		return false;
	searcher->unshared--;
	searcher_take(searcher, row, values,
				  search->counting != COUNTING_NONE
					  ? query_overlap(&searcher->query, row, 0)
					  : (Overlap){0},
				  false);
	return true;
}

/* The same for one that shares some, and has passed the filter. */
static pg_attribute_always_inline bool
searcher_offer(Searcher *searcher, const Row *row, RowValues values,
			   Overlap overlap, Verdict verdict)
{
	const Search *search = searcher->search;

	if (verdict == VERDICT_NO)
		return false;
	if (search->ceiling < INFINITY || search->best > 0)
	{
		double score = overlap_score(SEARCH_CONTAINS, overlap);

		if (score >= search->ceiling)
			return false;
		searcher->scored[(int) (Min(score, 1) * SCORE_STEPS)]++;
	}
	searcher_take(searcher, row, values, overlap, verdict == VERDICT_MAYBE);
	return true;
}

#endif /* LSHENSEMBLE_SEARCHER_H */
