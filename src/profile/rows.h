/*
 * rows.h
 *		The row interface: what every format gives the profiler.
 */
#ifndef LSHENSEMBLE_PROFILE_ROWS_H
#define LSHENSEMBLE_PROFILE_ROWS_H

#include "file/notes.h"
#include "profile/row.h"

/*
 * A table's rows of data, which can be read any number of times.  There is one
 * scan at a time, and all its calls are made in one memory context.
 */
typedef struct RowSource
{
	void (*start)(struct RowSource *source);

	/* The next row, good until the next call; or NULL. */
	const CellRow *(*next)(struct RowSource *source);

	/*
	 * Adds to `notes`, unless NULL, what was odd in the rows that were read.
	 */
	void (*end)(struct RowSource *source, FileNotes *notes);

	/*
	 * Of a column that the header has or a row has had.  No name is blank, no
	 * two are alike, and none changes.
	 */
	char *(*column_name)(struct RowSource *source, int column);

	int named_columns;	 /* even if no row reaches them; may grow */
	bool decimal_commas; /* are the custom in a file like this one */
} RowSource;

#endif /* LSHENSEMBLE_PROFILE_ROWS_H */
