/*
 * notes.h
 *		What a user has to know of how the files in an answer were read.
 */
#ifndef LSHENSEMBLE_CLI_SOURCE_NOTES_H
#define LSHENSEMBLE_CLI_SOURCE_NOTES_H

#include "cli/base/text.h"

/*
 * Says which rows of the files are left out, and gives their warnings again;
 * those on what cells mean only with `of_columns`.  The names are from
 * names_source(), and those of no file are passed over.
 */
extern void notes_repeat(const char *source, TextList targets,
						 bool of_columns);

#endif /* LSHENSEMBLE_CLI_SOURCE_NOTES_H */
