/*
 * profiler.c
 *		From rows of text to a signature for each column.
 *
 * How to read a column depends on all of its cells, and none is kept.  So each
 * is sketched by the reading that its cells have suggested so far, and the
 * readings are reviewed whenever the number of rows has doubled.  A column
 * whose reading changes starts afresh from there.  The rows that it has missed
 * are read again at the end, and as a rule they are few.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "profile/profiler.h"
#include "profile/reading.h"

/* Rows before the first review. */
#ifndef FUZZING_BUILD_MODE_UNSAFE_FOR_PRODUCTION
#define FIRST_REVIEW 256
#else
#define FIRST_REVIEW 2
#endif

typedef struct Sketcher
{
	RowSource *source;
	const CellOptions *options;
	CellTable *sketch;
	StringInfoData scratch;

	/* Columns that have room; at least sketch->column_count. */
	int capacity;
} Sketcher;

/* Makes sure of `count` columns. */
static void
add_columns(Sketcher *sketcher, int count)
{
	CellTable *sketch = sketcher->sketch;
	const CellOptions *options = sketcher->options;

	if (count > sketcher->capacity)
	{
		sketcher->capacity = Max(count, sketcher->capacity * 2);
		sketch->columns =
			repalloc(sketch->columns, sketcher->capacity * sizeof(CellColumn));
	}
	while (sketch->column_count < count)
	{
		char *name = sketcher->source->column_name(sketcher->source,
												   sketch->column_count);

		sketch->columns[sketch->column_count++] = (CellColumn){
			.name = name,
			.as_text = cell_is_listed(name, &options->text_columns),
			.as_date = cell_is_listed(name, &options->date_columns)};
	}
}

/* Only the first reading of a cell counts towards its column's profile. */
static inline void
take_cell(Sketcher *sketcher, CellColumn *column, Cell cell, bool first_time)
{
	const CellOptions *options = sketcher->options;
	CellValue value;

	if (cell_is_null(cell, options->null_values))
	{
		cell_column_observe_null(column, cell);
		return;
	}
	cell_parse_value(cell, cell_earliest_year(options), &value);
	if (column->as_date)
		cell_take_for_date(&value);
	if (first_time)
		cell_column_observe(column, cell, &value);
	cell_column_add(column, cell, &value, options, &sketcher->scratch);
}

static void
review_readings(Sketcher *sketcher)
{
	CellTable *sketch = sketcher->sketch;
	CellReading *readings = palloc(sketch->column_count * sizeof(CellReading));

	cell_choose_readings(sketch->columns, sketch->column_count,
						 sketcher->source->decimal_commas, sketcher->options,
						 readings);
	for (int i = 0; i < sketch->column_count; i++)
		cell_column_adopt(&sketch->columns[i], readings[i], sketch->row_count);
	pfree(readings);
}

static void
read_all_rows(Sketcher *sketcher, FileNotes *notes)
{
	CellTable *sketch = sketcher->sketch;
	RowSource *source = sketcher->source;
	int64 next_review = FIRST_REVIEW;
	const CellRow *row;

	source->start(source);
	while ((row = source->next(source)) != NULL)
	{
		int count = row_used_cells(row);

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
	source->end(source, notes);
}

static void
read_missed_rows(Sketcher *sketcher)
{
	CellTable *sketch = sketcher->sketch;
	RowSource *source = sketcher->source;
	int64 most_missed = 0;
	const CellRow *row;

	for (int i = 0; i < sketch->column_count; i++)
		most_missed = Max(most_missed, sketch->columns[i].missed_rows);
	if (most_missed == 0)
		return;

	source->start(source);
	for (int64 done = 0;
		 done < most_missed && (row = source->next(source)) != NULL; done++)
	{
		for (int i = 0; i < Min(row->count, sketch->column_count); i++)
		{
			if (done < sketch->columns[i].missed_rows)
				take_cell(sketcher, &sketch->columns[i], row->cells[i], false);
		}
	}
	source->end(source, NULL);
}

/* A misspelt name would leave its column to be guessed, unnoticed. */
static void
note_unknown_columns(CellTable *sketch, const char *option,
					 const CellWords *list, FileNotes *notes)
{
	for (int i = 0; i < list->count; i++)
	{
		int column = 0;

		CHECK_FOR_INTERRUPTS();
		while (column < sketch->column_count &&
			   strcmp(sketch->columns[column].name, list->words[i]) != 0)
			column++;
		if (column == sketch->column_count)
			file_note(notes, NOTE_NOTICE,
					  psprintf("%s names \"%s\", which is not a column",
							   option, list->words[i]));
	}
}

CellTable *
profile_rows(RowSource *source, const CellOptions *options, FileNotes *notes)
{
	CellTable *sketch = palloc0(sizeof(CellTable));
	Sketcher sketcher = {
		.source = source, .options = options, .sketch = sketch};

	sketch->columns = palloc(0);
	initStringInfo(&sketcher.scratch);
	add_columns(&sketcher, source->named_columns);

	read_all_rows(&sketcher, notes);
	review_readings(&sketcher);
	read_missed_rows(&sketcher);

	/* No reading changes now, but some notes rest on the missed rows. */
	review_readings(&sketcher);

	note_unknown_columns(sketch, "text_columns", &options->text_columns,
						 notes);
	note_unknown_columns(sketch, "date_columns", &options->date_columns,
						 notes);
	return sketch;
}
