/*
 * csv.h
 *		A CSV file as a table.
 */
#ifndef LSHENSEMBLE_FORMAT_CSV_CSV_H
#define LSHENSEMBLE_FORMAT_CSV_CSV_H

#include "file/text.h"
#include "format/table.h"

/* Raises an error if the text is not CSV at all. */
extern FormatTable *csv_open_table(const FileText *text,
								   const FormatOptions *options);

#endif /* LSHENSEMBLE_FORMAT_CSV_CSV_H */
