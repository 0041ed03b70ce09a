/*
 * arguments.h
 *		The options of the SQL functions, checked.
 */
#ifndef LSHENSEMBLE_CSV_ARGUMENTS_H
#define LSHENSEMBLE_CSV_ARGUMENTS_H

#include "access/htup.h"

#include "csv/options.h"

/* Takes a lshensemble_csv_options.  Raises an error if any is wrong. */
extern CsvOptions csv_unpack_options(HeapTupleHeader given);

#endif /* LSHENSEMBLE_CSV_ARGUMENTS_H */
