/*
 * upload.h
 *		Files for a server that may be on another machine.
 */
#ifndef LSHENSEMBLE_CLI_UPLOAD_H
#define LSHENSEMBLE_CLI_UPLOAD_H

#include <stdbool.h>

/* Does the server, for this role, see the same files at this path? */
extern bool upload_is_needless(const char *path);

/* Sends those that are new or changed, or all, as bytes. */
extern void upload_path(const char *path, bool sends_all);

#endif /* LSHENSEMBLE_CLI_UPLOAD_H */
