/*
 * path.h
 *		A path's bytes as a name in the database's encoding, and back.
 */
#ifndef LSHENSEMBLE_FILE_PATH_H
#define LSHENSEMBLE_FILE_PATH_H

/* With \xE9 for a byte that is not valid text.  No two paths share a name. */
extern char *path_to_name(const char *path);
extern char *path_from_name(const char *name);

#endif /* LSHENSEMBLE_FILE_PATH_H */
