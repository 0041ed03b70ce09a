/*
 * files.h
 *		Sketching files and folders.  Paths are from path_absolute().
 */
#ifndef LSHENSEMBLE_CLI_FILES_H
#define LSHENSEMBLE_CLI_FILES_H

#include "cli/options.h"

/* The caller has the turn.  A path that is one file has to be readable. */
extern void files_add(const char *path, const Options *options);

/* Adds a file that a question is about, unless the catalog has it as it is. */
extern void files_refresh(const char *path, const Options *options);

/* All that is at or below a name in the catalog. */
extern void files_forget(const char *name);

#endif /* LSHENSEMBLE_CLI_FILES_H */
