/*
 * table.h
 *		The table in a grid, behind the row interface.
 */
#ifndef LSHENSEMBLE_FORMAT_GRID_TABLE_H
#define LSHENSEMBLE_FORMAT_GRID_TABLE_H

#include "format/grid/grid.h"

/* Finds the table in the grid.  `found` has what is known of it so far. */
extern FormatTable *grid_open_table(Grid *grid, const FormatOptions *options,
									FormatTable found);

#endif /* LSHENSEMBLE_FORMAT_GRID_TABLE_H */
