/*
 * evidence.h
 *		The numbers that a pairing is turned into, for the model to weigh.
 */
#ifndef LSHENSEMBLE_RANK_EVIDENCE_H
#define LSHENSEMBLE_RANK_EVIDENCE_H

#include <math.h>

#include "rank/pairing.h"

typedef enum Feature
{
#define FEATURE(name, ...) F_##name,
#include "rank/weights.h"
#undef FEATURE
	FEATURE_COUNT
} Feature;

/* Each has its own weights.  The last two have the customs in view. */
typedef enum Judge
{
	JUDGE_GUESS,
	JUDGE_GUESS_EMPTY, /* of a source without values */
	JUDGE_CHOICE,
	JUDGE_CHOICE_EMPTY,
	JUDGES
} Judge;

typedef struct Features
{
	float of[FEATURE_COUNT];
	Judge judge;

	/* What they were made from. */
	NameFit table_fit;
	NameFit column_fit;
	bool fits_past_prefix; /* only without the prefix that many tables share */
	bool is_placed; /* a letter that stands where the target's table does */
	bool is_named;	/* the source's name leaves little doubt of the target */
	bool is_kin;	/* the target's table is named in the source's */
	bool is_hinted; /* it has something to do with the target's names */
	double bits;	/* the surprise of finding the values there by chance */
	double coverage;
} Features;

/* For a feature of a ratio or a count, which reaches 1 at a thousand. */
static inline float
on_log_scale(double ratio)
{
	return ratio <= 1 ? 0 : (float) Min(log10(ratio) / 3, 1);
}

#endif /* LSHENSEMBLE_RANK_EVIDENCE_H */
