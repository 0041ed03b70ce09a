/*
 * print.h
 *		Rows as a table, as CSV or as JSON.
 */
#ifndef LSHENSEMBLE_CLI_PRINT_H
#define LSHENSEMBLE_CLI_PRINT_H

#include <libpq-fe.h>
#include <stdbool.h>
#include <stdio.h>

typedef enum PrintFormat
{
	PRINT_TABLE,
	PRINT_CSV,
	PRINT_RAW_CSV, /* even a cell that a spreadsheet would run is untouched */
	PRINT_JSON
} PrintFormat;

/* How many cells have been given an apostrophe in CSV. */
extern long print_disarmed_cells;

/* `out` is from output_open(). */
extern void print_result(FILE *out, PrintFormat format, const PGresult *rows);

/*
 * For CSV and JSON, a row at a time.  `columns` gives the names and the types.
 * `done` counts the rows, and starts at 0.
 */
extern void print_row(FILE *out, PrintFormat format, const PGresult *columns,
					  const char *const *cells, long *done);
extern void print_end(FILE *out, PrintFormat format, const PGresult *columns,
					  long done);

/* Runs statements.  Unless it is for a table, it holds one row at a time. */
extern void print_query(FILE *out, PrintFormat format, const char *sql);

#endif /* LSHENSEMBLE_CLI_PRINT_H */
