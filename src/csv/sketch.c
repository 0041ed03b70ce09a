/*
 * sketch.c
 *		From a CSV file's bytes to a signature for each column.
 *
 * How to read a column depends on all of its cells, and none is kept.  So the
 * first rows suggest a reading, and one pass both sketches by it and tests it.
 * Only if the rest of the file overturns a reading is there a second pass, for
 * that column.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "csv/dialect.h"
#include "csv/names.h"
#include "csv/sketch.h"

static const char *const total_words[] = {
	"total", "total:", "totals",	"grand total", "sum",
	"summe", "gesamt", "insgesamt", "totale",	   "totaal"};

/* Rows that share a flaw. */
typedef struct Flawed
{
	int64 count;
	int64 first_line;
} Flawed;

typedef struct Sketcher
{
	const CsvInput *input;
	const CsvOptions *options;
	CsvSketch *sketch;
	StringInfoData scratch;

	/* Columns that have room, and names; at least sketch->column_count. */
	int capacity;

	/* What the current pass does. */
	bool profiling;
	bool *sketching; /* for each column */

	/* What it has met. */
	Flawed ragged;
	Flawed mended;
	Flawed headers;
	Flawed comments;
	int64 total_line;
} Sketcher;

static void
count_flaw(Flawed *flawed, const CsvRow *row)
{
	if (flawed->count++ == 0)
		flawed->first_line = row->line;
}

static bool
is_listed(const char *name, const CsvWords *list)
{
	for (int i = 0; i < list->count; i++)
	{
		if (strcmp(list->words[i], name) == 0)
			return true;
	}
	return false;
}

/* Makes sure of `count` columns.  New ones start out as text. */
static void
add_columns(Sketcher *sketcher, int count)
{
	CsvSketch *sketch = sketcher->sketch;
	int capacity = Max(count, sketcher->capacity * 2);
	char **names;

	sketch->column_count = Max(sketch->column_count, count);
	if (count <= sketcher->capacity)
		return;

	names = csv_column_names(&sketch->header.row, capacity);
	sketch->columns = repalloc(sketch->columns, capacity * sizeof(CsvColumn));
	sketcher->sketching =
		repalloc(sketcher->sketching, capacity * sizeof(bool));
	for (int i = sketcher->capacity; i < capacity; i++)
	{
		sketch->columns[i] = (CsvColumn){
			.name = names[i],
			.as_text = is_listed(names[i], &sketcher->options->text_columns)};
		sketcher->sketching[i] = true;
	}
	sketcher->capacity = capacity;
}

/* Cells up to the last that is not blank. */
static int
used_cells(const CsvRow *row)
{
	int count = row->count;

	while (count > 0 && row->cells[count - 1].length == 0)
		count--;
	return count;
}

