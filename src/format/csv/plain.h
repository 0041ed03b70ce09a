/*
 * plain.h
 *		Splits a plain line of CSV where it lies.
 */
#ifndef LSHENSEMBLE_FORMAT_CSV_PLAIN_H
#define LSHENSEMBLE_FORMAT_CSV_PLAIN_H

#include "profile/row.h"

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

/*
 * Finds the cells, as written, of a line in which any quotes enclose whole
 * cells and no quote.  Returns its length with its line end.  Returns 0 for
 * any other line, for one with nearly `capacity` cells or more, and for one
 * that comes near the `end` of the text.  No byte is changed.
 */
extern int csv_split_plain_line(char *line, const char *end,
								const CsvDialect *dialect, CellRow *row,
								int capacity);

#endif /* LSHENSEMBLE_FORMAT_CSV_PLAIN_H */
