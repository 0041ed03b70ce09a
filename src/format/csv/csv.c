/*
 * csv.c
 *		A CSV file as a table.
 */
#include "postgres.h"

#include "format/csv/csv.h"
#include "format/csv/dialect.h"
#include "format/csv/impostor.h"
#include "format/grid/table.h"

typedef struct CsvGrid
{
	Grid grid;
	const FileText *text;
	const FormatOptions *options;
	CsvDialect dialect;
} CsvGrid;

static void
survey(Grid *grid, int64 skip_lines, FileNotes *notes)
{
	CsvGrid *csv = (CsvGrid *) grid;

	csv->dialect =
		csv_detect_dialect(csv->text, skip_lines, csv->options, notes);
	grid->width = csv->dialect.width;
}

static void *
start_scan(const Grid *grid, GridMode mode)
{
	const CsvGrid *csv = (const CsvGrid *) grid;

	return csv_reader_start(csv->text->input, &csv->dialect, mode);
}

static const CellRow *
next_row(void *scan)
{
	return csv_read_row(scan);
}

static void
end_scan(void *scan, FileNotes *notes)
{
	csv_reader_end(scan, notes);
}

FormatTable *
csv_open_table(const FileText *text, const FormatOptions *options)
{
	CsvGrid *csv = palloc0(sizeof(CsvGrid));
	FormatTable found = format_table("csv");
	FormatTable *table;

	csv_refuse_text_formats(&text->head);

	/* Whoever names the delimiter gets the benefit of the doubt. */
	if (options->delimiter == OPTION_GUESS)
		csv_refuse_unlikely_text(&text->head);

	csv->grid = (Grid){.survey = survey,
					   .start = start_scan,
					   .next = next_row,
					   .end = end_scan};
	csv->text = text;
	csv->options = options;
	found.notes = text->notes;
	table = grid_open_table(&csv->grid, options, found);

	table->encoding = text->encoding;
	table->delimiter = (uint8) csv->dialect.delimiter;
	table->quote = (uint8) csv->dialect.quote;
	table->escape = (uint8) csv->dialect.escape;

	/* Spreadsheets turn to semicolons where the comma is the decimal mark. */
	table->rows.decimal_commas = table->delimiter == ';';
	return table;
}
