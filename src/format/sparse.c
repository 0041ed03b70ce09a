/*
 * sparse.c
 *		Builds a row from cells that come in any order, or not at all.
 */
#include "postgres.h"

#include "format/sparse.h"

void
sparse_row_create(SparseRow *sparse)
{
	*sparse = (SparseRow){.row.cells = palloc(0), .offsets = palloc(0)};
	initStringInfo(&sparse->texts);
}

/* The first byte of the texts is that of every blank cell. */
void
sparse_row_start(SparseRow *sparse, int64 line)
{
	sparse->row = (CellRow){.cells = sparse->row.cells, .line = line};
	resetStringInfo(&sparse->texts);
	appendStringInfoCharMacro(&sparse->texts, '\0');
}

static void
widen(SparseRow *sparse, int count)
{
	CellRow *row = &sparse->row;

	if (count > sparse->capacity)
	{
		sparse->capacity = Max(count, 2 * sparse->capacity);
		row->cells = repalloc(row->cells, sparse->capacity * sizeof(Cell));
		sparse->offsets =
			repalloc(sparse->offsets, sparse->capacity * sizeof(int));
	}
	for (; row->count < count; row->count++)
	{
		row->cells[row->count] = cell_of(NULL, 0);
		sparse->offsets[row->count] = 0;
	}
}

static void
refuse_size(const SparseRow *sparse, const char *what, int limit)
{
	ereport(ERROR,
			(errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
			 errmsg("%s at line %lld is longer than the limit of %d MB", what,
					(long long) sparse->row.line, limit / MEGABYTE)));
}

bool
sparse_row_set(SparseRow *sparse, int column, Cell cell)
{
	bool replaces;

	Assert(column >= 0 && column < FORMAT_MAX_COLUMNS);
	if (cell.length == 0)
		return false;
	if (cell.length > FORMAT_MAX_CELL_BYTES)
		refuse_size(sparse, "cell", FORMAT_MAX_CELL_BYTES);
	if (sparse->texts.len + cell.length > FORMAT_MAX_ROW_BYTES)
		refuse_size(sparse, "row", FORMAT_MAX_ROW_BYTES);

	widen(sparse, column + 1);
	replaces = sparse->offsets[column] != 0;
	sparse->row.cells[column] = cell;
	sparse->offsets[column] = sparse->texts.len;
	appendBinaryStringInfo(&sparse->texts, cell.text, cell.length);
	appendStringInfoCharMacro(&sparse->texts, '\0');
	return replaces;
}

CellRow *
sparse_row_finish(SparseRow *sparse, int width)
{
	CellRow *row = &sparse->row;

	widen(sparse, width);
	for (int i = 0; i < row->count; i++)
	{
		Cell *cell = &row->cells[i];

		cell->text = sparse->texts.data + sparse->offsets[i];
		if (cell->length > 0)
			cell_trim(cell);
		row->filled += cell->length > 0;
	}
	return row;
}

void
sparse_row_free(SparseRow *sparse)
{
	pfree(sparse->row.cells);
	pfree(sparse->offsets);
	pfree(sparse->texts.data);
}
