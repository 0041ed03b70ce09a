/*
 * notes.h
 *		What the reader of a CSV file has to say about how it read it.
 */
#ifndef LSHENSEMBLE_CSV_NOTES_H
#define LSHENSEMBLE_CSV_NOTES_H

typedef enum CsvNoteKind
{
	CSV_NOTICE, /* a step taken on good evidence */
	CSV_WARNING /* a guess that the file does not settle */
} CsvNoteKind;

typedef struct CsvNote
{
	CsvNoteKind kind;
	char *text; /* UTF-8; names the option that changes the reading */
	struct CsvNote *next;
} CsvNote;

typedef struct CsvNotes
{
	CsvNote *first;
	CsvNote *last;
} CsvNotes;

extern void csv_note(CsvNotes *notes, CsvNoteKind kind, char *text);

#endif /* LSHENSEMBLE_CSV_NOTES_H */
