/*
 * csv.c
 *		Fuzzes the reading of CSV files, from detection to signatures.
 *
 * An input is a file.  If its first byte is "!", the next two choose options.
 */
#include "postgres.h"

#include "file/encoding.h"
#include "profile/column.h"
#include "shim/fuzz.h"
#include "shim/tables.h"

#define OPTION_BYTES 3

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

void
fuzz_one(const uint8 *data, size_t size)
{
	size_t skip = size >= OPTION_BYTES && data[0] == '!' ? OPTION_BYTES : 0;
	FormatOptions options =
		choose_options(skip > 0 ? data[1] | data[2] << 8 : 0);
	FileInput input =
		file_from_memory((const char *) data + skip, (int64) (size - skip));

	check_table(format_open_csv(&input, &options), &options.cells);
}
