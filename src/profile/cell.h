/*
 * cell.h
 *		The text of one cell.
 */
#ifndef LSHENSEMBLE_PROFILE_CELL_H
#define LSHENSEMBLE_PROFILE_CELL_H

#include "lib/stringinfo.h"

#include "file/ascii.h"
#include "profile/options.h"

/* So many fit an int64. */
#define MAX_COUNT_DIGITS 18

/* The first byte of U+0300, below which nothing combines. */
#define FIRST_COMBINING_BYTE 0xCC

/* What a cell's format says that it is. */
typedef enum CellStatement
{
	STATED_NOTHING, /* or a date or a truth value, in a spelling beyond doubt
					 */
	STATED_NUMBER,	/* whose decimal mark is the point */
	STATED_ERROR,	/* a formula's, which is no value */
	STATED_ENTRY,	/* text that a person typed, who may mean none by "n/a" */
	STATED_STRING	/* text, in a format that has a null of its own */
} CellStatement;

/* Valid UTF-8, with a zero byte after it and none inside. */
typedef struct Cell
{
	char *text;
	int length;
	CellStatement stated;
} Cell;

static inline Cell
cell_of(char *text, int length)
{
	return (Cell){.text = text, .length = length};
}

extern int cell_space_length(const char *text);
extern Cell cell_trim_slowly(Cell cell, bool has_returns, StringInfo copies,
							 int row_bytes);
extern bool cell_is_usual_marker(Cell cell);
extern bool cell_is_listed(const char *text, const CellWords *list);
extern bool cell_is_among(const char *text, const char *const *words,
						  int count);
extern bool cell_is_decomposed(Cell cell);
extern Cell cell_compose(Cell cell);
extern char *cell_clip(Cell cell, int bytes);
extern char *cell_excerpt(Cell cell);

static inline bool
cell_is_stated_text(Cell cell)
{
	return cell.stated >= STATED_ENTRY;
}

/* False for most cells, which start and end with a visible ASCII character. */
static inline bool
cell_may_be_padded(Cell cell)
{
	return cell.length > 0 &&
		   ((signed char) cell.text[0] <= ' ' || cell.text[0] == '\'' ||
			cell.text[0] == '=' ||
			(signed char) cell.text[cell.length - 1] <= ' ');
}

/*
 * A cell as written, without its padding and with "\n" for each line end.  If
 * that is another text, it is put in `copies`.  The caller empties that for
 * each row, and it stays in place for a row of `row_bytes`, zeros included.
 */
static inline Cell
cell_trim(Cell cell, bool has_returns, StringInfo copies, int row_bytes)
{
	return has_returns || cell_may_be_padded(cell)
			   ? cell_trim_slowly(cell, has_returns, copies, row_bytes)
			   : cell;
}

/* Is the cell blank, or a marker?  NULL stands for the usual markers. */
static inline bool
cell_is_null(Cell cell, const CellWords *markers)
{
	char first = cell.text[0];

	if (cell.length == 0 || cell.stated == STATED_ERROR)
		return true;
	if (markers != NULL)
		return cell_is_listed(cell.text, markers);

	/* Few values get past their first character. */
	return (cell.length <= (int) strlen("(null)") || first == '#') &&
		   !ascii_is_digit(first) &&
		   (!ascii_is_letter(first) || (first | 0x20) == 'n') &&
		   cell_is_usual_marker(cell);
}

/* Is it a whole number in its canonical text, and not negative?  Most are. */
static inline bool
cell_is_count(Cell cell, int64 *count)
{
	int64 sum = 0;

	if (cell.length == 0 || cell.length > MAX_COUNT_DIGITS ||
		(cell.text[0] == '0' && cell.length > 1))
		return false;
	for (int i = 0; i < cell.length; i++)
	{
		if (!ascii_is_digit(cell.text[i]))
			return false;
		sum = sum * 10 + (cell.text[i] - '0');
	}
	*count = sum;
	return true;
}

#endif /* LSHENSEMBLE_PROFILE_CELL_H */
