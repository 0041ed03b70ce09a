/*
 * cost.h
 *		What a scan of the index costs.
 */
#ifndef LSHENSEMBLE_COST_H
#define LSHENSEMBLE_COST_H

#include "access/amapi.h"

extern void lshensemble_cost(struct PlannerInfo *root, struct IndexPath *path,
							 double loops, Cost *startup, Cost *total,
							 Selectivity *selectivity, double *correlation,
							 double *pages);

#endif /* LSHENSEMBLE_COST_H */
