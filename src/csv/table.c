/*
 * table.c
 *		The rows of a file that are data: not its titles, header, comments,
 *		totals or footnotes.
 *
 * A total or a footnote is known by having no data below it.  So a row that
 * looks like one is held back, and is data after all if data follows.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "csv/table.h"
#include "csv/value.h"

#define MAX_FOOTER_ROWS 64
#define MAX_FOOTNOTE_BYTES 4096

static const char *const total_words[] = {
	"total", "total:", "totals",	"grand total", "sum",
	"summe", "gesamt", "insgesamt", "totale",	   "totaal"};

/* Rows that share a flaw. */
typedef struct Flawed
{
	int64 count;
	int64 first_line;
} Flawed;

struct CsvTable
{
	CsvReader *reader;
	const CsvHeader *header;
	const CsvOptions *options;
	int least_cells; /* of a row that is not ragged */
	int most_cells;

	int64 row_count;
	bool has_lone_cells; /* some row of data has just one value */

	CsvRow held[MAX_FOOTER_ROWS];
	int held_count;
	int released;
	const CsvRow *waiting; /* the data that follows the held rows */

	Flawed ragged;
	Flawed mended;
	Flawed swallowing;
	Flawed headers;
	Flawed comments;
};

static void
count_flaw(Flawed *flawed, const CsvRow *row)
{
	if (flawed->count++ == 0)
		flawed->first_line = row->line;
}

/* A word such as "Total", then numbers and nothing else. */
static bool
is_total(const CsvRow *row)
{
	int first = 0;

	while (row->cells[first].length == 0)
		first++;
	if (!csv_is_letter(row->cells[first].text[0]) ||
		!csv_is_among(row->cells[first].text, total_words,
					  lengthof(total_words)))
		return false;
	for (int i = first + 1; i < row->count; i++)
	{
		if (!csv_is_null(row->cells[i], NULL) &&
			csv_kind_of(row->cells[i]) != CSV_NUMBER)
			return false;
	}
	return true;
}

/* Is the row's only value such as "Source: ONS", or a sentence set apart? */
static bool
is_footnote(const CsvTable *table, const CsvRow *row)
{
	CsvCell cell = row->cells[0];

	if (table->least_cells < 2 || table->has_lone_cells || cell.length == 0 ||
		cell.length > MAX_FOOTNOTE_BYTES || csv_kind_of(cell) != CSV_TEXT)
		return false;
	return table->held_count > 0 || strstr(cell.text, ": ") != NULL ||
		   cell.text[cell.length - 1] == ':' ||
		   (row->after_gap &&
			strchr(cell.text, ' ') != strrchr(cell.text, ' '));
}

static bool
may_be_footer(const CsvTable *table, const CsvRow *row)
{
	return table->options->last_line == CSV_GUESS && table->row_count > 1 &&
		   table->held_count < MAX_FOOTER_ROWS &&
		   (row->filled > 1 ? is_total(row) : is_footnote(table, row));
}

/* The next row that is data, a total or a footnote; or NULL. */
static const CsvRow *
read_body_row(CsvTable *table)
{
	const CsvRow *header = &table->header->row;
	int last_line = table->options->last_line;
	const CsvRow *row;

	while ((row = csv_read_row(table->reader)) != NULL &&
		   (last_line == CSV_GUESS || row->line <= last_line))
	{
		CHECK_FOR_INTERRUPTS();
		if (row->mended && row->line >= header->line)
			count_flaw(&table->mended, row);
		if (row->swallows && table->options->quote == CSV_GUESS)
			count_flaw(&table->swallowing, row);
		if (row->line < table->header->first_line)
			continue;

		/* Files that were joined, or printed in pages, repeat the header. */
		if (header->filled > 1 && csv_same_row(row, header))
			count_flaw(&table->headers, row);
		else if (row->count == 1 && table->least_cells > 1 &&
				 row->cells[0].text[0] == '#')
			count_flaw(&table->comments, row);
		else
			return row;
	}
	return NULL;
}

static const CsvRow *
accept_row(CsvTable *table, const CsvRow *row)
{
	if (row->count < table->least_cells ||
		csv_used_cells(row) > table->most_cells)
		count_flaw(&table->ragged, row);
	table->row_count++;
	return row;
}

static void
drop_held_rows(CsvTable *table)
{
	while (table->held_count > 0)
		pfree(table->held[--table->held_count].cells);
	table->released = 0;
}

CsvTable *
csv_table_start(const CsvInput *input, const CsvDialect *dialect,
				const CsvHeader *header, const CsvOptions *options)
{
	CsvTable *table = palloc0(sizeof(CsvTable));
	bool named = header->row.count > 0;

	table->reader = csv_reader_start(input, dialect, CSV_READ_FILE);
	table->header = header;
	table->options = options;
	table->least_cells = named ? csv_used_cells(&header->row) : dialect->width;
	table->most_cells = named ? header->row.count : dialect->width;
	return table;
}

const CsvRow *
csv_table_next(CsvTable *table)
{
	const CsvRow *row = table->waiting;

	if (row == NULL)
	{
		while ((row = read_body_row(table)) != NULL &&
			   may_be_footer(table, row))
			table->held[table->held_count++] = csv_copy_row(row);
		if (row == NULL)
			return NULL;
		table->has_lone_cells |= row->filled == 1;
	}
	if (table->released < table->held_count)
	{
		table->waiting = row;
		return accept_row(table, &table->held[table->released++]);
	}
	drop_held_rows(table);
	table->waiting = NULL;
	return accept_row(table, row);
}

static void
note_flaw(CsvNotes *notes, CsvNoteKind kind, const Flawed *flawed,
		  const char *what)
{
	long long line = flawed->first_line;

	if (flawed->count == 1)
		csv_note(notes, kind, psprintf("line %lld: %s", line, what));
	else if (flawed->count > 1)
		csv_note(notes, kind,
				 psprintf("line %lld and %lld more: %s", line,
						  (long long) (flawed->count - 1), what));
}

void
csv_table_note(const CsvTable *table, CsvNotes *notes)
{
	Flawed footer = {table->held_count, table->held[0].line};

	note_flaw(
		notes, CSV_WARNING, &table->mended,
		"a stray quote was read as text; check the row, or set quote and escape");
	note_flaw(
		notes, CSV_WARNING, &table->swallowing,
		"a quoted cell holds what look like whole rows; set quote, to '' if its quotes are stray");
	note_flaw(
		notes, CSV_WARNING, &table->ragged,
		"the row has more or fewer cells than the table has columns, and was read from the left; check it, or set delimiter, header_line or last_line");
	note_flaw(notes, CSV_NOTICE, &table->headers,
			  "a repeat of the header was left out");
	note_flaw(notes, CSV_NOTICE, &table->comments, "a comment was left out");
	note_flaw(
		notes, CSV_NOTICE, &footer,
		"a total or a footnote was left out; set last_line if it is data");
}

void
csv_table_end(CsvTable *table)
{
	drop_held_rows(table);
	csv_reader_end(table->reader);
	pfree(table);
}
