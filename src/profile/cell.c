/*
 * cell.c
 *		The text of one cell: its padding, its accents, and whether it is
 *		a value at all.
 */
#include "postgres.h"

#include <utf8proc.h>

#include "mb/pg_wchar.h"

#include "profile/cell.h"

/* Bytes of a cell that a message shows. */
#define EXCERPT_BYTES 40

/* Marks in a row that Unicode's stream-safe format allows. */
#define MAX_MARKS 30

/* What statistics packages, databases and spreadsheets write for no value. */
static const char *const usual_markers[] = {"NA",
											"N/A",
											"n/a",
											"N/a",
											"n.a.",
											"<NA>",
											"NULL",
											"null",
											"(null)",
											"\\N",
											"NaN",
											"nan",
											"NaT",
											"-",
											"--",
											"\u2013",
											"\u2014",
											".",
											"..",
											"...",
											":",
											"#N/A",
											"#NV",
											"#REF!",
											"#DIV/0!",
											"#VALUE!",
											"#NAME?",
											"#NUM!",
											"#NULL!",
											"#WERT!",
											"#BEZUG!",
											"#SPILL!",
											"#CALC!",
											"#FIELD!",
											"#BLOCKED!",
											"#CONNECT!",
											"#BUSY!",
											"#UNKNOWN!",
											"#PYTHON!",
											"#EXTERNAL!",
											"#GETTING_DATA",
											"#ERROR!"};

bool
cell_is_usual_marker(Cell cell)
{
	char first = cell.text[0];

	for (size_t i = 0; i < lengthof(usual_markers); i++)
	{
		if (usual_markers[i][0] == first &&
			strcmp(usual_markers[i], cell.text) == 0)
			return true;
	}
	return false;
}

/* Is the text one of the caller's words, exactly? */
bool
cell_is_listed(const char *text, const CellWords *list)
{
	for (int i = 0; i < list->count; i++)
	{
		if (strcmp(list->words[i], text) == 0)
			return true;
	}
	return false;
}

/* Is the text one of the words, in either case? */
bool
cell_is_among(const char *text, const char *const *words, int count)
{
	for (int i = 0; i < count; i++)
	{
		if ((words[i][0] | 0x20) == (text[0] | 0x20) &&
			pg_strcasecmp(words[i], text) == 0)
			return true;
	}
	return false;
}

/*
 * The bytes of the blank or invisible character that starts the text, or 0.
 * A byte order mark is one: joining files leaves them in the middle.
 */
int
cell_space_length(const char *text)
{
	const unsigned char *bytes = (const unsigned char *) text;
	pg_wchar c;

	if (!IS_HIGHBIT_SET(*bytes))
		return *bytes != '\0' && *bytes <= ' ';
	c = utf8_to_unicode(bytes);
	if (c == 0x00A0 || (c >= 0x2000 && c <= 0x200B) || c == 0x202F ||
		c == 0x3000 || c == 0xFEFF)
		return pg_utf_mblen(bytes);
	return 0;
}

static void
trim_spaces(Cell *cell)
{
	char *end = cell->text + cell->length;
	int space;

	while (cell->text < end && (space = cell_space_length(cell->text)) > 0)
		cell->text += space;
	while (end > cell->text)
	{
		char *last = end - 1;

		while ((*last & 0xC0) == 0x80)
			last--;
		if (cell_space_length(last) == 0)
			break;
		end = last;
	}
	cell->length = (int) (end - cell->text);
}

/*
 * Drops the spaces, and the ="007" or '007 with which exports keep a
 * spreadsheet from eating leading zeros.
 */
static Cell
drop_padding(Cell cell)
{
	trim_spaces(&cell);
	if (cell.length > 2 && cell.text[0] == '=' && cell.text[1] == '"' &&
		strchr(cell.text + 2, '"') == cell.text + cell.length - 1)
	{
		cell.text += 2;
		cell.length -= 3;
		trim_spaces(&cell);
	}
	else if (cell.length > (int) strlen("'99") && cell.text[0] == '\'' &&
			 strspn(cell.text + 1, "0123456789") == (size_t) cell.length - 1)
	{
		cell.text++;
		cell.length--;
	}
	return cell;
}

