/*
 * query.h
 *		What is searched for, and whether a row answers it.
 */
#ifndef LSHENSEMBLE_QUERY_H
#define LSHENSEMBLE_QUERY_H

#include "forest/directory.h"
#include "signature/estimate.h"

typedef struct SearchQuery
{
	SearchKind kind;
	double threshold;
	Signature signature;
} SearchQuery;

typedef enum Verdict
{
	VERDICT_NO,
	VERDICT_MAYBE,
	VERDICT_YES
} Verdict;

/* The query's hashes in its window with a signature of that theta. */
static inline uint32
query_window(const SearchQuery *query, uint64 theta)
{
	if (theta >= query->signature.theta)
		return query->signature.count;
	return signature_count_below(&query->signature, theta);
}

/*
 * Judges a row by the number of hashes that it shares with the query.  With
 * VERDICT_YES, *score is the estimate or, but for SEARCH_CONTAINS, a lower
 * bound on it.
 */
static inline Verdict
query_judge(const SearchQuery *query, const Row *row, uint32 shared,
			double *score)
{
	uint64 theta = row_theta(row);
	Overlap overlap = {query_window(query, theta), row_kept(row), shared};

	*score = overlap_score(query->kind, overlap);
	if (*score >= query->threshold)
		return VERDICT_YES;

	/*
	 * If the query's theta closes the window, the directory does not tell how
	 * many of the row's hashes are in it.  At best, only the shared ones are.
	 */
	if (theta > query->signature.theta && query->kind != SEARCH_CONTAINS)
	{
		overlap.other = shared;
		if (overlap_score(query->kind, overlap) >= query->threshold)
			return VERDICT_MAYBE;
	}
	return VERDICT_NO;
}

#endif /* LSHENSEMBLE_QUERY_H */
