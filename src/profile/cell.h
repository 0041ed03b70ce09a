/*
 * cell.h
 *		The text of one cell.
 */
#ifndef LSHENSEMBLE_PROFILE_CELL_H
#define LSHENSEMBLE_PROFILE_CELL_H

#include "file/ascii.h"
#include "profile/options.h"

/* So many fit an int64. */
#define MAX_COUNT_DIGITS 18

/* Valid UTF-8, with a zero byte after it and none inside. */
typedef struct Cell
{
	char *text;
	int length;
	bool is_number; /* its format says so, and its decimal mark is the point */
} Cell;

static inline Cell
cell_of(char *text, int length)
{
	return (Cell){.text = text, .length = length};
}

extern int cell_space_length(const char *text);
extern void cell_trim_padding(Cell *cell);
extern bool cell_is_usual_marker(Cell cell);
extern bool cell_is_listed(const char *text, const CellWords *list);
extern bool cell_is_among(const char *text, const char *const *words,
						  int count);
extern bool cell_is_decomposed(Cell cell);
extern Cell cell_compose(Cell cell);
extern char *cell_clip(Cell cell, int bytes);
extern char *cell_excerpt(Cell cell);

/* Drops any padding, and writes the cell's closing zero byte. */
static inline void
cell_trim(Cell *cell)
{
	char *text = cell->text;

	/* Most cells start and end with a visible ASCII character. */
	if (cell->length == 0 || ((signed char) text[0] > '\'' && text[0] != '=' &&
							  (signed char) text[cell->length - 1] > ' '))
		text[cell->length] = '\0';
	else
		cell_trim_padding(cell);
}

/* Is the cell blank, or a marker?  NULL stands for the usual markers. */
static inline bool
cell_is_null(Cell cell, const CellWords *markers)
{
	char first = cell.text[0];

	if (cell.length == 0)
		return true;
	if (markers != NULL)
		return cell_is_listed(cell.text, markers);

	/* Few values get past their first character. */
	return cell.length <= (int) strlen("#DIV/0!") && !ascii_is_digit(first) &&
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
