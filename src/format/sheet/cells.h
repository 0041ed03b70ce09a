/*
 * cells.h
 *		The cells of a sheet, in whatever kind of workbook.
 *
 * A sheet is parsed once, into a spool that is quick to read again.  Only its
 * end says which columns are used, and in some formats which cells are merged.
 */
#ifndef LSHENSEMBLE_FORMAT_SHEET_CELLS_H
#define LSHENSEMBLE_FORMAT_SHEET_CELLS_H

#include "file/budget.h"
#include "file/spool.h"
#include "format/grid/flaw.h"
#include "profile/cell.h"

/* In the spool, each row is this and then so many bytes of cells. */
typedef struct SpooledRow
{
	int64 line;
	int64 bytes;
} SpooledRow;

/* Each cell is this, then its text and a zero byte. */
typedef struct SpooledCell
{
	int column;
	int length;
	CellStatement stated;
} SpooledCell;

/* The first column of merged cells that span rows. */
typedef struct SheetMerge
{
	int64 first_line;
	int64 last_line;
	int column;
} SheetMerge;

typedef struct SheetCells
{
	/* These are whole once the sheet is finished. */
	FileInput rows;
	int column_count;
	int64 *last_lines;	/* of each column's last value, or 0 */
	SheetMerge *merges; /* by their first lines */
	int merge_count;
	GridFlaw uncomputed; /* formulas without a value; the reader counts them */

	UnpackBudget *budget;
	FileSpool *spool;
	int64 start; /* of its rows there */
	int64 line;
	StringInfoData row;
} SheetCells;

/*
 * Several sheets may use one spool in turn.  Their text counts as unpacked,
 * since a few bytes of a workbook can repeat much of it.
 */
extern SheetCells *sheet_cells_create(FileSpool *spool, UnpackBudget *budget);

/* Lines count from 1 and never go back, and columns count from 0. */
extern void sheet_cells_add(SheetCells *cells, int64 line, int64 column,
							Cell cell);

/* Has the cells of that line, if any, stand on so many more lines below it. */
extern void sheet_cells_repeat(SheetCells *cells, int64 line, int times);
extern void sheet_cells_merge(SheetCells *cells, SheetMerge merge);
extern void sheet_cells_finish(SheetCells *cells);

#endif /* LSHENSEMBLE_FORMAT_SHEET_CELLS_H */
