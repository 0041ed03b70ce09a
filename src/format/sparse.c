/*
 * sparse.c
 *		Builds a row from cells that come in any order, or not at all.
 */
#include "postgres.h"

#include "format/sparse.h"

void
sparse_row_create(SparseRow *sparse)
{
	*sparse = (SparseRow){.row.cells = palloc(0),
						  .row.written = palloc(0),
						  .places = palloc(0),
						  .offsets = palloc(0)};
	initStringInfo(&sparse->texts);
	initStringInfo(&sparse->trimmed);
}

static void
clear_cell(SparseRow *sparse, int column)
{
	sparse->row.cells[column] = sparse->row.written[column] = cell_of("", 0);
	sparse->offsets[column] = 0;
}

void
sparse_row_start(SparseRow *sparse, int64 line)
{
	CellRow *row = &sparse->row;

	for (int i = 0; i < row->place_count; i++)
		clear_cell(sparse, sparse->places[i]);
	*row =
		(CellRow){.cells = row->cells, .written = row->written, .line = line};

	/* No cell is to start at offset 0. */
	sparse->texts.len = 1;
}

static void
widen(SparseRow *sparse, int count)
{
	CellRow *row = &sparse->row;
	int old = sparse->capacity;

	row->count = Max(row->count, count);
	if (count <= old)
		return;
	sparse->capacity = Max(count, 2 * old);
	row->cells = repalloc(row->cells, sparse->capacity * sizeof(Cell));
	row->written = repalloc(row->written, sparse->capacity * sizeof(Cell));
	sparse->places = repalloc(sparse->places, sparse->capacity * sizeof(int));
	sparse->offsets =
		repalloc(sparse->offsets, sparse->capacity * sizeof(int));
	for (int i = old; i < sparse->capacity; i++)
		clear_cell(sparse, i);
}

bool
sparse_row_set(SparseRow *sparse, int column, Cell cell)
{
	CellRow *row = &sparse->row;
	bool replaces;

	Assert(column >= 0 && column < FORMAT_MAX_COLUMNS);
	if (cell.length == 0 && cell.stated != STATED_STRING)
		return false;
	if (cell.length > FORMAT_MAX_ROW_BYTES - sparse->texts.len)
		format_refuse_long_row(row->line, NULL);

	widen(sparse, column + 1);
	if (sparse->offsets[column] == 0)
		sparse->places[row->place_count++] = column;
	replaces = row->written[column].length > 0;
	row->written[column] = cell;
	sparse->offsets[column] = sparse->texts.len;
	appendBinaryStringInfo(&sparse->texts, cell.text, cell.length);
	sparse->texts.len++;
	return replaces;
}

CellRow *
sparse_row_finish(SparseRow *sparse, int width)
{
	CellRow *row = &sparse->row;
	bool has_returns =
		memchr(sparse->texts.data + 1, '\r', sparse->texts.len - 1) != NULL;

	widen(sparse, width);
	row->places = sparse->places;
	sparse->trimmed.len = 0;
	for (int i = 0; i < row->place_count; i++)
	{
		int column = sparse->places[i];
		Cell *written = &row->written[column];

		written->text = sparse->texts.data + sparse->offsets[column];
		row->cells[column] = cell_trim(*written, has_returns, &sparse->trimmed,
									   sparse->texts.len);
		row->filled += row->cells[column].length > 0;
	}
	return row;
}

void
sparse_row_free(SparseRow *sparse)
{
	pfree(sparse->row.cells);
	pfree(sparse->row.written);
	pfree(sparse->places);
	pfree(sparse->offsets);
	pfree(sparse->texts.data);
	pfree(sparse->trimmed.data);
}
