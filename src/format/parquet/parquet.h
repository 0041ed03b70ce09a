/*
 * parquet.h
 *		A Parquet file, or a folder of parts, as a table.
 */
#ifndef LSHENSEMBLE_FORMAT_PARQUET_PARQUET_H
#define LSHENSEMBLE_FORMAT_PARQUET_PARQUET_H

#include "format/table.h"

/*
 * The input is a converted copy, or a folder.  A scan raises an error at a
 * part that has no such copy.
 */
extern FormatTable *parquet_open_table(const FileInput *input);

#endif /* LSHENSEMBLE_FORMAT_PARQUET_PARQUET_H */
