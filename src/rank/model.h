/*
 * model.h
 *		From features to a probability, and to a choice among targets.
 */
#ifndef LSHENSEMBLE_RANK_MODEL_H
#define LSHENSEMBLE_RANK_MODEL_H

#include "rank/features.h"

/* The weights of weights.h, row by row. */
#define WEIGHT_COUNT (FEATURE_COUNT * JUDGES)
extern const float model_weights[WEIGHT_COUNT];

/* The log of the odds that the pair is a reference, rather than none is. */
extern double model_odds(const float *weights, const Features *features);

/* The probability of a pair that has no rival. */
extern double model_probability(double odds);

/*
 * The probability that a chosen pair is right, as measured on databases that
 * the weights were not fitted to.
 */
extern double model_score(const float *weights, const Features *features,
						  double probability);

/* Writes a sentence on what weighed most, for and against. */
#define REASON_BYTES 400
extern void model_reason(const Features *features, char *reason);

/* One of the targets among which a source has to choose. */
typedef struct Rival
{
	double odds;
	const char *table_stem;
	double distinct;
	double coverage;
	double namesakes; /* columns of the source's name, itself too, that go
						 there */
	uint32 layout; /* equal for tables with the same columns, unless it is 0 */
	bool is_telling; /* it does not hold the values by chance */
	bool is_named;	 /* the source has the name of its table, or of its key */
	bool is_primary;
	bool is_afar; /* in another schema than the source */
	bool is_untyped;

	/* The key that it refers to in the end, which may be itself. */
	int root;
	int depth; /* the steps to there */
} Rival;

/* Returns the place of the one to take, and its probability. */
extern int model_choose(const Rival *rivals, int count, double *probability);

#endif /* LSHENSEMBLE_RANK_MODEL_H */
