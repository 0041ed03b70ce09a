/*
 * disk.h
 *		Files on the server's disk.
 */
#ifndef LSHENSEMBLE_FILE_DISK_H
#define LSHENSEMBLE_FILE_DISK_H

#include "file/input.h"

/* Raises an error unless the role has the rights of pg_read_server_files. */
extern FileInput disk_open(const char *path);

/* Raises an error if the file has changed since it was opened. */
extern void disk_close(const FileInput *input);

#endif /* LSHENSEMBLE_FILE_DISK_H */
