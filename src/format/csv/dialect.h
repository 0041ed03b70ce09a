/*
 * dialect.h
 *		Finds how a file spells its rows.
 */
#ifndef LSHENSEMBLE_FORMAT_CSV_DIALECT_H
#define LSHENSEMBLE_FORMAT_CSV_DIALECT_H

#include "file/notes.h"
#include "format/csv/reader.h"

/* Raises an error if the file is not CSV at all. */
extern CsvDialect csv_detect_dialect(const FileInput *input,
									 const FormatOptions *options,
									 FileNotes *notes);

#endif /* LSHENSEMBLE_FORMAT_CSV_DIALECT_H */
