/*
 * header.h
 *		Finds where a file's table starts.
 */
#ifndef LSHENSEMBLE_CSV_HEADER_H
#define LSHENSEMBLE_CSV_HEADER_H

#include "csv/notes.h"
#include "csv/reader.h"

typedef struct CsvHeader
{
	CsvRow row;		  /* of no cells, at line 0, if there is no header */
	int64 first_line; /* rows that start above it are not data */
} CsvHeader;

extern CsvHeader csv_detect_header(const CsvInput *input,
								   const CsvDialect *dialect,
								   const CsvOptions *options, CsvNotes *notes);

#endif /* LSHENSEMBLE_CSV_HEADER_H */
