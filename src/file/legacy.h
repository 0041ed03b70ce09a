/*
 * legacy.h
 *		Which encoding a file has that is neither Unicode nor Windows-1252.
 */
#ifndef LSHENSEMBLE_FILE_LEGACY_H
#define LSHENSEMBLE_FILE_LEGACY_H

#include "file/input.h"
#include "file/notes.h"

/* -1 if none makes sense of the text. */
extern int legacy_encoding(const FileInput *input, FileNotes *notes);

#endif /* LSHENSEMBLE_FILE_LEGACY_H */
