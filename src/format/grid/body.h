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

/* Says which rows were flawed or left out, once all have been read. */
extern void grid_body_note(const GridBody *body, FileNotes *notes);
extern void grid_body_end(GridBody *body);

#endif /* LSHENSEMBLE_FORMAT_GRID_BODY_H */
