/*
 * trial.h
 *		Which of a target's columns hold the values of which of the join's.
 */
#ifndef LSHENSEMBLE_CATALOG_JOIN_TRIAL_H
#define LSHENSEMBLE_CATALOG_JOIN_TRIAL_H

#include "catalog/join/join.h"

typedef struct Trial Trial;

/*
 * Samples the values of the join's columns `from`, and reads the target's
 * columns `to` for them.  With `by_words`, the start of each word counts as a
 * value.
 */
extern Trial *trial_run(JoinPlan *join, const JoinStep *step,
						const Bitmapset *from, const Bitmapset *to,
						bool by_words);

/* The share of the sampled values that are there, at least loosely. */
extern double trial_share(const Trial *trial, KeyPair pair);

#endif /* LSHENSEMBLE_CATALOG_JOIN_TRIAL_H */
