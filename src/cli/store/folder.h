/*
 * folder.h
 *		A store's folder and its files.
 */
#ifndef LSHENSEMBLE_CLI_FOLDER_H
#define LSHENSEMBLE_CLI_FOLDER_H

#include <stdbool.h>

/* As the user wrote it, for messages. */
extern const char *folder_name;
extern int folder_descriptor;

/* False if there is no store there, and none was to be created. */
extern bool folder_open(const char *path, bool create);

/* The path of a file in it, for this process. */
extern char *folder_path(const char *file);
extern int folder_open_file(const char *file, int flags);

/* The text of a file in it, or NULL. */
extern char *folder_read(const char *file);

/* Fails with the cause that the server's log gives. */
_Noreturn extern void folder_fail(const char *what);

#endif /* LSHENSEMBLE_CLI_FOLDER_H */
