/*
 * cell.h
 *		The text of one cell.
 */
#ifndef LSHENSEMBLE_PROFILE_CELL_H
#define LSHENSEMBLE_PROFILE_CELL_H

#include "file/ascii.h"
#include "profile/options.h"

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
extern void cell_trim(Cell *cell);
extern bool cell_is_null(Cell cell, const CellWords *markers);
extern bool cell_is_listed(const char *text, const CellWords *list);
extern bool cell_is_among(const char *text, const char *const *words,
						  int count);
extern bool cell_is_decomposed(Cell cell);
extern Cell cell_compose(Cell cell);
extern char *cell_clip(Cell cell, int bytes);
extern char *cell_excerpt(Cell cell);

#endif /* LSHENSEMBLE_PROFILE_CELL_H */
