/*
 * reader.h
 *		A CSV file as a stream of rows.
 */
#ifndef LSHENSEMBLE_CSV_READER_H
#define LSHENSEMBLE_CSV_READER_H

#include "csv/input.h"
#include "csv/row.h"

/* A spreadsheet stops at 16,384 columns, and at 32,767 characters a cell. */
#define CSV_MAX_COLUMNS 32768
#define CSV_MAX_CELL_BYTES (16 * 1024 * 1024)
#define CSV_MAX_ROW_BYTES (64 * 1024 * 1024)

/* The most rows in a sample. */
#define CSV_SAMPLE_ROWS 300

/* How a file spells its rows. */
typedef struct CsvDialect
{
	int encoding;
	char delimiter;
	char quote;		/* or CSV_NO_CHARACTER */
	char escape;	/* the quote itself, if quotes are doubled */
	int width;		/* cells in most rows; 0 while that is unknown */
	int skip_lines; /* lines at the top that are not parsed */
} CsvDialect;

typedef enum CsvReadMode
{
	CSV_READ_FILE,	/* all rows; raises an error past a limit */
	CSV_READ_SAMPLE /* the first rows, by a dialect that may be wrong */
} CsvReadMode;

typedef struct CsvReader CsvReader;

extern CsvReader *csv_reader_start(const CsvInput *input,
								   const CsvDialect *dialect,
								   CsvReadMode mode);
extern const CsvRow *csv_read_row(CsvReader *reader);
extern void csv_reader_end(CsvReader *reader);

#endif /* LSHENSEMBLE_CSV_READER_H */