/* Makes "\n" of every kind of line end, in place. */
static void
unify_line_ends(Cell *cell)
{
	char *to = memchr(cell->text, '\r', cell->length);

	if (to == NULL)
		return;
	for (const char *from = to; *from != '\0'; from++)
	{
		if (*from != '\r')
			*to++ = *from;
		else if (from[1] != '\n')
			*to++ = '\n';
	}
	*to = '\0';
	cell->length = (int) (to - cell->text);
}

Cell
cell_trim_slowly(Cell cell, bool has_returns, StringInfo copies, int row_bytes)
{
	Cell part = drop_padding(cell);
	char *copy;

	if (part.text + part.length == cell.text + cell.length &&
		!(has_returns && strchr(part.text, '\r') != NULL))
		return part;
	if (copies->len == 0)
		enlargeStringInfo(copies, row_bytes);
	Assert(copies->len + part.length < copies->maxlen);
	copy = memcpy(copies->data + copies->len, part.text, part.length);
	copy[part.length] = '\0';
	copies->len += part.length + 1;
	part.text = copy;
	if (has_returns)
		unify_line_ends(&part);
	return part;
}

/*
 * Has the cell an accent, or a Hangul vowel, as a character of its own?  One
 * with more marks in a row than any language has is left alone: utf8proc would
 * order them in quadratic time, and cannot be cancelled.
 */
bool
cell_is_decomposed(Cell cell)
{
	const unsigned char *bytes = (const unsigned char *) cell.text;
	bool decomposed = false;
	int marks = 0;
	int marks_end = 0;

	for (int i = 0; i < cell.length; i++)
	{
		pg_wchar c;
		const utf8proc_property_t *property;

		if (bytes[i] < FIRST_COMBINING_BYTE)
			continue;
		c = utf8_to_unicode(bytes + i);
		property = utf8proc_get_property((int32) c);
		decomposed |=
			property->combining_class != 0 || (c >= 0x1161 && c <= 0x1175);
		if (property->combining_class != 0 ||
			property->category == UTF8PROC_CATEGORY_MN)
		{
			marks = i == marks_end ? marks + 1 : 1;
			marks_end = i + pg_utf_mblen(bytes + i);
			if (marks > MAX_MARKS)
				return false;
		}
	}
	return decomposed;
}

/* A copy of the cell in Unicode's composed form, NFC. */
Cell
cell_compose(Cell cell)
{
	const utf8proc_option_t form = UTF8PROC_STABLE | UTF8PROC_COMPOSE;
	const uint8 *bytes = (const uint8 *) cell.text;
	ssize_t length = utf8proc_decompose(bytes, cell.length, NULL, 0, form);
	int32 *buffer = palloc((Max(length, 0) + 1) * sizeof(int32));

	if (length >= 0)
		length = utf8proc_decompose(bytes, cell.length, buffer, length, form);
	if (length >= 0)
		length = utf8proc_reencode(buffer, length, form);
	if (length < 0)
		elog(ERROR, "could not compose a cell: %s", utf8proc_errmsg(length));
	return cell_of((char *) buffer, (int) length);
}

/* A copy of the cell's whole characters, up to so many bytes. */
char *
cell_clip(Cell cell, int bytes)
{
	int length = Min(cell.length, bytes);

	while ((cell.text[length] & 0xC0) == 0x80)
		length--;
	return psprintf("%.*s", length, cell.text);
}

/* The start of the cell, for a message. */
char *
cell_excerpt(Cell cell)
{
	char *start = cell_clip(cell, EXCERPT_BYTES);

	return cell.length > EXCERPT_BYTES ? psprintf("%s...", start) : start;
}
