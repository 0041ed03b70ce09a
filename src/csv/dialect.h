/*
 * dialect.h
 *		Finds how a file spells its rows.
 */
#ifndef LSHENSEMBLE_CSV_DIALECT_H
#define LSHENSEMBLE_CSV_DIALECT_H

#include "csv/notes.h"
#include "csv/reader.h"

/* Raises an error if the file is not CSV at all. */
extern CsvDialect csv_detect_dialect(const CsvInput *input,
									 const CsvOptions *options,
									 CsvNotes *notes);

#endif /* LSHENSEMBLE_CSV_DIALECT_H */
