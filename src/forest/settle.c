/*
 * settle.c
 *		Decides how long to go on counting, before signatures are compared.
 *
 * A row that may miss m trees of its window is in one of the first m + 1.
 * After those no new candidate can appear, and each further tree only settles
 * doubtful ones.  Comparing a candidate's signature settles it too.  As in
 * JOSIE (Zhu, Deng, Nargesian and Miller, SIGMOD 2019), the counts so far
 * foretell which way will be cheaper.
 */
#include "postgres.h"

#include <math.h>

#include "port/pg_bitutils.h"

#include "forest/settle.h"

/* Horizons of 1, 2, 4... trees, which reach past the longest query. */
#define HORIZONS 23

/* Standard deviations by which a guessed score errs on the low side. */
#define GUESS_MARGIN 2.0

/* For a partition's mean row.  Longer signatures than that are in TOAST. */
double
settle_compare_cost(const Partition *partition, uint32 toasted_from)
{
	double kept = (double) partition->entries / partition->rows;

	return FETCH_COST + kept * HASH_COST +
		   (kept >= toasted_from ? DETOAST_COST : 0);
}

/*
 * A matching row has missed at most plan->misses of the trees passed, or else
 * its window is behind us and it has its collisions.  Either way the deferred
 * trees may all be its own.
 */
Standing
settle_standing(const PartitionPlan *plan, Progress progress,
				bool needs_scores, double compare_cost)
{
	int64 met = (int64) progress.passed - plan->misses;
	int64 least = Min(met, plan->collisions) - progress.deferred;
	Standing standing = {.least = (uint32) Max(least, 0),
						 .enough = needs_scores ? PG_UINT32_MAX : plan->enough,
						 .spare = progress.deferred - met,
						 .compare_cost = compare_cost};

	if (progress_uncounted(progress, plan->bands) == 0)
		standing.enough = 0;
	return standing;
}

/* Drops the candidates that can no longer match. */
Doubts
settle_prune(Tally *tally, const Standing *standings)
{
	Doubts doubts = {.from = NO_ROW};
	uint32 kept = 0;

	for (uint32 i = 0; i < tally->candidate_count; i++)
	{
		Candidate candidate = tally->candidates[i];
		const Standing *standing = &standings[candidate.partition];
		uint32 count = tally_count(tally, candidate.row);
		bool alive = count >= standing->least;
		bool doubtful = alive & (count < standing->enough);

		tally->candidates[kept] = candidate;
		kept += alive;
		doubts.count += doubtful;
		doubts.from = Min(doubts.from, doubtful ? candidate.row : NO_ROW);
		doubts.to = doubtful ? candidate.row + 1 : doubts.to;
	}
	tally->candidate_count = kept;
	return doubts;
}

static double
counting_cost(const Outlook *outlook, uint32 trees)
{
	uint32 plain = Min(trees, outlook->trees - outlook->progress.passed);

	return plain * outlook->tree_cost +
		   (trees - plain) * outlook->deferred_cost;
}

/* The trees until a doubtful row is settled, if it goes on as it has begun. */
static inline uint32
trees_to_settle(const Standing *standing, uint32 count, uint32 counted)
{
	float hits = (float) Min(count, counted) + 0.5F;
	float all = (float) counted + 1;
	float to_fail =
		(float) Max(count + standing->spare + 1, 1) * all / (all - hits);
	float to_match = (float) (standing->enough - count) * all / hits;

	return (uint32) Min(Min(to_fail, to_match), SIGNATURE_MAX_HASHES) + 1;
}

/*
 * The number of further trees to count that makes least the cost of those and
 * of comparing the candidates that they leave in doubt.  It may be 0.
 */
uint32
settle_trees_worth_counting(const Tally *tally, const Standing *standings,
							Doubts doubts, const Outlook *outlook)
{
	Progress progress = outlook->progress;
	uint32 best = progress_uncounted(progress, outlook->trees);
	uint32 left = best;
	double least = counting_cost(outlook, left);
	double saved[HORIZONS] = {0};
	double comparing = 0;

	/* There is no need to look at so many. */
	if (doubts.count * FETCH_COST >= least)
		return best;

	for (uint32 i = 0; i < tally->candidate_count; i++)
	{
		const Standing *standing = &standings[tally->candidates[i].partition];
		uint32 count = tally_count(tally, tally->candidates[i].row);

		if (count >= standing->enough)
			continue;
		comparing += standing->compare_cost;
		saved[pg_ceil_log2_32(trees_to_settle(
			standing, count, progress.passed - progress.deferred))] +=
			standing->compare_cost;
	}

	for (uint32 trees = 0, i = 0; trees < left; trees = 1U << i++)
	{
		double cost = counting_cost(outlook, trees) + comparing;

		if (cost < least)
		{
			least = cost;
			best = trees;
		}
		comparing -= saved[i];
	}
	return best;
}

/*
 * A containment that a row is likely to reach, if it was met `count` times in
 * `counted` of the query's trees.  Such rows are picked for their high counts,
 * hence the wide margin.
 */
double
settle_likely_score(uint32 count, uint32 counted, uint32 trees)
{
	double share = Min((double) count / counted, 1);
	double margin = GUESS_MARGIN * sqrt(count * (1 - share) + 1);

	return Min(Max((count - margin) / counted, (double) count / trees), 1);
}
