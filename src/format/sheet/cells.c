/*
 * cells.c
 *		The cells of a sheet, in whatever kind of workbook.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "format/memory.h"
#include "format/sheet/cells.h"
#include "format/table.h"

#define MAX_MERGES 4000000

SheetCells *
sheet_cells_create(FileSpool *spool, UnpackBudget *budget)
{
	SheetCells *cells = palloc(sizeof(SheetCells));

	*cells = (SheetCells){.budget = budget,
						  .spool = spool,
						  .start = file_spool_input(spool).size};
	initStringInfo(&cells->row);
	return cells;
}

static void
write_row(SheetCells *cells)
{
	SpooledRow row = {cells->line, cells->row.len};

	if (row.bytes == 0)
		return;
	budget_add_bytes(cells->budget, (int) sizeof(row) + cells->row.len);
	file_spool_write(cells->spool, &row, sizeof(row));
	file_spool_write(cells->spool, cells->row.data, cells->row.len);
}

static bool
is_blank(Cell cell)
{
	const char *next = cell.text;
	int space;

	while ((space = cell_space_length(next)) > 0)
		next += space;
	return *next == '\0';
}

void
sheet_cells_add(SheetCells *cells, int64 line, int64 column, Cell cell)
{
	SpooledCell spooled = {(int) column, cell.length, cell.stated};

	Assert(line >= cells->line && column >= 0);
	if (cell.length == 0)
		return;
	if (column >= FORMAT_MAX_COLUMNS)
		format_refuse_wide_row(line);
	if (line != cells->line)
	{
		write_row(cells);
		resetStringInfo(&cells->row);
		cells->line = line;
	}
	if (cell.length > FORMAT_MAX_ROW_BYTES - cells->row.len)
		format_refuse_long_row(line, NULL);
	appendBinaryStringInfo(&cells->row, (char *) &spooled, sizeof(spooled));
	appendBinaryStringInfo(&cells->row, cell.text, cell.length + 1);

	if (is_blank(cell))
		return;
	while (cells->column_count <= column)
	{
		cells->last_lines =
			format_grow(cells->last_lines, cells->column_count, sizeof(int64));
		cells->last_lines[cells->column_count++] = 0;
	}
	cells->last_lines[column] = line;
}

void
sheet_cells_repeat(SheetCells *cells, int64 line, int times)
{
	if (line != cells->line || times == 0)
		return;
	for (int i = 0; i < cells->column_count; i++)
		cells->last_lines[i] += cells->last_lines[i] == line ? times : 0;
	for (int i = 0; i < times; i++, cells->line++)
	{
		CHECK_FOR_INTERRUPTS();
		write_row(cells);
	}
}

void
sheet_cells_merge(SheetCells *cells, SheetMerge merge)
{
	if (merge.last_line <= merge.first_line || merge.column < 0)
		return;
	if (cells->merge_count == MAX_MERGES)
		ereport(ERROR,
				(errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
				 errmsg("sheet has more than the limit of %d merged cells",
						MAX_MERGES)));
	cells->merges =
		format_grow(cells->merges, cells->merge_count, sizeof(SheetMerge));
	cells->merges[cells->merge_count++] = merge;
}

static int
compare_merges(const void *a, const void *b)
{
	int64 first = ((const SheetMerge *) a)->first_line;
	int64 second = ((const SheetMerge *) b)->first_line;

	return (first > second) - (first < second);
}

void
sheet_cells_finish(SheetCells *cells)
{
	FileInput all;

	write_row(cells);
	pfree(cells->row.data);
	all = file_spool_input(cells->spool);
	cells->rows = file_slice(all, cells->start, all.size - cells->start);
	if (cells->merge_count > 1)
		qsort(cells->merges, cells->merge_count, sizeof(SheetMerge),
			  compare_merges);
}
