/*
 * total.h
 *		Tells a row of totals from one that is only named so.
 */
#ifndef LSHENSEMBLE_FORMAT_GRID_TOTAL_H
#define LSHENSEMBLE_FORMAT_GRID_TOTAL_H

#include "format/grid/header.h"

/* A quick test, which false does not settle.  The cell is not blank. */
static inline bool
grid_is_no_total_word(Cell cell)
{
	return !ascii_is_letter(cell.text[0]) ||
		   cell.length > (int) strlen("grand total") ||
		   ascii_is_digit(cell.text[cell.length - 1]);
}

/* Has the row a word such as "Total", then numbers and nothing else? */
extern bool grid_looks_like_total(const CellRow *row);

/* Do the rows above it add up to its numbers?  This reads them all again. */
extern bool grid_total_adds_up(const Grid *grid, const GridHeader *header,
							   const CellRow *total);

#endif /* LSHENSEMBLE_FORMAT_GRID_TOTAL_H */
