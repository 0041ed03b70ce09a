/*
 * csv.c
 *		Fuzzes the reading of CSV files, from detection to signatures.
 *
 * An input is a file.  If its first byte is "!", the next two choose options.
 */
#include "postgres.h"

#include "file/encoding.h"
#include "format/csv/csv.h"
#include "profile/profiler.h"
#include "shim/fuzz.h"

#define OPTION_BYTES 3

/*
 * Stands in for the server's conversions, which need its catalogs: Latin-1,
 * stopping as they do at a zero or an unassigned byte.
 */
int
file_convert(int from pg_attribute_unused(), int to pg_attribute_unused(),
			 const char *bytes, int length, StringInfo text)
{
	int used = 0;

	for (; used < length && bytes[used] != '\0' && bytes[used] != '\x81';
		 used++)
	{
		unsigned char utf8[MAX_MULTIBYTE_CHAR_LEN];

		unicode_to_utf8((uint8) bytes[used], utf8);
		appendBinaryStringInfo(text, (char *) utf8, pg_utf_mblen(utf8));
	}
	return used;
}

static FormatOptions
choose_options(int bits)
{
	static const int encodings[] = {
		OPTION_GUESS, PG_UTF8, FILE_ENCODING_UTF16BE, FILE_ENCODING_UTF32LE};
	static const int delimiters[] = {OPTION_GUESS, ',', ' ', '\t'};
	static const int quotes[] = {OPTION_GUESS, '\'', CSV_NO_CHARACTER, '"'};
	static const char *const words[] = {"a", "column_2"};
	static const CellWords list = {lengthof(words), words};

	return (FormatOptions){
		.encoding = encodings[bits & 3],
		.delimiter = delimiters[bits >> 2 & 3],
		.quote = quotes[bits >> 4 & 3],
		.escape = bits & 1 << 6 ? '\\' : OPTION_GUESS,
		.header_line = (bits >> 7 & 3) - 1,
		.first_line = bits & 1 << 9 ? 3 : OPTION_GUESS,
		.last_line = bits & 1 << 9 ? 9 : OPTION_GUESS,
		.cells.date_order = (bits >> 10 & 3) - 1,
		.cells.decimal_mark = bits & 1 << 12 ? MARK_COMMA : OPTION_GUESS,
		.cells.earliest_year = bits & 1 << 13 ? 9900 : OPTION_GUESS,
		.cells.null_values = bits & 1 << 14 ? &list : NULL,
		.cells.text_columns = bits & 1 << 14 ? list : (CellWords){0},
		.cells.date_columns = bits & 1 << 13 ? list : (CellWords){0},
		.cells.normalize = bits & 1 << 15,
		.cells.size = SIGNATURE_MIN_SIZE,
		.cells.max_size = SIGNATURE_MIN_SIZE};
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
check_column(const CellTable *sketch, int index, const FormatOptions *options)
{
	const CellColumn *column = &sketch->columns[index];
	const CellRange *range = &column->range;
	uint32 hashes =
		column->builder != NULL ? builder_finish(column->builder)->count : 0;

	check_text(column->name);
	check_notes(&column->notes);
	for (int i = Max(0, index - 16); i < index; i++)
		require(strcmp(sketch->columns[i].name, column->name) != 0,
				"two columns have one name");
	require(hashes <= column->value_count &&
				column->value_count <= column->evidence.values &&
				column->evidence.values <= sketch->row_count,
			"a value was counted twice");
	require(column->value_count == column->evidence.values ||
				options->cells.normalize,
			"a value was lost");
	require(range->least.text.len == 0 ||
				strtod(range->least.text.data, NULL) <=
					strtod(range->greatest.text.data, NULL),
			"the range is upside down");
}

void
fuzz_one(const uint8 *data, size_t size)
{
	size_t skip = size >= OPTION_BYTES && data[0] == '!' ? OPTION_BYTES : 0;
	FormatOptions options =
		choose_options(skip > 0 ? data[1] | data[2] << 8 : 0);
	FileInput input =
		file_from_memory((const char *) data + skip, (int64) (size - skip));
	FormatTable *table = csv_open_table(&input, &options);
	const CellTable *sketch =
		profile_rows(&table->rows, &options.cells, &table->notes);

	check_notes(&table->notes);
	for (int i = 0; i < sketch->column_count; i++)
		check_column(sketch, i, &options);
}
