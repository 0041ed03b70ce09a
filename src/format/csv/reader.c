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

#include "file/decoder.h"
#include "format/csv/plain.h"
#include "format/csv/reader.h"
#include "format/memory.h"

/* Bounds on the work of mending a row. */
#define MEND_QUOTES 32
#define MEND_LINES 32

/* Room beyond the usual width, which a plain line is split into. */
#define SPARE_CELLS 64

/*
 * A quote that is open for so long is stray, if a whole row follows its line.
 */
#define SUSPECT_CELL_BYTES (16 * MEGABYTE)

#define HINT_OPEN_QUOTE                                                       \
	"Look there for a quote that is never closed, or set delimiter and quote."

/* Bytes that UTF-8 never has. */
#define UNUSED_BYTE 0xFE  /* the quote, for a parser that is to see none */
#define HIDDEN_QUOTE 0xFF /* a quote that the parser is to take as text */

struct CsvReader
{
	CsvDialect dialect;
	GridMode mode;
	FileDecoder *decoder;
	struct csv_parser parser;

	/* Decoded text.  Its cursor is where the next row starts. */
	StringInfoData text;
	int64 line; /* at the cursor */
	int64 rows_read;
	int64 bytes_read;
	StringInfoData unescaped;
	GridFlaw blank_rows;
	GridFlaw decorations;

	/* The row being parsed. */
	CellRow row;
	int capacity; /* of row.written and `trimmed` */
	Cell *trimmed;
	StringInfoData cell_texts;
	StringInfoData trimmed_texts;
	bool skips_spaces; /* around cells, so as to find quotes behind them */
	bool objected;	   /* libcsv did, to a quote */
	bool complete;
	bool too_wide;
	int parsed_bytes;
	int parsed_lines;
};

/*
 * The length, with its LF, CRLF or CR, of the line that starts `offset` bytes
 * past the cursor; 0 if the file ends there.  May move the text.
 */
