/*
 * notes.h
 *		A file's notes as messages and as SQL values.
 */
#ifndef LSHENSEMBLE_CATALOG_SOURCE_FILE_NOTES_H
#define LSHENSEMBLE_CATALOG_SOURCE_FILE_NOTES_H

#include "file/notes.h"

/* Raises the warnings, and the notices unless `quiet`.  `name` may be NULL. */
extern void notes_raise(const FileNotes *notes, const char *name, bool quiet);

/* A text[] of the notes of one kind in both lists.  The second may be NULL. */
extern Datum notes_array(const FileNotes *notes, const FileNotes *more,
						 FileNoteKind kind);

/* Has errors name the file, until the caller restores error_context_stack. */
extern void notes_name_errors(ErrorContextCallback *context, const char *name);

#endif /* LSHENSEMBLE_CATALOG_SOURCE_FILE_NOTES_H */
