/*
 * score.h
 *		How likely two entries are to mean the same, as searches judge it.
 */
#ifndef LSHENSEMBLE_CATALOG_MATCH_SCORE_H
#define LSHENSEMBLE_CATALOG_MATCH_SCORE_H

#include "catalog/match/decision.h"
#include "catalog/match/estimate.h"
#include "rank/sameness.h"

/*
 * `sketch` is the target's, and is needed if pairing_needs_density.  The
 * containment may be an estimate, a bound or a count.
 */
extern void pair_signs(Seeker *seeker, const Entry *target,
					   const Sketch *sketch, double containment, Signs *signs);

/*
 * What orders targets that mean the same: 1 for a key near the source, and
 * less for another column, the more so the more it would repeat the rows.
 */
extern double key_weight(const Entry *source, const Entry *target);

/*
 * The score of joinable_columns, and the signs behind it.  It never falls as
 * the measure rises.
 */
extern double pair_score(Seeker *seeker, const Entry *target,
						 const Sketch *sketch, Measure measure,
						 JoinStatus status, Signs *signs);

#endif /* LSHENSEMBLE_CATALOG_MATCH_SCORE_H */
