/*
 * flaw.h
 *		Rows that share a flaw, and get one note.
 */
#ifndef LSHENSEMBLE_FORMAT_GRID_FLAW_H
#define LSHENSEMBLE_FORMAT_GRID_FLAW_H

#include "file/notes.h"

typedef struct GridFlaw
{
	int64 count;
	int64 first_line;
} GridFlaw;

static inline void
grid_count_flaw(GridFlaw *flaw, int64 line)
{
	if (flaw->count++ == 0)
		flaw->first_line = line;
}

extern void grid_note_flaw(FileNotes *notes, FileNoteKind kind,
						   const GridFlaw *flaw, const char *what);

#endif /* LSHENSEMBLE_FORMAT_GRID_FLAW_H */
