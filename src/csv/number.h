/*
 * number.h
 *		Numbers as people and spreadsheets write them.
 */
#ifndef LSHENSEMBLE_CSV_NUMBER_H
#define LSHENSEMBLE_CSV_NUMBER_H

#include "lib/stringinfo.h"

#include "csv/cell.h"

/* A longer cell is text. */
#define CSV_MAX_NUMBER_BYTES 100

typedef enum CsvDecimalMark
{
	CSV_POINT,
	CSV_COMMA
} CsvDecimalMark;

typedef struct CsvNumber
{
	int fits;		/* a bit for each CsvDecimalMark that can read it */
	bool marked;	/* it has a point or a comma, so the mark matters */
	bool canonical; /* the cell is known to be its own canonical text */
	bool negative;
	bool percent;
	bool code;		 /* 007, +441612345678 or 10.100.200.100: no quantity */
	bool bare_power; /* 12E3, which may be a code too */

	int exponent_length;
	char exponent[sizeof("e+999")];
	int digit_count;
	int whole_count[2]; /* digits before the decimal mark, by that mark */
	char digits[CSV_MAX_NUMBER_BYTES];
} CsvNumber;

extern bool csv_parse_number(CsvCell cell, CsvNumber *number);
extern void csv_append_number(StringInfo out, const CsvNumber *number,
							  CsvDecimalMark mark);

#endif /* LSHENSEMBLE_CSV_NUMBER_H */
