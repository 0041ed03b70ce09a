/*
 * estimate.c
 *		Bounds on the true containment.
 *
 * The query's hashes in the window are a random sample of its values, and
 * the shared ones are the sample's hits.  Each bound is the most extreme
 * containment under which so many hits, or so few, are not too unlikely.  An
 * upper bound on the hits is a lower bound on the misses, so only lower
 * bounds are worked out.
 */
#include "postgres.h"

#include <float.h>
#include <math.h>

#include "signature/estimate.h"

/*
 * A probability can equal the risk exactly: one value drawn from 40, at 95%.
 * This margin settles such ties the same way whatever the rounding.
 */
#define TIE_MARGIN 1e-10

/* Newton's method doubles its digits at each step, and needs about six. */
#define MAX_NEWTON_STEPS 64
#define LAST_NEWTON_STEP 1e-10

static double
log_choose(double n, double k)
{
	return lgamma(n + 1) - lgamma(k + 1) - lgamma(n - k + 1);
}

/*
 * The chance of `hits` or more in `sample` draws from `total` values, of
 * which `good` are hits.  `hits` is at least the mean, so the terms dwindle.
 */
static double
hypergeometric_tail(uint32 total, uint32 good, uint32 sample, uint32 hits)
{
	double bad = total - good;
	double term = 1;
	double sum = 1;

	for (uint32 k = hits; k < sample && term > sum * DBL_EPSILON; k++)
	{
		term *= (double) (good - k) * (sample - k) /
				((k + 1) * (bad - sample + k + 1));
		sum += term;
	}
	return sum * exp(log_choose(good, hits) + log_choose(bad, sample - hits) -
					 log_choose(total, sample));
}

/*
 * The fewest hits among `total` values under which the sample is likelier
 * than `risk`.  The search ends just past the estimate, which the caller
 * includes in any case.
 */
static uint32
hypergeometric_lower(uint32 total, uint32 sample, uint32 hits, double risk)
{
	uint32 low = hits;
	uint32 high = (uint32) ((uint64) total * hits / sample) + 1;

	while (low < high)
	{
		uint32 middle = low + (high - low) / 2;

		if (hypergeometric_tail(total, middle, sample, hits) >
			risk * (1 + TIE_MARGIN))
			high = middle;
		else
			low = middle + 1;
	}
	return low;
}

/*
 * Clopper and Pearson's bound: the rate at which `hits` or more in `sample`
 * trials have probability `risk`.  The tail's logarithm is concave in the
 * rate's, so Newton's method on the two converges from the estimate.
 */
static double
binomial_lower(uint32 sample, uint32 hits, double risk)
{
	double rate = (double) hits / sample;
	double log_ways;

	if (hits == 0)
		return 0;
	if (hits == sample)
		return pow(risk, 1.0 / sample);

	log_ways = log_choose(sample, hits);
	for (int i = 0; i < MAX_NEWTON_STEPS; i++)
	{
		double odds = rate / (1 - rate);
		double term = 1;
		double sum = 1;
		double log_tail;
		double step;

		for (uint32 k = hits; k < sample && term > sum * DBL_EPSILON; k++)
		{
			term *= odds * (sample - k) / (k + 1);
			sum += term;
		}
		log_tail = log_ways + hits * log(rate) +
				   (sample - hits) * log1p(-rate) + log(sum);
		step = (log(risk) - log_tail) * sum / hits;
		rate *= exp(step);
		if (fabs(step) < LAST_NEWTON_STEP)
			break;
	}
	return rate;
}

double
containment_bound(const Signature *query, Overlap overlap, double confidence,
				  bool upper)
{
	double estimate = overlap_score(SEARCH_CONTAINS, overlap);
	double risk = (1 - confidence) / 2;
	uint32 sample = overlap.query;
	uint32 hits = upper ? sample - overlap.shared : overlap.shared;
	uint32 total = query->count;
	double bound;

	if (sample == 0)
		return upper;
	if (query->theta < HASH_LIMIT)
	{
		bound = binomial_lower(sample, hits, risk);
		bound = upper ? 1 - bound : bound;
	}
	else if (sample < total)
	{
		uint32 fewest = hypergeometric_lower(total, sample, hits, risk);

		bound = (double) (upper ? total - fewest : fewest) / total;
	}
	else
		return estimate;
	return upper ? Max(bound, estimate) : Min(bound, estimate);
}

Bounds
containment_bounds(const Signature *query, Overlap overlap, double confidence)
{
	return (Bounds){containment_bound(query, overlap, confidence, false),
					containment_bound(query, overlap, confidence, true)};
}