/* A word such as "Total", then numbers and nothing else. */
static bool
is_total(const CsvRow *row)
{
	int first = 0;

	while (row->cells[first].length == 0)
		first++;
	if (row->filled < 2 || !csv_is_letter(row->cells[first].text[0]) ||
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

static void
take_cells(Sketcher *sketcher, const CsvRow *row)
{
	const CsvOptions *options = sketcher->options;
	int earliest_year = csv_earliest_year(options);
	int count = used_cells(row);

	add_columns(sketcher, count);
	for (int i = 0; i < count; i++)
	{
		CsvColumn *column = &sketcher->sketch->columns[i];
		CsvCell cell = row->cells[i];
		CsvValue value;

		if (!sketcher->profiling && !sketcher->sketching[i])
			continue;
		if (csv_is_null(cell, options->null_values))
		{
			csv_column_profile_null(column, cell);
			continue;
		}
		csv_parse_value(cell, earliest_year, &value);
		if (sketcher->profiling)
			csv_column_profile(column, cell, &value);
		if (sketcher->sketching[i])
			csv_column_add(column, cell, &value, options, &sketcher->scratch);
	}
}

static void
read_rows(Sketcher *sketcher, CsvReadMode mode)
{
	CsvSketch *sketch = sketcher->sketch;
	const CsvRow *header = &sketch->header.row;
	int width = header->count > 0 ? header->count : sketch->dialect.width;
	int least = header->count > 0 ? used_cells(header) : width;
	int last_line = sketcher->options->last_line;
	CsvReader *reader =
		csv_reader_start(sketcher->input, &sketch->dialect, mode);
	const CsvRow *row;

	sketcher->ragged = sketcher->mended = (Flawed){0};
	sketcher->headers = sketcher->comments = (Flawed){0};
	sketcher->total_line = sketch->row_count = 0;
	while ((row = csv_read_row(reader)) != NULL &&
		   (last_line == CSV_GUESS || row->line <= last_line))
	{
		CHECK_FOR_INTERRUPTS();
		if (row->mended && row->line >= header->line)
			count_flaw(&sketcher->mended, row);
		if (row->line < sketch->header.first_line)
			continue;

		/* Files that were joined, or printed in pages, repeat the header. */
		if (header->filled > 1 && csv_same_row(row, header))
			count_flaw(&sketcher->headers, row);
		else if (row->count == 1 && least > 1 && row->cells[0].text[0] == '#')
			count_flaw(&sketcher->comments, row);
		else if (last_line == CSV_GUESS && sketch->row_count > 1 &&
				 is_total(row) && csv_reader_at_end(reader))
			sketcher->total_line = row->line;
		else
		{
			if (row->count < least || used_cells(row) > width)
				count_flaw(&sketcher->ragged, row);
			take_cells(sketcher, row);
			sketch->row_count++;
		}
	}
	csv_reader_end(reader);
}

/* Marks for sketching the columns whose reading changes.  True if any does. */
static bool
revise_readings(Sketcher *sketcher)
{
	CsvSketch *sketch = sketcher->sketch;
	CsvReading *readings = palloc(sketch->column_count * sizeof(CsvReading));
	bool changed = false;

	csv_choose_readings(sketch->columns, sketch->column_count,
						sketch->dialect.delimiter, sketcher->options,
						readings);
	for (int i = 0; i < sketch->column_count; i++)
	{
		CsvColumn *column = &sketch->columns[i];
		bool convention_matters =
			column->profile.marks.cells + column->profile.orders.cells > 0;

		sketcher->sketching[i] =
			readings[i].kind != column->reading.kind ||
			(readings[i].convention != column->reading.convention &&
			 convention_matters);
		if (sketcher->sketching[i])
			csv_column_restart(column, readings[i]);
		changed |= sketcher->sketching[i];
	}
	pfree(readings);
	return changed;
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

static void
note_rows(const Sketcher *sketcher)
{
	CsvNotes *notes = &sketcher->sketch->notes;
	Flawed total = {sketcher->total_line > 0, sketcher->total_line};

	note_flaw(
		notes, CSV_DOUBT, &sketcher->mended,
		"a stray quote was read as text; check the row, or set quote and escape");
	note_flaw(
		notes, CSV_DOUBT, &sketcher->ragged,
		"the row has more or fewer cells than the table has columns, and was read from the left; check it, or set delimiter, header_line or last_line");
	note_flaw(notes, CSV_REMARK, &sketcher->headers,
			  "a repeat of the header was left out");
	note_flaw(notes, CSV_REMARK, &sketcher->comments,
			  "a comment was left out");
	note_flaw(notes, CSV_REMARK, &total,
			  "a row of totals was left out; set last_line if it is data");
}

/* A misspelt name would leave its column to be guessed, unnoticed. */
static void
note_unknown_columns(CsvSketch *sketch, const CsvWords *text_columns)
{
	for (int i = 0; i < text_columns->count; i++)
	{
		int column = 0;

		CHECK_FOR_INTERRUPTS();
		while (column < sketch->column_count &&
			   strcmp(sketch->columns[column].name, text_columns->words[i]) !=
				   0)
			column++;
		if (column == sketch->column_count)
			csv_note(
				&sketch->notes, CSV_REMARK,
				psprintf("text_columns names \"%s\", which is not a column",
						 text_columns->words[i]));
	}
}

CsvSketch *
csv_inspect(const CsvInput *input, const CsvOptions *options)
{
	CsvSketch *sketch = palloc0(sizeof(CsvSketch));

	sketch->dialect = csv_detect_dialect(input, options, &sketch->notes);
	sketch->header =
		csv_detect_header(input, &sketch->dialect, options, &sketch->notes);
	return sketch;
}

CsvSketch *
csv_sketch(const CsvInput *input, const CsvOptions *options)
{
	CsvSketch *sketch = csv_inspect(input, options);
	Sketcher sketcher = {.input = input,
						 .options = options,
						 .sketch = sketch,
						 .sketching = palloc(0),
						 .profiling = true};

	sketch->columns = palloc(0);
	initStringInfo(&sketcher.scratch);
	add_columns(&sketcher, used_cells(&sketch->header.row));

	read_rows(&sketcher, CSV_READ_SAMPLE);
	revise_readings(&sketcher);
	for (int i = 0; i < sketch->column_count; i++)
	{
		CsvColumn *column = &sketch->columns[i];

		column->profile = (CsvProfile){0};
		csv_column_restart(column, column->reading);
		sketcher.sketching[i] = true;
	}

	read_rows(&sketcher, CSV_READ_FILE);
	if (revise_readings(&sketcher))
	{
		sketcher.profiling = false;
		read_rows(&sketcher, CSV_READ_FILE);

		/* No reading changes now, but some notes rest on the new values. */
		revise_readings(&sketcher);
	}

	note_rows(&sketcher);
	note_unknown_columns(sketch, &options->text_columns);
	return sketch;
}
