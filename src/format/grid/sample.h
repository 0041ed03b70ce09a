/*
 * sample.h
 *		The first rows of a grid, and which of their columns are typed.
 */
#ifndef LSHENSEMBLE_FORMAT_GRID_SAMPLE_H
#define LSHENSEMBLE_FORMAT_GRID_SAMPLE_H

#include "format/grid/grid.h"

/* The columns that are consulted.  More would add time, not evidence. */
#define MAX_WITNESSES 256

/* The table starts within this many rows. */
#define MAX_TITLE_ROWS 100

typedef struct GridSample
{
	CellRow rows[GRID_SAMPLE_ROWS];
	int count;
	int width;	 /* cells in most rows */
	int typical; /* filled cells in a fairly full row of that width */
	int witnesses;
	bool typed[MAX_WITNESSES]; /* the column is mostly not text */
	bool pure[MAX_WITNESSES];  /* and has no text at all */
} GridSample;

extern GridSample *grid_sample_take(const Grid *grid);

/* Judges each column by the rows below `top`. */
extern void grid_sample_find_types(GridSample *sample, int top);

/* How many typed columns the row has words in; 0 if it has data in any. */
extern int grid_count_labels(const GridSample *sample, const CellRow *row);

/* The cell, or NULL if it has no value. */
extern const Cell *grid_value_at(const CellRow *row, int column);
extern bool grid_is_all_text(const CellRow *row);
extern bool grid_is_year(const Cell *cell);

/* Does the cell, or any in the row, end in a word such as "id" or "name"? */
extern bool grid_has_label_word(const Cell *cell);
extern bool grid_has_label_words(const CellRow *row);

/* Does the row end in several years, as a wide table's header does? */
extern bool grid_has_years(const CellRow *row);

#endif /* LSHENSEMBLE_FORMAT_GRID_SAMPLE_H */
