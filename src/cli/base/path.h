/*
 * path.h
 *		Paths on this machine, and the names that the catalog has for them.
 */
#ifndef LSHENSEMBLE_CLI_PATH_H
#define LSHENSEMBLE_CLI_PATH_H

#include <sys/stat.h>

#include "cli/base/text.h"

/* A folder that holds a file of this name is passed over when sketching. */
#define PATH_IGNORE_MARK ".nosketch"

typedef void (*PathVisitor)(const char *path, const struct stat *status,
							void *state);

/* Of something that exists.  A link to a file keeps its own name. */
extern char *path_absolute(const char *path);
extern char *path_parent(const char *path);

/* The same rule as in src/file/path.c: a byte that is no text is \xE9. */
extern char *path_to_name(const char *path);
extern char *path_from_name(const char *name);

/* Visits a file, or each file below a folder that sketch_directory() would. */
extern void path_walk(const char *path, PathVisitor visit, void *state);

/* Removes a folder and all that is in it, if it exists. */
extern void path_remove(const char *path);

#endif /* LSHENSEMBLE_CLI_PATH_H */
