/*
 * totals.h
 *		One row for all of a key's rows: sum, mean, min, max or count.
 */
#ifndef LSHENSEMBLE_CATALOG_JOIN_TOTALS_H
#define LSHENSEMBLE_CATALOG_JOIN_TOTALS_H

#include "catalog/join/join.h"

typedef struct Totalling Totalling;
typedef struct Totals Totals;

static inline bool
step_has_totals(const JoinStep *step)
{
	return step->aggregation < AGGREGATE_FIRST;
}

/* The type of a column's total.  Raises an error if it can have none. */
extern CellType total_type(const JoinStep *step, const JoinColumn *column);

/* It and all Totals stay in the current memory context. */
extern Totalling *totalling_begin(const JoinPlan *join, const JoinStep *step);

/* Adds the scan's row, and returns the totals.  They start as NULL. */
extern Totals *totals_add(Totalling *totalling, Totals *totals, RowScan *scan);

/* A cell and a key for each of the step's columns. */
extern void totals_get(const Totalling *totalling, const Totals *totals,
					   NullableDatum *cells, KeyText *keys);

#endif /* LSHENSEMBLE_CATALOG_JOIN_TOTALS_H */
