/*
 * tuning.c
 *		Decides how to search a partition.
 */
#include "postgres.h"

#include <math.h>

#include "forest/tuning.h"

/* Points of the midpoint rule, on either side of the threshold. */
#define AREA_POINTS 8

/* Areas closer than this are equal but for rounding. */
#define AREA_TOLERANCE 1e-9

/*
 * Fewest shared hashes, one at least, with which a sample of `n` reaches the
 * threshold.  Uses the operator's own comparison, so that the two cannot
 * disagree through rounding.
 */
static uint32
min_shared_hashes(uint32 n, double threshold)
{
	Overlap overlap = {.query = n};

	overlap.shared = Max((uint32) (threshold * n), 2) - 1;
	while (overlap.shared < n &&
		   overlap_score(SEARCH_CONTAINS, overlap) < threshold)
		overlap.shared++;
	return overlap.shared;
}

/* Shared hashes that make a match of any row within these two limits. */
static uint32
enough_shared_hashes(const SearchQuery *query, uint32 window, uint32 kept)
{
	double threshold = query->threshold;
	Overlap overlap = {.query = window,
					   .other = Min(kept, SIGNATURE_MAX_HASHES)};

	if (query->kind != SEARCH_SIMILAR)
		return min_shared_hashes(overlap_sample(query->kind, overlap),
								 threshold);
	overlap.shared =
		(uint32) ((window + overlap.other) * threshold / (1 + threshold));
	while (overlap_score(SEARCH_SIMILAR, overlap) < threshold)
		overlap.shared++;
	return overlap.shared;
}

/*
 * Depth 1 is always the cheapest choice that cannot miss.  Going deeper reads
 * no fewer entries, since a tree is in row order, and loses the exact count
 * that spares the recheck.
 */
PartitionPlan
plan_exact(const SearchQuery *query, const Partition *partition)
{
	uint32 trees = query_window(query, partition->max_theta);
	uint32 sample = 0;
	PartitionPlan plan = {.depth = 1};

	if (query->kind != SEARCH_CONTAINED)
		sample = query_window(query, partition->min_theta);
	if (query->kind != SEARCH_CONTAINS &&
		query->signature.head.theta >= partition->max_theta)
		sample = Max(sample, partition->min_kept);

	plan.collisions = min_shared_hashes(sample, query->threshold);
	if (plan.collisions > Min(trees, partition->max_kept))
		return plan;

	/* A wider window never allows fewer misses, so the widest decides. */
	plan.bands = trees;
	plan.misses = trees - plan.collisions;
	if (query->kind != SEARCH_CONTAINED)
		plan.misses = Min(plan.misses,
						  trees - min_shared_hashes(trees, query->threshold));
	plan.enough = enough_shared_hashes(query, trees, partition->max_kept);
	plan.enough = Max(plan.enough, plan.collisions);
	return plan;
}

/* A cardinality as a multiple of the query's. */
static double
size_ratio(const SearchQuery *query, uint64 cardinality)
{
	const Signature *signature = &query->signature.head;
	uint64 own = signature_cardinality(signature->count, signature->theta);

	return (double) Max(cardinality, 1) / (double) Max(own, 1);
}

static double
containment_to_jaccard(double containment, double ratio)
{
	double others = ratio + 1 - containment;

	return others > containment ? containment / others : 1.0;
}

double
jaccard_threshold(const SearchQuery *query, const Partition *partition)
{
	if (query->kind == SEARCH_CONTAINS)
		return containment_to_jaccard(
			query->threshold, size_ratio(query, partition->max_cardinality));
	if (query->kind == SEARCH_CONTAINED)
		return containment_to_jaccard(
			query->threshold,
			1 / size_ratio(query, partition->min_cardinality));
	return query->threshold;
}

/*
 * The number of bands with the least false-positive plus false-negative area,
 * and that area.  miss[i] is the chance that one band does not meet a row at
 * point i: the first half are below the threshold, the rest above it.
 *
 * The area falls and then rises.  It is flat near its least, so the count
 * grows by an eighth to a quarter at a time, and needs no call of pow.
 */
static uint32
best_bands(const double *miss, double below, double above, uint32 most,
		   double *area)
{
	double all_miss[2 * AREA_POINTS];
	double step_misses[2 * AREA_POINTS];
	uint32 step = 1;
	uint32 best = 0;

	for (int i = 0; i < 2 * AREA_POINTS; i++)
		all_miss[i] = step_misses[i] = miss[i];

	*area = INFINITY;
	for (uint32 bands = 1; bands <= most; bands += step)
	{
		double sum = 0;

		for (int i = 0; i < AREA_POINTS; i++)
			sum +=
				below * (1 - all_miss[i]) + above * all_miss[AREA_POINTS + i];

		/* A recheck mends a false positive, so a tie goes to more bands. */
		if (sum / AREA_POINTS > *area + AREA_TOLERANCE)
			break;
		*area = sum / AREA_POINTS;
		best = bands;

		if (bands == 8 * step)
		{
			step *= 2;
			for (int i = 0; i < 2 * AREA_POINTS; i++)
				step_misses[i] *= step_misses[i];
		}
		for (int i = 0; i < 2 * AREA_POINTS; i++)
			all_miss[i] *= step_misses[i];
	}
	return best;
}

/*
 * A band meets a row of containment t and Jaccard similarity s if the row has
 * its first hash, and the next r - 1 hashes of their union are shared too: a
 * chance of about t * s^(r - 1).
 */
PartitionPlan
plan_balanced(const SearchQuery *query, const Partition *partition,
			  int max_depth)
{
	PartitionPlan plan = plan_exact(query, partition);
	uint32 hashes = query_window(query, partition->min_theta);
	double ratio = size_ratio(query, partition->max_cardinality);
	double below = query->threshold;
	double above = Max(Min(1.0, ratio) - below, 0);
	double meet[2 * AREA_POINTS];
	double jaccard[2 * AREA_POINTS];
	double least = INFINITY;

	Assert(query->kind == SEARCH_CONTAINS && query->threshold > 0);
	if (plan.bands == 0)
		return plan;

	/* If some row's window is empty, the others' first hashes must serve. */
	if (hashes == 0)
	{
		hashes = plan.bands;
		max_depth = 1;
	}

	for (int i = 0; i < AREA_POINTS; i++)
	{
		meet[i] = below * (i + 0.5) / AREA_POINTS;
		meet[AREA_POINTS + i] = below + above * (i + 0.5) / AREA_POINTS;
	}
	for (int i = 0; i < 2 * AREA_POINTS; i++)
		jaccard[i] = containment_to_jaccard(meet[i], ratio);

	for (int depth = 1; depth <= max_depth; depth++)
	{
		double miss[2 * AREA_POINTS];
		double area;
		uint32 bands;

		for (int i = 0; i < 2 * AREA_POINTS; i++)
		{
			miss[i] = 1 - meet[i];
			meet[i] *= jaccard[i];
		}
		bands = best_bands(miss, below, above, hashes / depth, &area);
		if (area < least)
		{
			least = area;
			plan = (PartitionPlan){
				.bands = bands, .depth = depth, .collisions = 1};
		}
	}
	return plan;
}
