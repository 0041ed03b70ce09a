/*
 * table.c
 *		The table in a grid, behind the row interface.
 */
#include "postgres.h"

#include "format/grid/block.h"
#include "format/grid/body.h"
#include "format/grid/table.h"
#include "format/names.h"

typedef struct GridTable
{
	FormatTable table;
	const Grid *grid;
	const FormatOptions *options;
	GridHeader header;
	GridBody *body;
	char **names;
	int name_count;
} GridTable;

static void
start_rows(RowSource *source)
{
	GridTable *table = (GridTable *) source;

	table->body = grid_body_start(table->grid, &table->header, table->options);
}

static const CellRow *
next_row(RowSource *source)
{
	return grid_body_next(((GridTable *) source)->body);
}

static void
end_rows(RowSource *source, FileNotes *notes)
{
	grid_body_end(((GridTable *) source)->body, notes);
}

static char *
column_name(RowSource *source, int column)
{
	GridTable *table = (GridTable *) source;

	if (column >= table->name_count)
	{
		table->name_count = Max(2 * column + 1, source->named_columns);
		if (table->grid->origins != NULL)
			table->name_count = table->grid->origin_count;
		table->names = format_column_names(
			&table->header.names, table->name_count, table->grid->origins);
	}
	return table->names[column];
}

FormatTable *
grid_open_table(Grid *grid, const FormatOptions *options, FormatTable found)
{
	GridTable *table = palloc(sizeof(GridTable));
	GridHeader header = grid_find_table(grid, options, &found.notes);

	for (int i = 0; i < header.names.count; i++)
	{
		if (header.names.cells[i].length > FORMAT_MAX_NAME_BYTES)
			file_note(
				&found.notes, NOTE_WARNING,
				psprintf(
					"the name of column %d was cut at the limit of %d bytes; set header_line if it is no name",
					i + 1, FORMAT_MAX_NAME_BYTES));
	}
	found.header_line = header.row.line;
	found.first_line = header.first_line;
	found.rows.start = start_rows;
	found.rows.next = next_row;
	found.rows.end = end_rows;
	found.rows.column_name = column_name;
	found.rows.named_columns = row_used_cells(&header.names);
	*table = (GridTable){
		.table = found, .grid = grid, .options = options, .header = header};
	return &table->table;
}
