/*
 * profiler.h
 *		From rows of text to a signature for each column.
 */
#ifndef LSHENSEMBLE_PROFILE_PROFILER_H
#define LSHENSEMBLE_PROFILE_PROFILER_H

#include "profile/column.h"
#include "profile/rows.h"

typedef struct CellTable
{
	int64 row_count;
	int column_count;
	CellColumn *columns;
} CellTable;

/*
 * All is allocated in the current memory context.  What concerns no one column
 * is added to `notes`.
 */
extern CellTable *profile_rows(RowSource *source, const CellOptions *options,
							   FileNotes *notes);

#endif /* LSHENSEMBLE_PROFILE_PROFILER_H */
