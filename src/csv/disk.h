/*
 * disk.h
 *		Files on the server's disk.
 */
#ifndef LSHENSEMBLE_CSV_DISK_H
#define LSHENSEMBLE_CSV_DISK_H

#include "csv/input.h"

/* Raises an error unless the role has the rights of pg_read_server_files. */
extern CsvInput csv_open_file(const char *path);

/* Raises an error if the file has changed since it was opened. */
extern void csv_close_file(const CsvInput *input);

#endif /* LSHENSEMBLE_CSV_DISK_H */
