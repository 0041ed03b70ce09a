/*
 * arguments.h
 *		The options of the SQL functions, checked.
 */
#ifndef LSHENSEMBLE_CATALOG_FILES_ARGUMENTS_H
#define LSHENSEMBLE_CATALOG_FILES_ARGUMENTS_H

#include "access/htup.h"

#include "format/options.h"

/* Takes a lshensemble_csv_options.  Raises an error if any is wrong. */
extern FormatOptions csv_unpack_options(HeapTupleHeader given);

#endif /* LSHENSEMBLE_CATALOG_FILES_ARGUMENTS_H */
