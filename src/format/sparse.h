/*
 * sparse.h
 *		Builds a row from cells that come in any order, or not at all.
 */
#ifndef LSHENSEMBLE_FORMAT_SPARSE_H
#define LSHENSEMBLE_FORMAT_SPARSE_H

#include "lib/stringinfo.h"

#include "format/table.h"

typedef struct SparseRow
{
	CellRow row;
	int capacity;
	int *offsets; /* of each cell in `texts`, which may yet move; 0 if blank */
	StringInfoData texts;
} SparseRow;

extern void sparse_row_create(SparseRow *sparse);
extern void sparse_row_start(SparseRow *sparse, int64 line);

/* Copies the cell.  Returns whether it replaces one that was not blank. */
extern bool sparse_row_set(SparseRow *sparse, int column, Cell cell);

/* The row, with at least so many cells.  It is good until the next start. */
extern CellRow *sparse_row_finish(SparseRow *sparse, int width);
extern void sparse_row_free(SparseRow *sparse);

#endif /* LSHENSEMBLE_FORMAT_SPARSE_H */
