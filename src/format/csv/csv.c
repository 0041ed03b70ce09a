/*
 * csv.c
 *		A CSV file as a table.
 */
#include "postgres.h"

#include "format/csv/csv.h"
#include "format/csv/dialect.h"

typedef struct CsvGrid
{
	Grid grid;
	const FileInput *input;
	CsvDialect dialect;
} CsvGrid;

static void *
start_scan(const Grid *grid, GridMode mode)
{
	const CsvGrid *csv = (const CsvGrid *) grid;

	return csv_reader_start(csv->input, &csv->dialect, mode);
}

static const CellRow *
next_row(void *scan)
{
	return csv_read_row(scan);
}

static void
end_scan(void *scan)
{
	csv_reader_end(scan);
}

FormatTable *
csv_open_table(const FileInput *input, const FormatOptions *options)
{
	FormatTable found = format_table("csv");
	CsvDialect dialect = csv_detect_dialect(input, options, &found.notes);
	CsvGrid *csv = palloc(sizeof(CsvGrid));

	*csv = (CsvGrid){
		{start_scan, next_row, end_scan, dialect.width}, input, dialect};
	found.encoding = dialect.encoding;
	found.delimiter = (uint8) dialect.delimiter;
	found.quote = (uint8) dialect.quote;
	found.escape = (uint8) dialect.escape;

	/* Spreadsheets turn to semicolons where the comma is the decimal mark. */
	found.rows.decimal_commas = dialect.delimiter == ';';
	return grid_open_table(&csv->grid, options, found);
}
