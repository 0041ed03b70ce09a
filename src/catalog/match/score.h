/*
 * score.h
 *		The score of a pair that has no rivals, as searches give it.
 */
#ifndef LSHENSEMBLE_CATALOG_MATCH_SCORE_H
#define LSHENSEMBLE_CATALOG_MATCH_SCORE_H

#include "catalog/match/estimate.h"
#include "catalog/match/decision.h"
#include "rank/model.h"

/* Also gives the features.  It never falls as the measure rises. */
static inline double
pair_score(Pairing pairing, Measure measure, JoinStatus status,
		   Features *features)
{
	pairing.containment = measure.containment;
	features_of_pair(&pairing, features);
	if (status != JOIN_SUGGESTED)
		return status != JOIN_REJECTED;
	return measure.lower *
		   model_score(model_weights,
					   model_probability(model_odds(model_weights, features)));
}

#endif /* LSHENSEMBLE_CATALOG_MATCH_SCORE_H */