static int
line_length(CsvReader *reader, int offset)
{
	StringInfo text = &reader->text;
	int end = offset;

	for (;;)
	{
		char *row = text->data + text->cursor;
		int available = text->len - text->cursor;

		end += (int) strcspn(row + end, "\r\n");
		if (row[end] == '\n' || end + 1 < available)
			return end + 1 + (row[end] == '\r' && row[end + 1] == '\n') -
				   offset;
		if (available > FORMAT_MAX_ROW_BYTES)
			format_refuse_long_row(reader->line, HINT_OPEN_QUOTE);

		if (text->cursor > 0)
			memmove(text->data, row, available + 1);
		text->len = available;
		text->cursor = 0;
		if (!file_decode_more(reader->decoder, text))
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
		row->written = repalloc(row->written, reader->capacity * sizeof(Cell));
		reader->trimmed =
			repalloc(reader->trimmed, reader->capacity * sizeof(Cell));
	}
	row->written[row->count++] = cell_of(NULL, (int) length);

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
			/* A line has its end, so an escape is never its last byte. */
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

static int
is_never_space(unsigned char byte pg_attribute_unused())
{
	return false;
}

/*
 * Parses the row that starts `offset` bytes past the cursor, and consumes
 * nothing.  False if libcsv objects, or if a quote is still open at the end of
 * the file, of `max_lines` lines, or of `max_bytes` bytes.
 */
static bool
parse_row_within(CsvReader *reader, int offset, bool strict, char quote,
				 int max_lines, size_t max_bytes)
{
	csv_set_opts(&reader->parser, CSV_REPALL_NL | (strict ? CSV_STRICT : 0));
	csv_set_quote(&reader->parser,
				  quote != CSV_NO_CHARACTER ? quote : UNUSED_BYTE);
	csv_set_space_func(&reader->parser,
					   reader->skips_spaces ? NULL : is_never_space);
	reader->cell_texts.len = reader->row.count = 0;
	reader->parsed_bytes = reader->parsed_lines = 0;
	reader->complete = reader->too_wide = reader->objected = false;

	while (reader->parsed_lines < max_lines &&
		   reader->parser.entry_pos <= max_bytes)
	{
		int start = offset + reader->parsed_bytes;
		int length = line_length(reader, start);

		if (length == 0)
			break;
		reader->objected = !parse_line(
			reader, reader->text.data + reader->text.cursor + start, length);
		if (reader->objected)
			break;
		reader->parsed_bytes += length;
		reader->parsed_lines++;
		if (reader->complete)
			return true;
	}
	csv_fini(&reader->parser, NULL, NULL, NULL);
	return false;
}

static bool
parse_row(CsvReader *reader, int offset, bool strict, char quote,
		  int max_lines)
{
	return parse_row_within(reader, offset, strict, quote, max_lines,
							SUSPECT_CELL_BYTES);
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

/* Does a cell of the line at the cursor have spaces outside its quotes? */
static bool
has_padded_quote(CsvReader *reader)
{
	int length = line_length(reader, 0);
	const char *line = reader->text.data + reader->text.cursor;
	char delimiter = reader->dialect.delimiter;
	char quote = reader->dialect.quote;

	for (int start = 0, end; start < length; start = end + 1)
	{
		char before = (char) (start > 0 ? line[start - 1] : delimiter);

		for (end = start; line[end] != delimiter &&
						  (line[end] == ' ' || line[end] == '\t');)
			end++;
		if (end > start &&
			(before == delimiter
				 ? line[end] == quote
				 : before == quote && (line[end] == delimiter ||
									   strchr("\r\n", line[end]) != NULL)))
			return true;
	}
	return false;
}

/* Parses a row whose quotes all enclose cells, be it with spaces around. */
static bool
parse_strictly(CsvReader *reader)
{
	char quote = reader->dialect.quote;

	reader->skips_spaces = false;
	if (parse_row(reader, 0, true, quote, PG_INT32_MAX))
		return true;
	reader->skips_spaces = reader->objected;
	if (reader->objected && parse_row(reader, 0, true, quote, PG_INT32_MAX))
		return true;

	/* Ordinary rows follow a stray quote.  Else the cell is really long. */
	if (reader->mode != GRID_ALL ||
		reader->parsed_bytes <= SUSPECT_CELL_BYTES ||
		(parse_row(reader, line_length(reader, 0), true, quote, 1) &&
		 reader->row.count > 1 && reader->row.count == reader->dialect.width))
		return false;
	if (!parse_row_within(reader, 0, true, quote, PG_INT32_MAX,
						  FORMAT_MAX_ROW_BYTES))
		ereport(ERROR,
				(errcode(ERRCODE_BAD_COPY_FILE_FORMAT),
				 errmsg("quote at line %lld is not closed",
						(long long) reader->line),
				 errhint("If the file is whole, set delimiter and quote.")));
	return true;
}

/*
 * Parses a row that is not strict CSV.  Readings of one line come first, so
 * that a stray quote does not swallow the rows below it.
 */
static void
mend_row(CsvReader *reader)
{
	char quote = reader->dialect.quote;

	reader->skips_spaces = has_padded_quote(reader);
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
		if (text[i] != '\n' && (text[i] != '\r' || text[i + 1] == '\n'))
			cells += text[i] == dialect->delimiter;
		else if (cells != dialect->width)
			return false;
		else
			cells = 1;
	}
	return true;
}

/* Consumes a row of so many bytes and lines, whose cells are as written. */
static inline void
consume_row(CsvReader *reader, int bytes, int lines)
{
	CellRow *row = &reader->row;
	Cell *cells = row->written;
	int count = row->count;
	int filled = 0;
	bool plain = lines == 1;

	for (const Cell *next = cells; next < cells + count; next++)
	{
		Cell cell = *next;

		if (unlikely(cell_may_be_padded(cell)))
			plain = false;
		cell.text[cell.length] = '\0';
		filled += cell.length > 0;
	}
	row->cells = plain ? cells : reader->trimmed;
	reader->trimmed_texts.len = 0;
	for (int i = 0; !plain && i < count; i++)
	{
		row->cells[i] =
			cell_trim(cells[i], lines > 1, &reader->trimmed_texts, bytes);
		filled -= cells[i].length > 0 && row->cells[i].length == 0;
	}
	row->filled = filled;
	row->line = reader->line;
	reader->text.cursor += bytes;
	reader->bytes_read += bytes;
	reader->line += lines;
}

/* Consumes the row just parsed. */
static void
finish_row(CsvReader *reader)
{
	CellRow *row = &reader->row;
	char *text = reader->cell_texts.data;

	if (reader->mode == GRID_ALL && reader->too_wide)
		format_refuse_wide_row(reader->line);
	row->swallows = swallows_rows(reader);
	for (int i = 0; i < row->count; i++)
	{
		row->written[i].text = text;
		text += row->written[i].length + 1;
	}
	consume_row(reader, reader->parsed_bytes, reader->parsed_lines);
}

/* Consumes the next row if it is plain, as nearly all are, without a copy. */
static bool
read_plain_row(CsvReader *reader)
{
	StringInfo text = &reader->text;
	int length =
		csv_split_plain_line(text->data + text->cursor, text->data + text->len,
							 &reader->dialect, &reader->row, reader->capacity);

	if (length == 0)
		return false;
	reader->row.swallows = false;
	consume_row(reader, length, 1);
	return true;
}

/* False at the end of the file. */
static bool
read_any_row(CsvReader *reader)
{
	if (!parse_strictly(reader))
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
	reader->capacity = Min(dialect->width + SPARE_CELLS, FORMAT_MAX_COLUMNS);
	reader->row.written = palloc(reader->capacity * sizeof(Cell));
	reader->trimmed = palloc(reader->capacity * sizeof(Cell));
	initStringInfo(&reader->trimmed_texts);
	initStringInfo(&reader->text);
	initStringInfo(&reader->unescaped);
	initStringInfo(&reader->cell_texts);
	reader->decoder = file_decoder_start(input, dialect->encoding);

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

	row->after_rule = false;
	for (row->after_gap = false;; row->after_gap = true)
	{
		row->irregular = row->mended = false;
		if (!read_plain_row(reader) && !read_any_row(reader))
			return NULL;
		if (row->filled > 0 && !is_decoration(row))
			break;
		row->after_rule = row->filled > 0 && row->cells[0].text[0] != '`';
		if (row->filled > 0)
			grid_count_flaw(&reader->decorations, row->line);
		else if (row->count > 0 ||
				 (reader->dialect.width == 1 && reader->rows_read > 0))
			grid_count_flaw(&reader->blank_rows, row->line);
	}
	reader->rows_read++;
	return row;
}

void
csv_reader_end(CsvReader *reader, FileNotes *notes)
{
	if (notes != NULL)
	{
		grid_note_flaw(notes, NOTE_NOTICE, &reader->blank_rows,
					   "a row of blank cells was left out");
		grid_note_flaw(notes, NOTE_NOTICE, &reader->decorations,
					   "a rule was left out");
	}
	csv_free(&reader->parser);
	file_decoder_end(reader->decoder);
	pfree(reader->text.data);
	pfree(reader->unescaped.data);
	pfree(reader->cell_texts.data);
	pfree(reader->trimmed_texts.data);
	pfree(reader->trimmed);
	pfree(reader->row.written);
	pfree(reader);
}
