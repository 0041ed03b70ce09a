/*
 * row.h
 *		One row of a file.
 */
#ifndef LSHENSEMBLE_PROFILE_ROW_H
#define LSHENSEMBLE_PROFILE_ROW_H

#include "profile/cell.h"

typedef struct CellRow
{
	Cell *cells; /* trimmed */
	int count;
	int filled;		/* cells that are not blank */
	int64 line;		/* where the row starts, from 1 */
	bool after_gap; /* a blank row comes before it */
	bool irregular; /* it is not strict CSV */
	bool mended;	/* and where its cells end was a guess */
	bool swallows;	/* each of its several lines could be a row */
} CellRow;

/* Cells up to the last that is not blank. */
static inline int
row_used_cells(const CellRow *row)
{
	int count = row->count;

	while (count > 0 && row->cells[count - 1].length == 0)
		count--;
	return count;
}

extern bool row_equals(const CellRow *a, const CellRow *b);

/* The copy's `cells` is one allocation, which holds their text too. */
extern CellRow row_copy(const CellRow *row);

#endif /* LSHENSEMBLE_PROFILE_ROW_H */
