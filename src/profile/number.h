/*
 * number.h
 *		Numbers as people and spreadsheets write them.
 */
#ifndef LSHENSEMBLE_PROFILE_NUMBER_H
#define LSHENSEMBLE_PROFILE_NUMBER_H

#include "lib/stringinfo.h"

#include "profile/cell.h"

/* A longer cell is text. */
#define MAX_NUMBER_BYTES 100

typedef enum DecimalMark
{
	MARK_POINT,
	MARK_COMMA
} DecimalMark;

/* A currency or the percent sign, by its bytes as they are written; or 0. */
typedef uint32 NumberUnit;

typedef struct CellNumber
{
	NumberUnit unit;
	int fits;		/* a bit for each DecimalMark that can read it */
	bool marked;	/* it has a point or a comma, so the mark matters */
	bool canonical; /* the cell is known to be its own canonical text */
	bool negative;
	bool code;		 /* 007, +441612345678 or 10.100.200.100: no quantity */
	bool plain;		 /* digits, with at most one point or comma, and no more */
	bool bare_power; /* 12E3, which may be a code too */

	int exponent_length;
	char exponent[sizeof("e+999")];
	int digit_count;
	int whole_count[2]; /* digits before the decimal mark, by that mark */
	char digits[MAX_NUMBER_BYTES];
} CellNumber;

/*
 * False if the cell, which starts with a letter, surely has no currency there.
 */
static inline bool
cell_may_start_with_currency(Cell cell)
{
	char second = cell.text[1];

	if (IS_HIGHBIT_SET(second))
		return cell.text[0] == 'z' || cell.text[0] == 'K';
	return second == '$' || (second >= 'A' && second <= 'Z') ||
		   (second == 'r' && (cell.text[0] == 'k' || cell.text[2] == '.'));
}

extern bool cell_parse_number(Cell cell, CellNumber *number);
extern void cell_append_number(StringInfo out, const CellNumber *number,
							   DecimalMark mark);

/* The same for all the ways to write one unit, such as "EUR" and its sign. */
extern NumberUnit number_unit_meant(NumberUnit unit);

/* A bare number may be of any unit.  Each is as number_unit_meant gives it. */
static inline bool
number_units_agree(NumberUnit a, NumberUnit b)
{
	return a == b || a == 0 || b == 0;
}

#endif /* LSHENSEMBLE_PROFILE_NUMBER_H */
