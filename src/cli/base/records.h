/*
 * records.h
 *		A query whose rows are arrays of text, read and printed as they come.
 */
#ifndef LSHENSEMBLE_CLI_RECORDS_H
#define LSHENSEMBLE_CLI_RECORDS_H

#include "cli/base/print.h"
#include "cli/base/session.h"

/* One row's items.  Each may be NULL. */
typedef struct Record
{
	int count;
	const char **items;
	char *texts;
	size_t room;
} Record;

/* The session can do nothing else until records_next has returned false. */
extern void records_begin(const char *sql, Parameters parameters);

/* Overwrites the record, which starts as zeros.  Fails on an error. */
extern bool records_next(Record *record);

/*
 * Takes apart, in place, the first line of an item in COPY's text format.
 * Returns the next line.
 */
extern char *record_split_line(char *line, const char **cells, int count);

/* Rows on their way to the open output. */
typedef struct RowPrinter
{
	FILE *out;
	PrintFormat format;
	PGresult *rows; /* only a table keeps any */
	long done;
} RowPrinter;

/* `types` are the OIDs of the columns' types, as texts. */
extern RowPrinter printer_begin(FILE *out, PrintFormat format, int count,
								const char *const *names,
								const char *const *types);

/*
 * Opens the output, for a query that begins with a record of names and one of
 * types.  `names` starts as zeros, and is left with the first.
 */
extern RowPrinter printer_of_records(const char *path, PrintFormat format,
									 Record *names);
extern void printer_add(RowPrinter *printer, const char *const *cells);
extern void printer_end(RowPrinter *printer);

/* The same, but closes the output, and tells of cells that were changed. */
extern void printer_close(RowPrinter *printer);

#endif /* LSHENSEMBLE_CLI_RECORDS_H */
