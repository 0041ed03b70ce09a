/*
 * grid.h
 *		Rows as a person laid them out, in a CSV file or on a sheet: a table
 * 		among titles, units, totals and footnotes.
 */
#ifndef LSHENSEMBLE_FORMAT_GRID_GRID_H
#define LSHENSEMBLE_FORMAT_GRID_GRID_H

#include "format/grid/flaw.h"
#include "format/table.h"

/* The most rows in a sample. */
#define GRID_SAMPLE_ROWS 300

/* A sample of long rows ends after so many bytes, once it has a few rows. */
#define GRID_SAMPLE_BYTES (256 * 1024)
#define GRID_SAMPLE_LEAST_ROWS 4

typedef enum GridMode
{
	GRID_ALL,	 /* all rows; raises an error past a limit */
	GRID_SAMPLE, /* the first rows, by a dialect that may be wrong */
	GRID_SEARCH	 /* likewise, but as many as are asked for */
} GridMode;

/* Each format's own struct starts with this one. */
typedef struct Grid
{
	/* Has scans start below so many lines, and works out how to read there. */
	void (*survey)(struct Grid *grid, int64 skip_lines, FileNotes *notes);
	void *(*start)(const struct Grid *grid, GridMode mode);

	/* The next row that is not blank, good until the next call; or NULL. */
	const CellRow *(*next)(void *scan);

	/*
	 * Adds to `notes`, unless NULL, what was odd in the rows that were read.
	 */
	void (*end)(void *scan, FileNotes *notes);

	int width; /* cells in most rows */

	/* If unused columns were left out, where each of the others stood. */
	const int *origins;
	int origin_count;
} Grid;

static inline bool
grid_sample_is_full(int64 rows, int64 bytes)
{
	return rows >= (bytes > GRID_SAMPLE_BYTES ? GRID_SAMPLE_LEAST_ROWS
											  : GRID_SAMPLE_ROWS);
}

#endif /* LSHENSEMBLE_FORMAT_GRID_GRID_H */
