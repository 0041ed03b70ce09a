/*
 * text.h
 *		A file that is to be read as text, and its encoding.
 */
#ifndef LSHENSEMBLE_FILE_TEXT_H
#define LSHENSEMBLE_FILE_TEXT_H

#include "lib/stringinfo.h"

#include "file/input.h"
#include "file/notes.h"

typedef struct FileText
{
	const FileInput *input;
	int encoding;
	StringInfoData head; /* its first chunk, decoded */
	FileNotes notes;	 /* on the encoding */
} FileText;

/* The encoding is detected if it is negative. */
extern FileText *file_open_text(const FileInput *input, int encoding);

#endif /* LSHENSEMBLE_FILE_TEXT_H */
