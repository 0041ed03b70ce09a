/*
 * table.c
 *		A sheet of a workbook as a table.
 *
 * Its rows are those that a CSV file saved from it would have, but that unused
 * columns are left out, and merged cells give their value to each row they
 * span.
 */
#include "postgres.h"

#include "file/window.h"
#include "format/grid/sample.h"
#include "format/grid/table.h"
#include "format/sheet/table.h"
#include "format/sparse.h"

#define UNUSED_COLUMN (-1)

typedef struct SheetGrid
{
	Grid grid;
	const SheetCells *cells;
	int64 skip_lines;
	int64 title_lines; /* a column that ends within these is unused too */
	int *positions;	   /* of each column of the sheet, in the grid */
	int *origins;
} SheetGrid;

/* A merged cell that reaches further down. */
typedef struct Span
{
	int64 last_line; /* 0 if there is none */
	Cell cell;
} Span;

typedef struct SheetScan
{
	const SheetGrid *grid;
	GridMode mode;
	FileWindow window;
	int64 offset;
	int64 rows_read;
	int64 bytes_read;
	int64 last_line; /* of the last row that was not blank */
	SparseRow sparse;

	int next_merge;
	Span *spans;  /* for each column of the grid */
	int *spanned; /* the columns that have one */
	int span_count;
	GridFlaw copied_numbers;
} SheetScan;

static void *
start_scan(const Grid *grid, GridMode mode)
{
	SheetScan *scan = palloc0(sizeof(SheetScan));

	scan->grid = (const SheetGrid *) grid;
	scan->mode = mode;
	scan->window.input = scan->grid->cells->rows;
	scan->last_line = scan->grid->skip_lines;
	scan->spans = palloc0(grid->origin_count * sizeof(Span));
	scan->spanned = palloc(grid->origin_count * sizeof(int));
	sparse_row_create(&scan->sparse);
	return scan;
}

static int
position_of(const SheetGrid *grid, int column)
{
	return column < grid->cells->column_count ? grid->positions[column]
											  : UNUSED_COLUMN;
}

/* False at the end. */
static bool
read_row(SheetScan *scan)
{
	const char *bytes =
		file_window_at(&scan->window, scan->offset, sizeof(SpooledRow));
	SpooledRow row;
	char *next;

	if (bytes == NULL)
		return false;
	memcpy(&row, bytes, sizeof(row));
	next = file_window_at(&scan->window, scan->offset + (int64) sizeof(row),
						  (int) row.bytes);
	scan->offset += (int64) sizeof(row) + row.bytes;

	sparse_row_start(&scan->sparse, row.line);
	for (const char *end = next + row.bytes;
		 next < end && row.line > scan->grid->skip_lines;)
	{
		SpooledCell cell;
		int position;

		memcpy(&cell, next, sizeof(cell));
		next += sizeof(cell);
		position = position_of(scan->grid, cell.column);
		if (position != UNUSED_COLUMN)
			sparse_row_set(&scan->sparse, position,
						   (Cell){next, cell.length, cell.stated});
		next += cell.length + 1;
	}
	return true;
}

static void
continue_spans(SheetScan *scan)
{
	int kept = 0;
	bool copies_number = false;

	for (int i = 0; i < scan->span_count; i++)
	{
		int column = scan->spanned[i];
		Span *span = &scan->spans[column];

		if (span->last_line < scan->sparse.row.line)
		{
			pfree(span->cell.text);
			span->last_line = 0;
			continue;
		}
		if (!sparse_row_has(&scan->sparse, column))
		{
			sparse_row_set(&scan->sparse, column, span->cell);
			copies_number |= span->cell.stated == STATED_NUMBER &&
							 !grid_is_year(&span->cell);
		}
		scan->spanned[kept++] = column;
	}
	if (copies_number)
		grid_count_flaw(&scan->copied_numbers, scan->sparse.row.line);
	scan->span_count = kept;
}

static void
start_spans(SheetScan *scan, const CellRow *row)
{
	const SheetCells *cells = scan->grid->cells;

	for (; scan->next_merge < cells->merge_count &&
		   cells->merges[scan->next_merge].first_line <= row->line;
		 scan->next_merge++)
	{
		const SheetMerge *merge = &cells->merges[scan->next_merge];
		int column = position_of(scan->grid, merge->column);

		if (merge->first_line < row->line || column == UNUSED_COLUMN ||
			!sparse_row_has(&scan->sparse, column) ||
			scan->spans[column].last_line > 0)
			continue;
		scan->spans[column] = (Span){merge->last_line, row->written[column]};
		scan->spans[column].cell.text = pstrdup(row->written[column].text);
		scan->spanned[scan->span_count++] = column;
	}
}

