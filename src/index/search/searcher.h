/*
 * searcher.h
 *		What a search asks for, and the state that its parts share.
 */
#ifndef LSHENSEMBLE_SEARCHER_H
#define LSHENSEMBLE_SEARCHER_H

#include "nodes/pg_list.h"

#include "forest/tally.h"
#include "forest/tuning.h"
#include "index/options.h"
#include "index/pages/reader.h"
#include "index/search/fetch.h"
#include "index/search/matches.h"

#define ALL_ROWS PG_UINT64_MAX

/* A search for the best rows sorts their scores into this many steps. */
#define SCORE_STEPS 256

typedef struct Search
{
	SearchQuery query;
	bool balanced;

	/* For SEARCH_CONTAINS: each match has to come with its true score. */
	bool needs_scores;
	bool
		needs_overlaps; /* and all of its Overlap, even if it shares nothing */
	double ceiling;		/* only lower scores are wanted */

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

/* Takes a live row that shares no hash.  Returns whether it is wanted. */
static inline bool
searcher_offer_unshared(Searcher *searcher, const Row *row)
{
	const SearchQuery *query = &searcher->query;

	if (searcher->unshared == 0 ||
		(row_is_null(row) && !searcher->search->nulls))
		return false;
	searcher->unshared--;
	if (searcher->search->needs_overlaps)
		matches_add(searcher->matches,
					match_make(&row->tid, false,
							   query_estimate_other(
								   query, row, query_overlap(query, row, 0))));
	else
		matches_add(searcher->matches,
					(Match){.key = tid_to_number(&row->tid) << 1,
							.is_null = row_is_null(row)});
	return true;
}

/* Takes one that shares some.  Returns whether it is wanted. */
static inline bool
searcher_offer(Searcher *searcher, const Row *row, Overlap overlap,
			   Verdict verdict)
{
	const Search *search = searcher->search;

	if (verdict == VERDICT_NO)
		return false;
	if (search->needs_scores)
	{
		double score = overlap_score(SEARCH_CONTAINS, overlap);

		if (score >= search->ceiling)
			return false;
		searcher->scored[(int) (Min(score, 1) * SCORE_STEPS)]++;
	}
	if (search->needs_overlaps)
		overlap = query_estimate_other(&searcher->query, row, overlap);
	matches_add(searcher->matches,
				match_make(&row->tid, verdict == VERDICT_MAYBE, overlap));
	return true;
}

#endif /* LSHENSEMBLE_SEARCHER_H */
