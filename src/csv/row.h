/*
 * row.h
 *		One row of a file.
 */
#ifndef LSHENSEMBLE_CSV_ROW_H
#define LSHENSEMBLE_CSV_ROW_H

#include "csv/cell.h"

typedef struct CsvRow
{
	CsvCell *cells; /* trimmed */
	int count;
	int filled;		/* cells that are not blank */
	int64 line;		/* where the row starts, from 1 */
	bool after_gap; /* a blank row comes before it */
	bool irregular; /* it is not strict CSV */
	bool mended;	/* and where its cells end was a guess */
	bool swallows;	/* each of its several lines could be a row */
} CsvRow;

/* Cells up to the last that is not blank. */
static inline int
csv_used_cells(const CsvRow *row)
{
	int count = row->count;

	while (count > 0 && row->cells[count - 1].length == 0)
		count--;
	return count;
}

extern bool csv_same_row(const CsvRow *a, const CsvRow *b);

/* The copy's `cells` is one allocation, which holds their text too. */
extern CsvRow csv_copy_row(const CsvRow *row);

#endif /* LSHENSEMBLE_CSV_ROW_H */
