/*
 * dialect.h
 *		Finds how a file spells its rows.
 */
#ifndef LSHENSEMBLE_FORMAT_CSV_DIALECT_H
#define LSHENSEMBLE_FORMAT_CSV_DIALECT_H

#include "file/text.h"
#include "format/csv/reader.h"

extern CsvDialect csv_detect_dialect(const FileText *text, int64 skip_lines,
									 const FormatOptions *options,
									 FileNotes *notes);

#endif /* LSHENSEMBLE_FORMAT_CSV_DIALECT_H */
