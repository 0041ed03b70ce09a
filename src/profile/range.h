/*
 * range.h
 *		The least and the greatest of a column's numbers, exactly.
 */
#ifndef LSHENSEMBLE_PROFILE_RANGE_H
#define LSHENSEMBLE_PROFILE_RANGE_H

#include "lib/stringinfo.h"

#include "profile/cell.h"

typedef struct CellBound
{
	StringInfoData text; /* canonical; empty until there is a number */
	int64 whole;		 /* the number cut towards zero, and capped */
} CellBound;

/* Starts as all zeros. */
typedef struct CellRange
{
	CellBound least;
	CellBound greatest;
	bool has_fractions;
} CellRange;

extern void cell_widen_range(CellRange *range, Cell canonical);

#endif /* LSHENSEMBLE_PROFILE_RANGE_H */
