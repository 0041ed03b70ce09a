/*
 * disk.h
 *		Files on the server's disk.
 */
#ifndef LSHENSEMBLE_FILE_DISK_H
#define LSHENSEMBLE_FILE_DISK_H

#include "nodes/pg_list.h"

#include "file/input.h"

/* A file, a folder of Parquet parts, or a folder that was not entered. */
typedef struct DiskEntry
{
	char *path;
	char *name;			 /* as path_to_name() gives it */
	char *state;		 /* changes when the file does; NULL if unknown */
	const char *problem; /* why the folder was not entered, or NULL */
	bool has_parts;		 /* and is read as one table, whatever its name */
} DiskEntry;

extern void disk_init(void);

/* Has the role the rights of pg_read_server_files?  The rest need them. */
extern bool disk_may_read(void);

/* One spelling for each directory: absolute, and without a closing slash. */
extern char *disk_root(const char *given);

/* A DiskEntry for all that is below a directory, or one for a file. */
extern List *disk_list(const char *root);

/*
 * The file of this name, or that holds the part of this name.  If there is
 * none, the state is NULL and errno says why.
 */
extern DiskEntry disk_locate(const char *name);

/* With `progress`, pg_stat_progress_copy shows how much has been read. */
extern FileInput disk_open(const char *path, bool progress);

/* As the file was when it was opened. */
extern const char *disk_state(const FileInput *input);

/* Raises an error if the file has changed since it was opened. */
extern void disk_close(const FileInput *input);

#endif /* LSHENSEMBLE_FILE_DISK_H */
