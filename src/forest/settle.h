/*
 * settle.h
 *		Decides how long to go on counting, before signatures are compared.
 */
#ifndef LSHENSEMBLE_SETTLE_H
#define LSHENSEMBLE_SETTLE_H

#include "forest/tally.h"
#include "forest/tuning.h"

/*
 * What each step of a search costs, in nanoseconds with warm buffers.  Only
 * their ratios matter, and no answer depends on them.
 */
#define LEAF_COST 200.0		/* finding a leaf's buffer, and locking it */
#define SEEK_COST 50.0		/* finding a tree in its leaf */
#define ENTRY_COST 0.6		/* counting an entry */
#define PROBE_COST 80.0		/* looking for one row in a long tree */
#define CANDIDATE_COST 2.0	/* nominating a row, or reviewing it */
#define FETCH_COST 250.0	/* fetching a row from the table */
#define DETOAST_COST 1800.0 /* finding its signature in TOAST */
#define HASH_COST 1.5		/* copying and comparing one of its hashes */

/*
 * How far the counting has got.  Trees are taken in the order of their hashes,
 * so that one prefix of the query serves every row's window.
 */
typedef struct Progress
{
	uint32 passed;	 /* the trees before this one have been counted... */
	uint32 deferred; /* ...but for this many crowded ones */
} Progress;

/* What a count means in one partition, at some point of the counting. */
typedef struct Standing
{
	uint32 least;  /* a row with less cannot match */
	uint32 enough; /* a row with this much needs no more counted */
	int64 spare;   /* added to a count: the further misses that it survives */
	double compare_cost;
} Standing;

/* What counting would cost from here on. */
typedef struct Outlook
{
	Progress progress;
	uint32 trees;		  /* in all, passed or not */
	double tree_cost;	  /* of each that has not been passed */
	double deferred_cost; /* of each deferred one */
} Outlook;

/* The candidates that are still in doubt. */
typedef struct Doubts
{
	uint32 count;
	uint32 from; /* they are among the rows from here up to `to` */
	uint32 to;
} Doubts;

/* The trees of a window that may not have been counted. */
static inline uint32
progress_uncounted(Progress progress, uint32 window)
{
	return window - Min(window, progress.passed) + progress.deferred;
}

extern double settle_compare_cost(const Partition *partition,
								  uint32 toasted_from);
extern Standing settle_standing(const PartitionPlan *plan, Progress progress,
								bool needs_scores, double compare_cost);
extern Doubts settle_prune(Tally *tally, const Standing *standings);
extern uint32 settle_trees_worth_counting(const Tally *tally,
										  const Standing *standings,
										  Doubts doubts,
										  const Outlook *outlook);
extern double settle_likely_score(uint32 count, uint32 counted, uint32 trees);

#endif /* LSHENSEMBLE_SETTLE_H */
