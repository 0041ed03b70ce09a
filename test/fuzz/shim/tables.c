/*
 * tables.c
 *		What must hold of every table that a format gives.
 */
#include "postgres.h"

#include "mb/pg_wchar.h"

#include "profile/profiler.h"
#include "signature/hash.h"
#include "tables.h"

/* Each takes a pass over the table. */
#define CHECKED_COLUMNS 4

FormatOptions
usual_options(void)
{
	return (FormatOptions){.encoding = OPTION_GUESS,
						   .delimiter = OPTION_GUESS,
						   .quote = OPTION_GUESS,
						   .escape = OPTION_GUESS,
						   .header_line = OPTION_GUESS,
						   .first_line = OPTION_GUESS,
						   .last_line = OPTION_GUESS,
						   .cells = {.date_order = OPTION_GUESS,
									 .decimal_mark = OPTION_GUESS,
									 .earliest_year = OPTION_GUESS,
									 .for_catalog = true,
									 .size = SIGNATURE_MIN_SIZE}};
}

static void
require(bool condition, const char *complaint)
{
	if (!condition)
		elog(ERROR, "%s", complaint);
}

static void
check_text(const char *text)
{
	int length = (int) strlen(text);

	require(length > 0 &&
				pg_encoding_verifymbstr(PG_UTF8, text, length) == length,
			"a name or a note is empty, or not UTF-8");
}

static void
check_notes(const FileNotes *notes)
{
	for (const FileNote *note = notes->first; note != NULL; note = note->next)
		check_text(note->text);
}

static void
check_column(const CellTable *cells, int index)
{
	const CellColumn *column = &cells->columns[index];
	const Summary *summary = column->summary;

	check_text(column->name);
	check_notes(&column->notes);
	for (int i = Max(0, index - 16); i < index; i++)
		require(strcmp(cells->columns[i].name, column->name) != 0,
				"two columns have one name");
	require(summary == NULL || summary->counts.numbers == 0 ||
				strtod(number_bound_text(&summary->least), NULL) <=
					strtod(number_bound_text(&summary->greatest), NULL),
			"the range is upside down");
}

/* Trimming only takes away, and a row counts its filled cells rightly. */
static void
check_row(const CellRow *row)
{
	int filled = 0;

	for (int i = 0; i < row_place_count(row); i++)
	{
		Cell written = row->written[row_place(row, i)];
		Cell cell = row->cells[row_place(row, i)];

		if (written.length > 0)
			check_text(written.text);
		require((int) strlen(written.text) == written.length &&
					cell.length <= written.length,
				"a cell as written has the wrong length");
		filled += cell.length > 0;
	}
	require(filled == row->filled, "the filled cells are miscounted");
}

/* Takes the column's canonical texts again. */
static void
check_values(RowSource *source, const CellTable *cells, int index,
			 const CellOptions *options)
{
	const CellColumn *column = &cells->columns[index];
	const Signature *kept = column->summary != NULL
								? builder_finish(column->summary->exact)
								: NULL;
	StringInfoData scratch;
	const CellRow *row;
	int64 rows = 0;
	int64 values = 0;

	initStringInfo(&scratch);
	source->start(source);
	for (; (row = source->next(source)) != NULL; rows++)
	{
		Cell cell = index < row->count
						? cell_canonical(row->cells[index], &column->reading,
										 options, &scratch)
						: cell_of(NULL, 0);
		uint64 hash;

		if (index == 0)
			check_row(row);
		if (cell.length == 0)
			continue;
		check_text(cell.text);
		require((int) strlen(cell.text) == cell.length,
				"a value does not end at its length");
		hash = signature_hash(cell.text, cell.length);
		require(kept != NULL && (hash >= kept->theta ||
								 signature_count_below(kept, hash + 1) >
									 signature_count_below(kept, hash)),
				"a value that is read was not sketched");
		values++;
	}
	source->end(source, NULL);
	require(rows == cells->row_count &&
				values == (kept != NULL ? column->summary->counts.values : 0),
			"a row or a value was lost, or counted twice");
}

void
check_table(FormatTable *table, const CellOptions *options)
{
	const CellTable *cells =
		profile_rows(&table->rows, options, &table->notes);

	check_notes(&table->notes);
	for (int i = 0; i < cells->column_count; i++)
		check_column(cells, i);
	for (int i = 0; i < Min(cells->column_count, CHECKED_COLUMNS); i++)
		check_values(&table->rows, cells, i, options);
}

static bool
wants_all(const char *name, void *argument)
{
	return true;
}

void
check_file(const FormatPart *file, const FormatOptions *options)
{
	FormatContent *content = format_open(file, options, wants_all, NULL);

	check_text(file->name);
	if (content->table != NULL)
		check_table(content->table, &options->cells);
	for (int i = 0; i < content->part_count; i++)
		check_file(&content->parts[i], options);
	format_close(content);
}

void
check_bytes(FileInput input)
{
	FormatOptions options = usual_options();
	FormatPart file = format_file("a", input);

	check_file(&file, &options);
}

void
check_book(FormatBook *book)
{
	FormatOptions options = usual_options();

	if (book == NULL)
		return;
	for (int i = 0; i < book->count; i++)
		check_table(book->open_table(book, i, &options), &options.cells);
	book->close(book);
}
