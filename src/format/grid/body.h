/*
 * body.h
 *		The rows of a file that are data.
 */
#ifndef LSHENSEMBLE_FORMAT_GRID_BODY_H
#define LSHENSEMBLE_FORMAT_GRID_BODY_H

#include "format/grid/header.h"

typedef struct GridBody GridBody;

extern GridBody *grid_body_start(const Grid *grid, const GridHeader *header,
								 const FormatOptions *options);

/* The next row, good until the next call; or NULL. */
extern const CellRow *grid_body_next(GridBody *body);

/* Says in `notes`, unless NULL, which rows were flawed or left out. */
extern void grid_body_end(GridBody *body, FileNotes *notes);

#endif /* LSHENSEMBLE_FORMAT_GRID_BODY_H */
