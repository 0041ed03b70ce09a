/*
 * sparse.h
 *		Builds a row from cells that come in any order, or not at all.
 *
 * A row costs what its cells do, however far apart they are.
 */
#ifndef LSHENSEMBLE_FORMAT_SPARSE_H
#define LSHENSEMBLE_FORMAT_SPARSE_H

#include "lib/stringinfo.h"

#include "format/table.h"

typedef struct SparseRow
{
	CellRow row;
	int capacity;
	int *places;
	int *offsets; /* of each cell in `texts`, which may yet move; 0 if unset */
	StringInfoData texts;
	StringInfoData trimmed;
} SparseRow;

extern void sparse_row_create(SparseRow *sparse);
extern void sparse_row_start(SparseRow *sparse, int64 line);

/* Copies a cell as written.  Returns whether it replaces one that had text. */
extern bool sparse_row_set(SparseRow *sparse, int column, Cell cell);

static inline bool
sparse_row_has(const SparseRow *sparse, int column)
{
	return column < sparse->capacity && sparse->offsets[column] != 0;
}

/* The row, with at least so many cells.  It is good until the next start. */
extern CellRow *sparse_row_finish(SparseRow *sparse, int width);
extern void sparse_row_free(SparseRow *sparse);

#endif /* LSHENSEMBLE_FORMAT_SPARSE_H */
