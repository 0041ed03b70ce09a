/*
 * model.c
 *		From features to a probability, and to a choice among targets.
 *
 * The model is a conditional logit.  Each target of a source has odds, "none
 * of them" has odds of 1, and a target's probability is its share of the
 * total.  So where ten serial keys fit equally, each is unlikely.
 */
#include "c.h"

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

const float model_weights[FEATURE_COUNT] = {
#define FEATURE(name, weight, sign, phrase) (weight),
#include "rank/weights.h"
#undef FEATURE
};

static const char *const phrases[FEATURE_COUNT] = {
#define FEATURE(name, weight, sign, phrase) (phrase),
#include "rank/weights.h"
#undef FEATURE
};

static double
sum_between(const float *weights, const Features *features, int first, int end)
{
	float sums[4] = {0};

	for (int i = first; i < end; i++)
		sums[i % lengthof(sums)] += weights[i] * features->of[i];
	return (sums[0] + sums[1]) + (sums[2] + sums[3]);
}

double
model_odds(const float *weights, const Features *features)
{
	double odds = sum_between(weights, features, 0, FEATURE_COUNT);

	return Max(Min(odds, MAX_ODDS), -MAX_ODDS);
}

double
model_probability(double odds)
{
	return 1 / (1 + exp(-odds));
}

double
model_score(const float *weights, double probability)
{
	double lifted = probability * exp(Min((double) weights[F_LIFT], MAX_ODDS));

	return probability < 1 ? lifted / (lifted + 1 - probability) : 1;
}

double
model_key_weight(const Features *features)
{
	double odds =
		sum_between(model_weights, features, F_OWN_KEY, F_NO_LABELS + 1);

	return 2 * model_probability(Min(odds, 0));
}

/* Appends the phrases of the features that push most in one direction. */
static void
append_phrases(const Features *features, int direction, int most,
			   const char *opening, char *reason)
{
	bool said[FEATURE_COUNT] = {0};

	/* The stronger of the two says it for both. */
	said[features->bits >= TELLING_BITS ? F_EVIDENCE : F_TELLING] = true;
	for (int count = 0; count < most; count++)
	{
		double strongest = NOTABLE;
		int best = -1;

		for (int i = 0; i < FEATURE_COUNT; i++)
		{
			double push =
				(double) direction * model_weights[i] * features->of[i];

			if (!said[i] && phrases[i] != NULL && features->of[i] >= 0.5 &&
				push > strongest)
			{
				strongest = push;
				best = i;
			}
		}
		if (best < 0)
			return;
		said[best] = true;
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
		strlcpy(reason, "the target holds its values", REASON_BYTES);
	append_phrases(features, -1, PHRASES_AGAINST, "; but ", reason);
	strlcat(reason, ".", REASON_BYTES);
	reason[0] = (char) (reason[0] - 'a' + 'A');
}

/* Such rivals only differ on which table stands for the thing referred to. */
static bool
hold_one_thing(const Rival *a, const Rival *b)
{
	return a->root == b->root || (a->is_untyped && b->is_untyped) ||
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
	{
		/* Of a family of files, one stands for all. */
		double odds =
			i != best && rivals[i].is_untyped && rivals[best].is_untyped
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
	return best;
}
