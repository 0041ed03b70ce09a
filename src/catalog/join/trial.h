/*
 * trial.h
 *		Which of a target's columns hold the values of which of the join's.
 */
#ifndef LSHENSEMBLE_CATALOG_JOIN_TRIAL_H
#define LSHENSEMBLE_CATALOG_JOIN_TRIAL_H

#include "catalog/join/join.h"

typedef struct Trial Trial;

typedef enum TrialKind
{
	TRY_KEYS,
	TRY_WORDS,	   /* the start of each word counts as a value */
	TRY_BOTH_FORMS /* the keys, and the cells as they are written */
} TrialKind;

/* Reads the join's columns `from` and the target's columns `to`. */
extern Trial *trial_run(JoinPlan *join, const JoinStep *step,
						const Bitmapset *from, const Bitmapset *to,
						TrialKind kind);

/* The share of the values that the target has, at least loosely. */
extern double trial_share(const Trial *trial, KeyPair pair);

/*
 * After TRY_BOTH_FORMS: whether some cell is on both sides only as it is
 * written, and that form finds no fewer.
 */
extern bool trial_favours_written(const Trial *trial, KeyPair pair);

#endif /* LSHENSEMBLE_CATALOG_JOIN_TRIAL_H */
