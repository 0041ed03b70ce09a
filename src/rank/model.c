/*
 * model.c
 *		From features to a probability, and to a choice among targets.
 *
 * The model is a conditional logit.  Each target of a source has odds, "none
 * of them" has odds of 1, and a target's probability is its share of the
 * total.  So where ten serial keys fit equally, each is unlikely.
 */
#include "c.h"

#include <float.h>
#include <math.h>

#include "rank/model.h"

/* Keeps exp() finite, whatever weights are tried. */
#define MAX_ODDS 200

/* A phrase goes into a reason if its feature moves the odds by this much. */
#define NOTABLE 0.7
#define PHRASES_FOR 3
#define PHRASES_AGAINST 1

/*
 * A key is narrower than another if it has at most this share of its values.
 */
#define NARROWER 0.5

/* And a source that uses less of it than this may lie within it by chance. */
#define MIN_NARROW_COVERAGE 0.5
#define MIN_NARROW_VALUES 20

const float model_weights[WEIGHT_COUNT] = {
#define FEATURE(name, a, b, c, d, sign, phrase) (a), (b), (c), (d),
#include "rank/weights.h"
#undef FEATURE
};

static const char *const phrases[FEATURE_COUNT] = {
#define FEATURE(name, a, b, c, d, sign, phrase) (phrase),
#include "rank/weights.h"
#undef FEATURE
};

static inline float
weight_of(const float *weights, const Features *features, int feature)
{
	return weights[(size_t) feature * JUDGES + features->judge];
}

double
model_odds(const float *weights, const Features *features)
{
	float sums[4] = {0};

	for (int i = 0; i < FEATURE_COUNT; i++)
		sums[i % lengthof(sums)] +=
			weight_of(weights, features, i) * features->of[i];
	return Max(Min((sums[0] + sums[1]) + (sums[2] + sums[3]), MAX_ODDS),
			   -MAX_ODDS);
}

double
model_probability(double odds)
{
	return 1 / (1 + exp(-odds));
}

double
model_score(const float *weights, const Features *features, double probability)
{
	double odds = log(probability) - log1p(-Min(probability, 1 - DBL_EPSILON));

	return model_probability(
		Max(weight_of(weights, features, F_LIFT) +
				(1 + weight_of(weights, features, F_STRETCH)) *
					Max(odds, -MAX_ODDS),
			-MAX_ODDS));
}

/* Appends the phrases of the features that push most in one direction. */
static void
append_phrases(const Features *features, int direction, int most,
			   const char *opening, char *reason)
{
	bool said[FEATURE_COUNT] = {0};
	for (int count = 0; count < most; count++)
	{
		double strongest = NOTABLE;
		int best = -1;

		for (int i = 0; i < FEATURE_COUNT; i++)
		{
			double push = (double) direction *
						  weight_of(model_weights, features, i) *
						  features->of[i];

			if (!said[i] && phrases[i] != NULL && features->of[i] >= 0.5 &&
				push > strongest)
			{
				strongest = push;
				best = i;
			}
		}
		if (best < 0)
			return;
		for (int i = 0; i < FEATURE_COUNT; i++)
			said[i] |=
				phrases[i] != NULL && strcmp(phrases[i], phrases[best]) == 0;
		strlcat(reason, count == 0 ? opening : "; ", REASON_BYTES);
		strlcat(reason, phrases[best], REASON_BYTES);
	}
}

void
model_reason(const Features *features, char *reason)
{
	reason[0] = '\0';
	append_phrases(features, 1, PHRASES_FOR, "", reason);
	if (reason[0] == '\0')
		strlcpy(reason,
				features->judge == JUDGE_CHOICE_EMPTY
					? "no other target fits as well"
					: "the target holds its values",
				REASON_BYTES);
	append_phrases(features, -1, PHRASES_AGAINST, "; but ", reason);
	strlcat(reason, ".", REASON_BYTES);
	reason[0] = (char) (reason[0] - 'a' + 'A');
}

/* As customer and customer_old are. */
static bool
are_copies(const Rival *a, const Rival *b)
{
	return a->layout != 0 && a->layout == b->layout &&
		   (strstr(a->table_stem, b->table_stem) != NULL ||
			strstr(b->table_stem, a->table_stem) != NULL);
}

/* Such rivals only differ on which table stands for the thing referred to. */
static bool
hold_one_thing(const Rival *a, const Rival *b)
{
	return a->root == b->root || are_copies(a, b) ||
		   (a->is_untyped && b->is_untyped) ||
		   (a->is_telling && b->is_telling);
}

/* An employee is a kind of person, but a user_profile only tells of a user. */
static bool
is_narrower(const Rival *rival, const Rival *than)
{
	return rival->root == than->root && rival->depth > than->depth &&
		   rival->is_primary && rival->distinct <= NARROWER * than->distinct &&
		   rival->coverage >= MIN_NARROW_COVERAGE &&
		   rival->distinct >= MIN_NARROW_VALUES &&
		   !stem_describes(rival->table_stem, than->table_stem);
}

/* Where each tenant has a schema, a table of that name at home is the one. */
static bool
is_shadowed(const Rival *rival, const Rival *by)
{
	return rival->is_afar && !by->is_afar &&
		   strcmp(rival->table_stem, by->table_stem) == 0;
}

int
model_choose(const Rival *rivals, int count, double *probability)
{
	double total = 1;
	double share = 0;
	int best = 0;

	for (int i = 1; i < count; i++)
		if (rivals[i].odds > rivals[best].odds)
			best = i;
	for (int i = 0; i < count; i++)
		if (is_shadowed(&rivals[best], &rivals[i]) &&
			rivals[i].is_primary == rivals[best].is_primary)
			best = i;
	for (int i = 0; i < count; i++)
	{
		/* Of a family of files, one stands for all. */
		double odds =
			(i != best && rivals[i].is_untyped && rivals[best].is_untyped) ||
					is_shadowed(&rivals[i], &rivals[best])
				? 0
				: exp(rivals[i].odds);

		total += odds;
		if (hold_one_thing(&rivals[i], &rivals[best]))
			share += odds;
	}
	*probability = share / total;

	for (int i = 0; i < count; i++)
		if (rivals[i].root == rivals[best].root &&
			rivals[i].depth < rivals[best].depth &&
			stem_describes(rivals[best].table_stem, rivals[i].table_stem) &&
			!rivals[best].is_named)
			best = i;
	for (int i = 0; i < count; i++)
		if (is_narrower(&rivals[i], &rivals[best]))
			best = i;

	/* Where either would do, all the columns of one name get the same. */
	for (int i = 0; i < count; i++)
		if ((rivals[i].root == rivals[best].root ||
			 are_copies(&rivals[i], &rivals[best])) &&
			rivals[i].namesakes > rivals[best].namesakes)
			best = i;
	return best;
}
