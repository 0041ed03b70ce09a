/*
 * files.h
 *		Sketching files and folders.  Paths are from path_absolute().
 */
#ifndef LSHENSEMBLE_CLI_FILES_H
#define LSHENSEMBLE_CLI_FILES_H

#include "cli/options.h"

/* The caller has the turn.  A path that is one file has to be readable. */
extern void files_add(TextList paths, const Options *options);

/* Of all that was added, likewise.  Returns how many are out of reach. */
extern int files_refresh_all(void);

/* Adds a file that a question is about, unless the catalog has it as it is. */
extern void files_refresh(const char *path, const Options *options);

/*
 * Sketches a file within the open transaction, so that a rollback forgets it.
 */
extern void files_sketch_for_now(const char *path, const Options *options);

#endif /* LSHENSEMBLE_CLI_FILES_H */
