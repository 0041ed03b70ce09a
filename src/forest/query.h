/*
 * query.h
 *		What is searched for, and whether a row answers it.
 */
#ifndef LSHENSEMBLE_QUERY_H
#define LSHENSEMBLE_QUERY_H

#include "forest/directory.h"
#include "signature/estimate.h"
#include "signature/intersect.h"

/* This many hashes are quicker to step through than to bisect. */
#define NEAR_HASHES 4

typedef struct SearchQuery
{
	SearchKind kind;
	double threshold;
	PackedSignature signature;
} SearchQuery;

typedef enum Verdict
{
	VERDICT_NO,
	VERDICT_MAYBE,
	VERDICT_YES
} Verdict;

static inline uint64
query_hash(const SearchQuery *query, uint32 i)
{
	return packed_hash(query->signature.hashes, i);
}

/* The query's hashes in its window with a signature of that theta. */
static inline uint32
query_window(const SearchQuery *query, uint64 theta)
{
	if (theta >= query->signature.head.theta)
		return query->signature.head.count;
	return packed_count_below(query->signature.hashes, theta);
}

/* The first of the hashes from `i` on that is at least `hash`, or `end`. */
static inline uint32
query_skip_to(const SearchQuery *query, uint32 i, uint32 end, uint64 hash)
{
	PackedHashes hashes = {query->signature.hashes.bytes, end};

	for (uint32 near = Min(end, i + NEAR_HASHES); i < near; i++)
		if (packed_hash(hashes, i) >= hash)
			return i;
	return i == end ? i : i + packed_count_below(packed_skip(hashes, i), hash);
}

/*
 * A row's overlap with the query.  If the query's theta closes the window, the
 * directory does not tell how many of the row's hashes are in it, and `other`
 * is all of them.
 */
static inline Overlap
query_overlap(const SearchQuery *query, const Row *row, uint32 shared)
{
	return (Overlap){query_window(query, row_theta(row)), row_kept(row),
					 shared};
}

/* Is that `other` exact? */
static inline bool
query_knows_other(const SearchQuery *query, const Row *row)
{
	return row_theta(row) <= query->signature.head.theta;
}

/* Judges a row by what query_overlap has given. */
static inline Verdict
query_judge(const SearchQuery *query, const Row *row, Overlap overlap)
{
	if (overlap_score(query->kind, overlap) >= query->threshold)
		return VERDICT_YES;

	/* At best, only the row's shared hashes are in the window. */
	if (query->kind != SEARCH_CONTAINS && !query_knows_other(query, row))
	{
		overlap.other = overlap.shared;
		if (overlap_score(query->kind, overlap) >= query->threshold)
			return VERDICT_MAYBE;
	}
	return VERDICT_NO;
}

#endif /* LSHENSEMBLE_QUERY_H */
