/*
 * notes.c
 *		What the reader of a file has to say about how it read it.
 */
#include "postgres.h"

#include "file/notes.h"

/* Appends a note, which keeps the text. */
void
file_note(FileNotes *notes, FileNoteKind kind, char *text)
{
	FileNote *note = palloc0(sizeof(FileNote));

	note->kind = kind;
	note->text = text;
	file_notes_append(notes, (FileNotes){note, note});
}

void
file_notes_append(FileNotes *notes, FileNotes more)
{
	if (more.first == NULL)
		return;
	if (notes->last != NULL)
		notes->last->next = more.first;
	else
		notes->first = more.first;
	notes->last = more.last;
}
