/*
 * heading.h
 *		A header that is more than one plain row of names.
 */
#ifndef LSHENSEMBLE_FORMAT_GRID_HEADING_H
#define LSHENSEMBLE_FORMAT_GRID_HEADING_H

#include "format/grid/sample.h"

/*
 * If the row at `top` is one cell short, and so names the last columns, gives
 * it a blank first cell.  Returns what there is to say if it is the header.
 */
extern FileNotes heading_shift(GridSample *sample, int top);

/*
 * The names from the header at `*top` and a row beside it, if they make one.
 */
extern CellRow heading_join(GridSample *sample, int *top, int *bottom,
							FileNotes *notes);

/* Does the row just under the header give units, or nothing? */
extern bool heading_has_units(GridSample *sample, int index, FileNotes *notes);

#endif /* LSHENSEMBLE_FORMAT_GRID_HEADING_H */
