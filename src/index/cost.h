/*
 * cost.h
 *		What a scan of the index costs.
 */
#ifndef LSHENSEMBLE_COST_H
#define LSHENSEMBLE_COST_H

#include "access/amapi.h"
#include "nodes/pathnodes.h"

extern void lshensemble_cost(struct PlannerInfo *root, struct IndexPath *path,
							 double loops, Cost *startup, Cost *total,
							 Selectivity *selectivity, double *correlation,
							 double *pages);

/* What a scan that answers from the index need not do. */
typedef struct AnswerSavings
{
	bool is_covered;	 /* it skips all-visible pages */
	bool counts;		 /* the estimates need no signature */
	double filter_share; /* of the rows found, that pass the index filters */
	QualCost conditions; /* all but the index's own: these it still pays for */
} AnswerSavings;

/*
 * Sets the costs of such a scan, from those of the plain one that it replaces.
 */
extern void cost_answer(struct PlannerInfo *root, Path *answer,
						const IndexPath *plain, const AnswerSavings *savings);

#endif /* LSHENSEMBLE_COST_H */
