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
#include "utils/memutils.h"

#include "profile/intake.h"
#include "profile/profiler.h"
#include "profile/reading.h"

/* Rows before the first review. */
#ifndef FUZZING_BUILD_MODE_UNSAFE_FOR_PRODUCTION
#define FIRST_REVIEW 256
#else
#define FIRST_REVIEW 2
#endif

/*
 * The sizes fit maintenance_work_mem unless a file has thousands of columns.
 */
#define LEAST_MEMORY_LIMIT (256 * 1024 * 1024)
#define ROWS_BETWEEN_CHECKS 16

typedef struct Profiler
{
	RowSource *source;
	CellTable *table;
	CellIntake intake;

	/* Columns that have room; at least table->column_count. */
	int capacity;
} Profiler;

/* Makes sure of `count` columns. */
static void
add_columns(Profiler *profiler, int count)
{
	CellTable *table = profiler->table;
	const CellOptions *options = profiler->intake.options;

	if (count > profiler->capacity)
	{
		profiler->capacity = Max(count, profiler->capacity * 2);
		table->columns =
			repalloc(table->columns, profiler->capacity * sizeof(CellColumn));
	}
	while (table->column_count < count)
	{
		char *name = profiler->source->column_name(profiler->source,
												   table->column_count);

		table->columns[table->column_count++] = (CellColumn){
			.name = name,
			.as_text = cell_is_listed(name, &options->text_columns),
			.reading.from_numbers =
				cell_is_listed(name, &options->date_columns)};
	}
}

/* More columns may leave each less memory. */
static void
review_plan(Profiler *profiler)
{
	const CellOptions *options = profiler->intake.options;
	const CellTable *table = profiler->table;
	SummaryPlan *plan = &profiler->intake.plan;

	if (options->for_catalog)
		*plan = summary_plan(options->size, options->max_size,
							 table->column_count);
	else
		*plan = (SummaryPlan){.size = options->size,
							  .max_size = options->max_size};
	for (int i = 0; i < table->column_count; i++)
	{
		if (table->columns[i].summary != NULL)
			summary_shrink(table->columns[i].summary, plan);
	}
}

static void
review_readings(Profiler *profiler)
{
	CellTable *table = profiler->table;
	CellReading *readings = palloc(table->column_count * sizeof(CellReading));

	review_plan(profiler);
	cell_choose_readings(table->columns, table->column_count,
						 profiler->source->decimal_commas,
						 profiler->intake.options, readings);
	for (int i = 0; i < table->column_count; i++)
		cell_column_adopt(&table->columns[i], readings[i], table->row_count);
	pfree(readings);
}

static void
check_memory(const Profiler *profiler)
{
	int64 limit = Max((int64) maintenance_work_mem * 1024, LEAST_MEMORY_LIMIT);

	if ((int64) MemoryContextMemAllocated(profiler->intake.summaries, false) >
		limit)
		ereport(
			ERROR,
			(errcode(ERRCODE_CONFIGURATION_LIMIT_EXCEEDED),
			 errmsg(
				 "signatures of %d columns need more than the limit of %lld MB",
				 profiler->table->column_count, (long long) (limit >> 20)),
			 errhint(
				 "Lower size and max_size, or raise maintenance_work_mem above that limit.")));
}

static void
read_all_rows(Profiler *profiler, FileNotes *notes)
{
	CellTable *table = profiler->table;
	RowSource *source = profiler->source;
	int64 next_review = FIRST_REVIEW;
	const CellRow *row;

	source->start(source);
	while ((row = source->next(source)) != NULL)
	{
		if (row->count > table->column_count)
			add_columns(profiler, row_used_cells(row));
		intake_row(table->columns, row, &profiler->intake);
		if (table->row_count % ROWS_BETWEEN_CHECKS == 0)
			check_memory(profiler);
		if (++table->row_count == next_review)
		{
			intake_settle(table->columns, table->column_count,
						  &profiler->intake);
			review_readings(profiler);
			intake_speed_up(table->columns, table->column_count,
							table->row_count, &profiler->intake);
			next_review *= 2;
		}
	}
	source->end(source, notes);
	intake_settle(table->columns, table->column_count, &profiler->intake);
	add_columns(profiler, source->named_columns);
}

/* False if there are none. */
static bool
read_missed_rows(Profiler *profiler)
{
	CellTable *table = profiler->table;
	RowSource *source = profiler->source;
	int64 most_missed = 0;
	const CellRow *row;

	for (int i = 0; i < table->column_count; i++)
		most_missed = Max(most_missed, table->columns[i].missed_rows);
	if (most_missed == 0)
		return false;

	source->start(source);
	for (int64 done = 0;
		 done < most_missed && (row = source->next(source)) != NULL; done++)
	{
		for (int i = 0; i < row_place_count(row); i++)
		{
			int column = row_place(row, i);

			if (row->cells[column].length > 0 &&
				column < table->column_count &&
				done < table->columns[column].missed_rows)
				cell_column_take(&table->columns[column], row->cells[column],
								 0, &profiler->intake);
		}
		check_memory(profiler);
	}
	source->end(source, NULL);
	for (int i = 0; i < table->column_count; i++)
		table->columns[i].missed_rows = 0;
	return true;
}

/* A misspelt name would leave its column to be guessed, unnoticed. */
static void
note_unknown_columns(CellTable *table, const char *option,
					 const CellWords *list, FileNotes *notes)
{
	for (int i = 0; i < list->count; i++)
	{
		int column = 0;

		CHECK_FOR_INTERRUPTS();
		while (column < table->column_count &&
			   strcmp(table->columns[column].name, list->words[i]) != 0)
			column++;
		if (column == table->column_count)
			file_note(notes, NOTE_NOTICE,
					  psprintf("%s names \"%s\", which is not a column",
							   option, list->words[i]));
	}
}

CellTable *
profile_rows(RowSource *source, const CellOptions *options, FileNotes *notes)
{
	CellTable *table = palloc0(sizeof(CellTable));
	Profiler profiler = {
		.source = source, .table = table, .intake.options = options};

	table->columns = palloc(0);
	initStringInfo(&profiler.intake.scratch);
	profiler.intake.summaries = AllocSetContextCreate(
		CurrentMemoryContext, "lshensemble summaries", ALLOCSET_DEFAULT_SIZES);
	add_columns(&profiler, source->named_columns);
	review_plan(&profiler);
	read_all_rows(&profiler, notes);

	/*
	 * Some notes rest on the missed rows.  So can a column's spellings, which
	 * change its reading at most once.
	 */
	do
		review_readings(&profiler);
	while (read_missed_rows(&profiler));

	note_unknown_columns(table, "text_columns", &options->text_columns, notes);
	note_unknown_columns(table, "date_columns", &options->date_columns, notes);
	return table;
}
