/*
 * notes.c
 *		What the reader of a CSV file has to say about how it read it.
 */
#include "postgres.h"

#include "csv/notes.h"

/* Appends a note, which keeps the text. */
void
csv_note(CsvNotes *notes, CsvNoteKind kind, char *text)
{
	CsvNote *note = palloc0(sizeof(CsvNote));

	note->kind = kind;
	note->text = text;
	if (notes->last != NULL)
		notes->last->next = note;
	else
		notes->first = note;
	notes->last = note;
}
