/*
 * estimate.h
 *		What two signatures tell of their sets.
 *
 * The window of two signatures is the hashes below the smaller theta.  Both
 * sets are known in full there, so it is a fair sample of them.
 */
#ifndef LSHENSEMBLE_ESTIMATE_H
#define LSHENSEMBLE_ESTIMATE_H

#include "signature/signature.h"

/* Hashes in the window. */
typedef struct Overlap
{
	uint32 query;
	uint32 other;
	uint32 shared;
} Overlap;

/* The values are the operators' strategy numbers. */
typedef enum SearchKind
{
	SEARCH_CONTAINS = 1,  /* the share of the query that the other has */
	SEARCH_CONTAINED = 2, /* the share of the other that the query has */
	SEARCH_SIMILAR = 3	  /* Jaccard similarity */
} SearchKind;

typedef struct Bounds
{
	double lower;
	double upper;
} Bounds;

/*
 * Bounds on the query's true containment, at a confidence strictly between 0
 * and 1.  Of the query, only the count and theta are read.
 */
extern Bounds containment_bounds(const Signature *query, Overlap overlap,
								 double confidence);

/* Either of them alone. */
extern double containment_bound(const Signature *query, Overlap overlap,
								double confidence, bool upper);

/* The estimate's denominator.  If it is 0, the signatures cannot tell. */
static inline uint32
overlap_sample(SearchKind kind, Overlap overlap)
{
	if (kind == SEARCH_CONTAINS)
		return overlap.query;
	if (kind == SEARCH_CONTAINED)
		return overlap.other;
	return overlap.query + overlap.other - overlap.shared;
}

/*
 * The estimate, or 0 where it is undefined.  The operators and the index both
 * compare this with the threshold, so they cannot disagree through rounding.
 */
static inline double
overlap_score(SearchKind kind, Overlap overlap)
{
	uint32 sample = overlap_sample(kind, overlap);

	return sample == 0 ? 0.0 : (double) overlap.shared / (double) sample;
}

#endif /* LSHENSEMBLE_ESTIMATE_H */