/* A header is told by its blank cells too, so only data has them filled. */
static const CellRow *
next_row(void *argument)
{
	SheetScan *scan = argument;

	if (scan->mode == GRID_SAMPLE &&
		grid_sample_is_full(scan->rows_read, scan->bytes_read))
		return NULL;
	while (read_row(scan))
	{
		CellRow *row;

		if (scan->sparse.row.count == 0)
			continue;
		continue_spans(scan);
		row = sparse_row_finish(&scan->sparse, scan->grid->grid.width);
		scan->bytes_read += scan->sparse.texts.len;
		if (scan->mode == GRID_ALL)
		{
			start_spans(scan, row);
			budget_check_ratio(scan->grid->cells->budget->file_size,
							   scan->bytes_read);
		}
		else
			scan->bytes_read += row->count;
		if (row->filled == 0)
			continue;
		row->after_gap = row->line > scan->last_line + 1;
		scan->last_line = row->line;
		scan->rows_read++;
		return row;
	}
	return NULL;
}

static void
end_scan(void *argument, FileNotes *notes)
{
	SheetScan *scan = argument;

	if (notes != NULL)
	{
		grid_note_flaw(
			notes, NOTE_WARNING, &scan->copied_numbers,
			"a merged number was copied from the row above, so a sum counts it again; unmerge it if it is the amount of all its rows");
		grid_note_flaw(
			notes, NOTE_WARNING, &scan->grid->cells->uncomputed,
			"a formula has no stored value, and was read as blank; open the workbook in a spreadsheet program and save it");
	}
	file_window_free(&scan->window);
	sparse_row_free(&scan->sparse);
	pfree(scan->spans);
	pfree(scan->spanned);
	pfree(scan);
}

/* Columns are numbered from the first that is used at all. */
static void
place_columns(SheetGrid *sheet)
{
	const SheetCells *cells = sheet->cells;
	int margin = 0;
	int count = 0;

	while (margin < cells->column_count &&
		   cells->last_lines[margin] <= sheet->skip_lines)
		margin++;
	for (int i = 0; i < cells->column_count; i++)
	{
		sheet->positions[i] = UNUSED_COLUMN;
		if (cells->last_lines[i] <= Max(sheet->skip_lines, sheet->title_lines))
			continue;
		sheet->origins[count] = i - margin;
		sheet->positions[i] = count++;
	}
	sheet->grid.origin_count = count;
}

static void
survey(Grid *grid, int64 skip_lines, FileNotes *notes)
{
	SheetGrid *sheet = (SheetGrid *) grid;
	const CellRow *row;
	int width = 0;
	void *scan;

	sheet->skip_lines = skip_lines;
	place_columns(sheet);
	grid->width = 0;
	scan = start_scan(grid, GRID_SAMPLE);
	while ((row = next_row(scan)) != NULL)
		width = Max(width, row_used_cells(row));
	end_scan(scan, NULL);
	grid->width = width;
}

static SheetGrid *
create_grid(const SheetCells *cells, int64 title_lines)
{
	SheetGrid *sheet = palloc(sizeof(SheetGrid));
	int *origins = palloc(cells->column_count * sizeof(int));

	*sheet =
		(SheetGrid){.grid = {.survey = survey,
							 .start = start_scan,
							 .next = next_row,
							 .end = end_scan,
							 .origins = origins},
					.cells = cells,
					.title_lines = title_lines,
					.positions = palloc(cells->column_count * sizeof(int)),
					.origins = origins};
	return sheet;
}

/* Has some column of the grid nothing but a title? */
static bool
has_title_column(const SheetGrid *sheet, int64 title_lines)
{
	for (int i = 0; i < sheet->cells->column_count; i++)
	{
		if (sheet->positions[i] != UNUSED_COLUMN &&
			sheet->cells->last_lines[i] <= title_lines)
			return true;
	}
	return false;
}

FormatTable *
sheet_open_table(const SheetCells *cells, const char *format,
				 const FormatOptions *options)
{
	SheetGrid *sheet = create_grid(cells, 0);
	FormatTable *table =
		grid_open_table(&sheet->grid, options, format_table(format));
	int64 title_lines =
		(table->header_line > 0 ? table->header_line : table->first_line) - 1;
	FormatTable *narrower;

	if (!has_title_column(sheet, title_lines))
		return table;
	narrower = grid_open_table(&create_grid(cells, title_lines)->grid, options,
							   format_table(format));
	if (narrower->header_line != table->header_line ||
		narrower->first_line != table->first_line)
		return table;
	narrower->notes = table->notes;
	return narrower;
}
