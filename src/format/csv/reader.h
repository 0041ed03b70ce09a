/*
 * reader.h
 *		A CSV file as a stream of rows.
 */
#ifndef LSHENSEMBLE_FORMAT_CSV_READER_H
#define LSHENSEMBLE_FORMAT_CSV_READER_H

#include "file/input.h"
#include "format/grid/grid.h"

/* How a file spells its rows. */
typedef struct CsvDialect
{
	int encoding;
	char delimiter;
	char quote;		  /* or CSV_NO_CHARACTER */
	char escape;	  /* the quote itself, if quotes are doubled */
	int width;		  /* cells in most rows; 0 while that is unknown */
	int64 skip_lines; /* lines at the top that are not parsed */
} CsvDialect;

typedef struct CsvReader CsvReader;

extern CsvReader *csv_reader_start(const FileInput *input,
								   const CsvDialect *dialect, GridMode mode);
extern const CellRow *csv_read_row(CsvReader *reader);
extern void csv_reader_end(CsvReader *reader);

#endif /* LSHENSEMBLE_FORMAT_CSV_READER_H */
