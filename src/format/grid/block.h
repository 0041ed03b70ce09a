/*
 * block.h
 *		Finds the main table below a long preamble, or below other tables.
 */
#ifndef LSHENSEMBLE_FORMAT_GRID_BLOCK_H
#define LSHENSEMBLE_FORMAT_GRID_BLOCK_H

#include "format/grid/header.h"

/* Surveys the grid from where its main table starts, and finds the header. */
extern GridHeader grid_find_table(Grid *grid, const FormatOptions *options,
								  FileNotes *notes);

#endif /* LSHENSEMBLE_FORMAT_GRID_BLOCK_H */
