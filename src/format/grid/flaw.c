/*
 * flaw.c
 *		Rows that share a flaw, and get one note.
 */
#include "postgres.h"

#include "format/grid/flaw.h"

void
grid_note_flaw(FileNotes *notes, FileNoteKind kind, const GridFlaw *flaw,
			   const char *what)
{
	long long line = flaw->first_line;

	if (flaw->count == 1)
		file_note(notes, kind, psprintf("line %lld: %s", line, what));
	else if (flaw->count > 1)
		file_note(notes, kind,
				  psprintf("line %lld and %lld more: %s", line,
						   (long long) (flaw->count - 1), what));
}
