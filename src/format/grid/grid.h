/*
 * grid.h
 *		Rows as a person laid them out, in a CSV file or on a sheet: a table
 * 		among titles, units, totals and footnotes.
 */
#ifndef LSHENSEMBLE_FORMAT_GRID_GRID_H
#define LSHENSEMBLE_FORMAT_GRID_GRID_H

#include "format/table.h"

/* The most rows in a sample. */
#define GRID_SAMPLE_ROWS 300

/* A sample of long rows ends after so many bytes, once it has a few rows. */
#define GRID_SAMPLE_BYTES (256 * 1024)
#define GRID_SAMPLE_LEAST_ROWS 4

typedef enum GridMode
{
	GRID_ALL,	/* all rows; raises an error past a limit */
	GRID_SAMPLE /* the first rows, by a dialect that may be wrong */
} GridMode;

/* Each format's own struct starts with this one. */
typedef struct Grid
{
	void *(*start)(const struct Grid *grid, GridMode mode);

	/* The next row that is not blank, good until the next call; or NULL. */
	const CellRow *(*next)(void *scan);
	void (*end)(void *scan);

	int width; /* cells in most rows */
} Grid;

static inline bool
grid_sample_is_full(int64 rows, int64 bytes)
{
	return rows >= (bytes > GRID_SAMPLE_BYTES ? GRID_SAMPLE_LEAST_ROWS
											  : GRID_SAMPLE_ROWS);
}

/* Finds the table in the grid.  `found` has what is known of it so far. */
extern FormatTable *grid_open_table(const Grid *grid,
									const FormatOptions *options,
									FormatTable found);

#endif /* LSHENSEMBLE_FORMAT_GRID_GRID_H */
