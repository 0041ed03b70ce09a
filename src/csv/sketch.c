/*
 * sketch.c
 *		From a CSV file's bytes to a signature for each column.
 *
 * How to read a column depends on all of its cells, and none is kept.  So each
 * is sketched by the reading that its cells have suggested so far, and the
 * readings are reviewed whenever the number of rows has doubled.  A column
 * whose reading changes starts afresh from there.  The rows that it has missed
 * are read again at the end, and as a rule they are few.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "csv/dialect.h"
#include "csv/names.h"
#include "csv/reading.h"
#include "csv/sketch.h"
#include "csv/table.h"

/* Rows before the first review. */
#ifndef FUZZING_BUILD_MODE_UNSAFE_FOR_PRODUCTION
#define FIRST_REVIEW 256
#else
#define FIRST_REVIEW 2
#endif

typedef struct Sketcher
{
	const CsvInput *input;
	const CsvOptions *options;
	CsvSketch *sketch;
	StringInfoData scratch;

	/* Columns that have room, and names; at least sketch->column_count. */
	int capacity;
} Sketcher;

/* Makes sure of `count` columns. */
static void
add_columns(Sketcher *sketcher, int count)
{
	CsvSketch *sketch = sketcher->sketch;
	const CsvOptions *options = sketcher->options;
	int capacity = Max(count, sketcher->capacity * 2);
	char **names;

	sketch->column_count = Max(sketch->column_count, count);
	if (count <= sketcher->capacity)
		return;

	names = csv_column_names(&sketch->header.row, capacity);
	sketch->columns = repalloc(sketch->columns, capacity * sizeof(CsvColumn));
	for (int i = sketcher->capacity; i < capacity; i++)
		sketch->columns[i] = (CsvColumn){
			.name = names[i],
			.as_text = csv_is_listed(names[i], &options->text_columns),
			.as_date = csv_is_listed(names[i], &options->date_columns)};
	sketcher->capacity = capacity;
}

/* Only the first reading of a cell counts towards its column's profile. */
static inline void
take_cell(Sketcher *sketcher, CsvColumn *column, CsvCell cell, bool first_time)
{
	const CsvOptions *options = sketcher->options;
	CsvValue value;

	if (csv_is_null(cell, options->null_values))
	{
		csv_column_profile_null(column, cell);
		return;
	}
	csv_parse_value(cell, csv_earliest_year(options), &value);
	if (column->as_date)
		csv_take_for_date(&value);
	if (first_time)
		csv_column_profile(column, cell, &value);
	csv_column_add(column, cell, &value, options, &sketcher->scratch);
}

static void
review_readings(Sketcher *sketcher)
{
	CsvSketch *sketch = sketcher->sketch;
	CsvReading *readings = palloc(sketch->column_count * sizeof(CsvReading));

	csv_choose_readings(sketch->columns, sketch->column_count,
						sketch->dialect.delimiter, sketcher->options,
						readings);
	for (int i = 0; i < sketch->column_count; i++)
		csv_column_adopt(&sketch->columns[i], readings[i], sketch->row_count);
	pfree(readings);
}

static void
read_all_rows(Sketcher *sketcher)
{
	CsvSketch *sketch = sketcher->sketch;
	CsvTable *table = csv_table_start(sketcher->input, &sketch->dialect,
									  &sketch->header, sketcher->options);
	int64 next_review = FIRST_REVIEW;
	const CsvRow *row;

	while ((row = csv_table_next(table)) != NULL)
	{
		int count = csv_used_cells(row);

		if (count > sketch->column_count)
			add_columns(sketcher, count);
		for (int i = 0; i < count; i++)
			take_cell(sketcher, &sketch->columns[i], row->cells[i], true);
		if (++sketch->row_count == next_review)
		{
			review_readings(sketcher);
			next_review *= 2;
		}
	}
	csv_table_note(table, &sketch->notes);
	csv_table_end(table);
}

static void
read_missed_rows(Sketcher *sketcher)
{
	CsvSketch *sketch = sketcher->sketch;
	CsvTable *table = csv_table_start(sketcher->input, &sketch->dialect,
									  &sketch->header, sketcher->options);
	int64 most_missed = 0;
	const CsvRow *row;

	for (int i = 0; i < sketch->column_count; i++)
		most_missed = Max(most_missed, sketch->columns[i].missed_rows);
	for (int64 done = 0;
		 done < most_missed && (row = csv_table_next(table)) != NULL; done++)
	{
		for (int i = 0; i < Min(row->count, sketch->column_count); i++)
		{
			if (done < sketch->columns[i].missed_rows)
				take_cell(sketcher, &sketch->columns[i], row->cells[i], false);
		}
	}
	csv_table_end(table);
}

/* A misspelt name would leave its column to be guessed, unnoticed. */
static void
note_unknown_columns(CsvSketch *sketch, const char *option,
					 const CsvWords *list)
{
	for (int i = 0; i < list->count; i++)
	{
		int column = 0;

		CHECK_FOR_INTERRUPTS();
		while (column < sketch->column_count &&
			   strcmp(sketch->columns[column].name, list->words[i]) != 0)
			column++;
		if (column == sketch->column_count)
			csv_note(&sketch->notes, CSV_NOTICE,
					 psprintf("%s names \"%s\", which is not a column", option,
							  list->words[i]));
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
	Sketcher sketcher = {.input = input, .options = options, .sketch = sketch};

	sketch->columns = palloc(0);
	initStringInfo(&sketcher.scratch);
	add_columns(&sketcher, csv_used_cells(&sketch->header.row));

	read_all_rows(&sketcher);
	review_readings(&sketcher);
	read_missed_rows(&sketcher);

	/* No reading changes now, but some notes rest on the missed rows. */
	review_readings(&sketcher);

	note_unknown_columns(sketch, "text_columns", &options->text_columns);
	note_unknown_columns(sketch, "date_columns", &options->date_columns);
	return sketch;
}
