/*
 * row.h
 *		One row of a file.
 */
#ifndef LSHENSEMBLE_PROFILE_ROW_H
#define LSHENSEMBLE_PROFILE_ROW_H

#include "profile/cell.h"

typedef struct CellRow
{
	Cell *cells;   /* without padding, and with "\n" for each line end */
	Cell *written; /* as the file has them; often the same array */
	int count;

	/*
	 * Unless NULL, the only columns whose cells may not be blank, in any
	 * order. They keep the cost of a wide and sparse row to that of its filled
	 * cells.
	 */
	const int *places;
	int place_count;

	int filled;		 /* cells that are not blank */
	int64 line;		 /* where the row starts, from 1 */
	bool after_gap;	 /* a blank row comes before it */
	bool after_rule; /* a line of dashes does */
	bool irregular;	 /* it is not strict CSV */
	bool mended;	 /* and where its cells end was a guess */
	bool swallows;	 /* each of its several lines could be a row */
} CellRow;

/* The cells worth a look are row_place(row, i), for each i below this. */
static inline int
row_place_count(const CellRow *row)
{
	return row->places != NULL ? row->place_count : row->count;
}

static inline int
row_place(const CellRow *row, int index)
{
	return row->places != NULL ? row->places[index] : index;
}

/* Cells up to the last that is not blank. */
static inline int
row_used_cells(const CellRow *row)
{
	int count = row->places != NULL ? 0 : row->count;

	for (int i = 0; row->places != NULL && i < row->place_count; i++)
	{
		if (row->cells[row->places[i]].length > 0)
			count = Max(count, row->places[i] + 1);
	}
	while (count > 0 && row->cells[count - 1].length == 0)
		count--;
	return count;
}

/* Have the two the same cells, but for blank ones at the end? */
extern bool row_equals(const CellRow *a, const CellRow *b);

/* The copy's `cells` is one allocation, which holds their text too. */
extern CellRow row_copy(const CellRow *row);

#endif /* LSHENSEMBLE_PROFILE_ROW_H */
