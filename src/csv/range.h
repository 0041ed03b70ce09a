/*
 * range.h
 *		The least and the greatest of a column's numbers, exactly.
 */
#ifndef LSHENSEMBLE_CSV_RANGE_H
#define LSHENSEMBLE_CSV_RANGE_H

#include "lib/stringinfo.h"

#include "csv/cell.h"

typedef struct CsvBound
{
	StringInfoData text; /* canonical; empty until there is a number */
	int64 whole;		 /* the number cut towards zero, and capped */
} CsvBound;

/* Starts as all zeros. */
typedef struct CsvRange
{
	CsvBound least;
	CsvBound greatest;
	bool has_fractions;
} CsvRange;

extern void csv_widen_range(CsvRange *range, CsvCell canonical);

#endif /* LSHENSEMBLE_CSV_RANGE_H */
