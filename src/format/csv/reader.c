/*
 * reader.c
 *		A CSV file as a stream of rows.
 *
 * A plain line is split where it lies, and libcsv parses the rest.  COPY's
 * reader cannot: it wants a table of known width, and stops at a ragged row, a
 * stray quote or a mixed line end.
 *
 * What libcsv lacks is added here.  It has no backslash escapes, line numbers
 * or limits, and after a quote that is never closed it takes the following
 * rows for one cell.  So each row is parsed strictly first, and one that fails
 * is parsed again in the ways that might mend it, until one fits the table.
 */
#include "postgres.h"

#include <csv.h>

#include "miscadmin.h"
#include "port/pg_bitutils.h"

#include "file/encoding.h"
#include "format/csv/reader.h"
#include "format/memory.h"

/* Bounds on the work of mending a row. */
#define MEND_QUOTES 32
#define MEND_LINES 32

/* Bytes that UTF-8 never has. */
#define UNUSED_BYTE 0xFE  /* the quote, for a parser that is to see none */
#define HIDDEN_QUOTE 0xFF /* a quote that the parser is to take as text */

struct CsvReader
{
	CsvDialect dialect;
	GridMode mode;
	FileDecoder decoder;
	struct csv_parser parser;

	/* Decoded text.  Its cursor is where the next row starts. */
	StringInfoData text;
	int64 line; /* at the cursor */
	int64 rows_read;
	int64 bytes_read;
	StringInfoData unescaped;

	/* The row being parsed. */
	CellRow row;
	int capacity; /* of row.cells */
	StringInfoData cell_texts;
	bool complete;
	bool too_wide;
	int parsed_bytes;
	int parsed_lines;
};

static void
refuse_size(const CsvReader *reader, const char *what, int limit)
{
	ereport(
		ERROR,
		(errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
		 errmsg("%s at line %lld is longer than the limit of %d MB", what,
				(long long) reader->line, limit / MEGABYTE),
		 errhint(
			 "Look there for a quote that is never closed, or set delimiter and quote.")));
}

/*
 * The length, with its "\n", of the line that starts `offset` bytes past the
 * cursor; 0 if the file ends there.  May move the text.
 */
static int
line_length(CsvReader *reader, int offset)
{
	StringInfo text = &reader->text;
	int searched = offset;

	for (;;)
	{
		char *row = text->data + text->cursor;
		int available = text->len - text->cursor;
		char *end = memchr(row + searched, '\n', available - searched);

		if (end != NULL)
			return (int) (end - row) + 1 - offset;
		if (available > FORMAT_MAX_ROW_BYTES)
			refuse_size(reader, "row", FORMAT_MAX_ROW_BYTES);

		searched = available;
		if (text->cursor > 0)
			memmove(text->data, row, available + 1);
		text->len = available;
		text->cursor = 0;
		if (!file_decode_more(&reader->decoder, text))
		{
			if (available == offset)
				return 0;
			appendStringInfoChar(text, '\n');
		}
	}
}

static void
on_cell(void *bytes, size_t length, void *argument)
{
	CsvReader *reader = argument;
	CellRow *row = &reader->row;
	StringInfo texts = &reader->cell_texts;

	if (unlikely(row->count == reader->capacity))
	{
		if (row->count == FORMAT_MAX_COLUMNS)
		{
			reader->too_wide = true;
			return;
		}
		reader->capacity = Min(reader->capacity * 2, FORMAT_MAX_COLUMNS);
		row->cells = repalloc(row->cells, reader->capacity * sizeof(Cell));
	}
	row->cells[row->count++] = cell_of(NULL, (int) length);

	/* The buffer may yet move; finish_row() points the cells into it. */
	if (unlikely(texts->len + (int) length + 1 >= texts->maxlen))
		enlargeStringInfo(texts, (int) length + 1);
	memcpy(texts->data + texts->len, bytes, length);
	texts->len += (int) length + 1;
}

static void
on_row_end(int terminator pg_attribute_unused(), void *argument)
{
	((CsvReader *) argument)->complete = true;
}

