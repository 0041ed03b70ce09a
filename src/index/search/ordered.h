/*
 * ordered.h
 *		Finds rows by falling containment, a few at first and more as asked.
 */
#ifndef LSHENSEMBLE_ORDERED_H
#define LSHENSEMBLE_ORDERED_H

#include "index/search/search.h"

/*
 * The rows that share no hash are nearly the whole table.  This many of them
 * come a step early, which is enough for most limits.
 */
#define EARLY_ROWS 128

typedef struct Ordering
{
	Search search;
	uint64 found; /* so far */
	bool at_rest; /* only rows that share no hash are left */
	bool done;

	/* NULL, or the rows that pass the scan's keys and are yet to come. */
	Matches *filter;

	/* Rows of score 0 that came early, sorted by TID. */
	Matches early;
} Ordering;

/* Points into the query.  Takes over the filter, which is sorted by TID. */
extern void ordering_begin(Ordering *ordering, const PackedSignature *query,
						   const Demands *demands, Matches *filter);

/* Replaces the matches with the next best, in order.  False at the end. */
extern bool ordering_next(Ordering *ordering, Searcher *searcher,
						  Matches *matches);

#endif /* LSHENSEMBLE_ORDERED_H */
