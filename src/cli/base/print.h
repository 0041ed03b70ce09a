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
 * The same for rows that come in parts.  `done` counts them, and starts at -1.
 * A table can only come whole.
 */
extern void print_part(FILE *out, PrintFormat format, const PGresult *rows,
					   long *done, bool is_last);

/* Runs statements.  Unless it is for a table, it holds one row at a time. */
extern void print_query(FILE *out, PrintFormat format, const char *sql);

#endif /* LSHENSEMBLE_CLI_PRINT_H */