/* Gives libcsv a line, its escaped quotes doubled.  False if it objects. */
static bool
parse_line(CsvReader *reader, const char *line, int length)
{
	char escape = reader->dialect.escape;
	char quote = reader->dialect.quote;

	if (escape != quote && memchr(line, escape, length) != NULL)
	{
		StringInfo copy = &reader->unescaped;

		resetStringInfo(copy);
		for (int i = 0; i < length; i++)
		{
			/* A line ends in "\n", so an escape is never its last byte. */
			if (line[i] == escape && line[i + 1] == quote)
				appendStringInfoChar(copy, line[++i]);
			else if (line[i] == escape && line[i + 1] == escape)
				i++;
			appendStringInfoChar(copy, line[i]);
		}
		line = copy->data;
		length = copy->len;
	}
	return csv_parse(&reader->parser, line, length, on_cell, on_row_end,
					 reader) == (size_t) length;
}

/*
 * Parses the row that starts `offset` bytes past the cursor, and consumes
 * nothing.  False if libcsv objects, or if a quote is still open at the end of
 * the file, of `max_lines` lines, or of the longest cell.
 */
static bool
parse_row(CsvReader *reader, int offset, bool strict, char quote,
		  int max_lines)
{
	csv_set_opts(&reader->parser, CSV_REPALL_NL | (strict ? CSV_STRICT : 0));
	csv_set_quote(&reader->parser,
				  quote != CSV_NO_CHARACTER ? quote : UNUSED_BYTE);
	reader->cell_texts.len = reader->row.count = 0;
	reader->parsed_bytes = reader->parsed_lines = 0;
	reader->complete = reader->too_wide = false;

	while (reader->parsed_lines < max_lines &&
		   reader->parser.entry_pos <= FORMAT_MAX_CELL_BYTES)
	{
		int start = offset + reader->parsed_bytes;
		int length = line_length(reader, start);

		if (length == 0 ||
			!parse_line(reader,
						reader->text.data + reader->text.cursor + start,
						length))
			break;
		reader->parsed_bytes += length;
		reader->parsed_lines++;
		if (reader->complete)
			return true;
	}
	csv_fini(&reader->parser, NULL, NULL, NULL);
	return false;
}

/* Can the row at the cursor be parsed leniently, to the table's width? */
static bool
parses_to_width(CsvReader *reader, int max_lines)
{
	CHECK_FOR_INTERRUPTS();
	return parse_row(reader, 0, false, reader->dialect.quote, max_lines) &&
		   (reader->dialect.width == 0 ||
			reader->row.count == reader->dialect.width);
}

/* The first rows, which chose the dialect, may have had no quote to escape. */
static bool
parses_with_backslashes(CsvReader *reader)
{
	CsvDialect *dialect = &reader->dialect;
	char escape = dialect->escape;
	bool fits;

	if (reader->mode != GRID_ALL || escape != dialect->quote)
		return false;
	dialect->escape = '\\';
	fits = parse_row(reader, 0, true, dialect->quote, MEND_LINES) &&
		   reader->row.count == dialect->width;
	dialect->escape = escape;
	return fits;
}

/* Tries the line with each quote that opens a cell taken, in turn, as text. */
static bool
parses_without_a_quote(CsvReader *reader)
{
	const CsvDialect *dialect = &reader->dialect;
	int length = line_length(reader, 0);
	char *line = reader->text.data + reader->text.cursor;
	bool starts_cell = true;
	int tries = 0;

	for (int i = 0; i < length && tries < MEND_QUOTES; i++)
	{
		if (starts_cell && line[i] == dialect->quote)
		{
			bool fits;

			line[i] = (char) HIDDEN_QUOTE;
			fits = parses_to_width(reader, 1);
			line[i] = dialect->quote;
			if (fits)
			{
				for (int j = 0; j < reader->cell_texts.len; j++)
				{
					if (reader->cell_texts.data[j] == (char) HIDDEN_QUOTE)
						reader->cell_texts.data[j] = dialect->quote;
				}
				return true;
			}
			tries++;
		}
		starts_cell =
			line[i] == dialect->delimiter || (starts_cell && line[i] == ' ');
	}
	return false;
}

/*
 * Having failed on a quote left open for longer than any cell, tells a stray
 * quote, which ordinary rows follow, from a cell that is really too long.
 */
static void
refuse_endless_cell(CsvReader *reader)
{
	if (reader->mode == GRID_ALL &&
		reader->parsed_bytes > FORMAT_MAX_CELL_BYTES &&
		!(parse_row(reader, line_length(reader, 0), true,
					reader->dialect.quote, 1) &&
		  reader->row.count > 1 && reader->row.count == reader->dialect.width))
		refuse_size(reader, "cell", FORMAT_MAX_CELL_BYTES);
}

