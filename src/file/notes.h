/*
 * notes.h
 *		What the reader of a file has to say about how it read it.
 */
#ifndef LSHENSEMBLE_FILE_NOTES_H
#define LSHENSEMBLE_FILE_NOTES_H

typedef enum FileNoteKind
{
	NOTE_NOTICE, /* a step taken on good evidence */
	NOTE_WARNING /* a guess that the file does not settle */
} FileNoteKind;

typedef struct FileNote
{
	FileNoteKind kind;
	char *text; /* UTF-8; names the option that changes the reading */
	struct FileNote *next;
} FileNote;

typedef struct FileNotes
{
	FileNote *first;
	FileNote *last;
} FileNotes;

extern void file_note(FileNotes *notes, FileNoteKind kind, char *text);

/* Takes over the second list. */
extern void file_notes_append(FileNotes *notes, FileNotes more);

#endif /* LSHENSEMBLE_FILE_NOTES_H */