/*
 * Parses a row that is not strict CSV.  Readings of one line come first, so
 * that a stray quote does not swallow the rows below it.
 */
static void
mend_row(CsvReader *reader)
{
	char quote = reader->dialect.quote;

	refuse_endless_cell(reader);
	reader->row.irregular = true;

	/* A quote inside a cell, as in 5" pipe, leaves no doubt. */
	if (parses_with_backslashes(reader) || parses_to_width(reader, 1))
		return;

	reader->row.mended = true;
	if (!parses_without_a_quote(reader) &&
		!parses_to_width(reader, MEND_LINES) &&
		!parse_row(reader, 0, false, quote, 1))
		parse_row(reader, 0, false, CSV_NO_CHARACTER, 1);
}

/*
 * Two stray quotes make a valid cell of all that lies between them.  Has each
 * line of the row just parsed the delimiters of a whole row?  With a single
 * delimiter that is mere chance.
 */
static bool
swallows_rows(const CsvReader *reader)
{
	const CsvDialect *dialect = &reader->dialect;
	const char *text = reader->text.data + reader->text.cursor;
	int cells = 1;

	if (reader->parsed_lines == 1 || dialect->width <= 2)
		return false;
	for (int i = 0; i < reader->parsed_bytes; i++)
	{
		if (text[i] != '\n')
			cells += text[i] == dialect->delimiter;
		else if (cells != dialect->width)
			return false;
		else
			cells = 1;
	}
	return true;
}

/* Consumes the row just parsed. */
static void
finish_row(CsvReader *reader)
{
	CellRow *row = &reader->row;
	char *text = reader->cell_texts.data;
	bool limited = reader->mode == GRID_ALL;

	if (limited && reader->too_wide)
		ereport(
			ERROR,
			(errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
			 errmsg("row at line %lld has more than the limit of %d columns",
					(long long) reader->line, FORMAT_MAX_COLUMNS),
			 errhint("Split or transpose the table, or set delimiter.")));

	row->line = reader->line;
	row->swallows = swallows_rows(reader);
	row->filled = 0;
	for (int i = 0; i < row->count; i++)
	{
		Cell *cell = &row->cells[i];

		if (limited && cell->length > FORMAT_MAX_CELL_BYTES)
			refuse_size(reader, "cell", FORMAT_MAX_CELL_BYTES);
		cell->text = text;
		text += cell->length + 1;
		cell_trim(cell);
		row->filled += cell->length > 0;
	}

	reader->text.cursor += reader->parsed_bytes;
	reader->bytes_read += reader->parsed_bytes;
	reader->line += reader->parsed_lines;
}

/*
 * The first of either byte.  The text has one, and eight bytes of room after.
 */
static inline char *
find_either(char *next, char first, char second)
{
	for (;; next += sizeof(uint64))
	{
		uint64 a = ascii_word_at(next) ^ EACH_BYTE * (uint8) first;
		uint64 b = ascii_word_at(next) ^ EACH_BYTE * (uint8) second;
		uint64 found = (((a - EACH_BYTE) & ~a) | ((b - EACH_BYTE) & ~b)) &
					   ASCII_HIGH_BITS;

		if (found != 0)
			return next + pg_rightmost_one_pos64(found) / BITS_PER_BYTE;
	}
}

/*
 * Finds the cells of a line in which any quotes enclose whole cells and no
 * quote.  False for any other line.
 */
static bool
split_plain_line(CsvReader *reader, char *next, const char *end)
{
	char delimiter = reader->dialect.delimiter;
	char quote = reader->dialect.quote;
	const char *next_quote =
		quote != CSV_NO_CHARACTER ? memchr(next, quote, end - next) : NULL;
	Cell *cells = reader->row.cells;

	for (int count = 0; count < reader->capacity; next++)
	{
		char *start = next;

		if (next == next_quote)
		{
			next = find_either(next + 1, quote, '\n');
			if (*next != quote || (next[1] != delimiter && next[1] != '\n'))
				return false;
			cells[count++] = cell_of(start + 1, (int) (next - start) - 1);
			next++;
			next_quote = next[0] == delimiter && next[1] == quote
							 ? next + 1
							 : memchr(next, quote, end - next);
		}
		else
		{
			next = find_either(next, delimiter, '\n');
			if (next_quote != NULL && next_quote < next)
				return false;
			cells[count++] = cell_of(start, (int) (next - start));
		}
		if (*next == '\n')
		{
			reader->row.count = count;
			return true;
		}
	}
	return false;
}

/* Consumes the next row if it is plain, as nearly all are, without a copy. */
static bool
read_plain_row(CsvReader *reader)
{
	const CsvDialect *dialect = &reader->dialect;
	StringInfo text = &reader->text;
	CellRow *row = &reader->row;
	int length = line_length(reader, 0);
	char *line = text->data + text->cursor;

	if (length == 0 || length > FORMAT_MAX_CELL_BYTES ||
		text->cursor + length + (int) sizeof(uint64) > text->len ||
		(dialect->escape != dialect->quote &&
		 memchr(line, dialect->escape, length) != NULL) ||
		!split_plain_line(reader, line, line + length))
		return false;

	row->line = reader->line++;
	row->swallows = false;
	row->filled = 0;
	for (int i = 0; i < row->count; i++)
	{
		cell_trim(&row->cells[i]);
		row->filled += row->cells[i].length > 0;
	}
	text->cursor += length;
	reader->bytes_read += length;
	return true;
}

/* False at the end of the file. */
static bool
read_any_row(CsvReader *reader)
{
	if (!parse_row(reader, 0, true, reader->dialect.quote, PG_INT32_MAX))
	{
		if (line_length(reader, 0) == 0)
			return false;
		mend_row(reader);
	}
	finish_row(reader);
	return true;
}

/* A code fence or a rule, in a table copied from Markdown or a terminal. */
static bool
is_decoration(const CellRow *row)
{
	if (row->count == 1 && strncmp(row->cells[0].text, "```", 3) == 0)
		return true;
	for (int i = 0; i < row->count; i++)
	{
		const char *text = row->cells[i].text;

		if (*text != '\0' &&
			((*text != '-' && *text != ':') ||
			 text[strspn(text, "-+:")] != '\0' || strstr(text, "---") == NULL))
			return false;
	}
	return true;
}

CsvReader *
csv_reader_start(const FileInput *input, const CsvDialect *dialect,
				 GridMode mode)
{
	CsvReader *reader = palloc0(sizeof(CsvReader));

	reader->dialect = *dialect;
	reader->mode = mode;
	reader->capacity = 16;
	reader->row.cells = palloc(reader->capacity * sizeof(Cell));
	initStringInfo(&reader->text);
	initStringInfo(&reader->unescaped);
	initStringInfo(&reader->cell_texts);
	file_decoder_start(&reader->decoder, input, dialect->encoding);

	/* With palloc, an error that jumps out of libcsv leaks nothing. */
	csv_init(&reader->parser, 0);
	csv_set_realloc_func(&reader->parser, format_realloc);
	csv_set_free_func(&reader->parser, pfree);
	csv_set_blk_size(&reader->parser, FILE_CHUNK_BYTES);
	csv_set_delim(&reader->parser, dialect->delimiter);

	for (reader->line = 1; reader->line <= dialect->skip_lines; reader->line++)
	{
		int length = line_length(reader, 0);

		if (length == 0)
			break;
		reader->text.cursor += length;
	}
	return reader;
}

/* The next row that is not blank, good until the next call; or NULL. */
const CellRow *
csv_read_row(CsvReader *reader)
{
	CellRow *row = &reader->row;

	if (reader->mode == GRID_SAMPLE &&
		grid_sample_is_full(reader->rows_read, reader->bytes_read))
		return NULL;

	for (row->after_gap = false;; row->after_gap = true)
	{
		row->irregular = row->mended = false;
		if (!read_plain_row(reader) && !read_any_row(reader))
			return NULL;
		if (row->filled > 0 && !is_decoration(row))
			break;
	}
	reader->rows_read++;
	return row;
}

void
csv_reader_end(CsvReader *reader)
{
	csv_free(&reader->parser);
	file_decoder_end(&reader->decoder);
	pfree(reader->text.data);
	pfree(reader->unescaped.data);
	pfree(reader->cell_texts.data);
	pfree(reader->row.cells);
	pfree(reader);
}
