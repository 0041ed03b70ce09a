/*
 * evidence.h
 *		What a column's cells have shown of how they are to be read.
 */
#ifndef LSHENSEMBLE_PROFILE_EVIDENCE_H
#define LSHENSEMBLE_PROFILE_EVIDENCE_H

#include "profile/spelling.h"
#include "profile/value.h"

/* There are two decimal marks, and three orders of a date. */
#define CELL_CONVENTIONS 3

/* The cells whose value depends on a convention. */
typedef struct CellBallot
{
	int64 cells;
	int64 fits[CELL_CONVENTIONS];
	Cell example; /* one that two conventions read differently */
} CellBallot;

typedef struct CellEvidence
{
	int64 values;
	int64 kinds[CELL_KINDS];
	char *examples[CELL_KINDS];
	CellBallot marks;
	CellBallot orders;

	char *rounded; /* a number such as 1.23457E+11 */
	bool percents;
	bool bare_powers;
	bool commas;   /* some number that could be read both ways has one */
	bool undotted; /* some numeric date has slashes or dashes */
	bool day_is_not_month; /* in some numeric date */
	bool truths[2];		   /* false and true were seen */
	bool has_na;		   /* NA was taken for no value */
	int64 two_capitals;	   /* values such as GB */

	/* Of the numbers that have a currency or a percent sign. */
	NumberUnit last_unit;
	char *first_unit; /* the first such cell */
	char *other_unit; /* and the first in another unit */

	/* Of the dates with a year of two digits. */
	uint32 first_fields; /* a bit for each value up to 31 */
	uint32 last_fields;
	char *odd_century; /* one that spreadsheets put in another century */

	/* Of the numbers that a person may have typed. */
	bool quantities; /* some has a sign, a unit, groups or a long fraction */
	bool sure_fractions;  /* some is like 0,5 or 2,50, which no list is */
	int fraction_lengths; /* a bit for each count of digits after a point */
	int padded_lengths;	  /* and for those of fractions that end in 0 */

	/* Of the dates that end in a time, a dash and another. */
	int64 ranges; /* such as 09:00-11:00 */
	int64 zones;  /* such as 11:00-05:00, or with seconds or a T */

	/* Of the text. */
	char *string; /* one that is stated to be text, and looks otherwise */
	int strings_tried;
	bool has_entries;  /* the strings were typed by a person */
	int64 lists;	   /* such as 2,14,6 */
	int64 false_dates; /* such as 40-47-84 */

	bool has_colon;		  /* Eurostat's mark of no value */
	bool has_times;		  /* some date has a time of day */
	bool before_calendar; /* or its zone puts it before the year 1 */
} CellEvidence;

/* Takes a cell that has come so many times. */
extern void evidence_observe(CellEvidence *evidence, Cell cell,
							 const CellValue *value, int64 times);

static inline bool
cell_is_na(Cell cell)
{
	return cell.length == 2 && cell.text[0] == 'N' && cell.text[1] == 'A';
}

static inline void
evidence_observe_null(CellEvidence *evidence, Cell cell)
{
	if (cell.stated == STATED_STRING)
		return;
	evidence->has_na |= cell_is_na(cell);
	evidence->has_colon |= cell.text[0] == ':';
}

/* Of a plain number with so many digits after its point. */
static inline void
evidence_observe_fraction(CellEvidence *evidence, int digits,
						  bool ends_in_zero)
{
	if (digits > SPELLING_MAX_FRACTION)
		evidence->quantities = true;
	else
	{
		evidence->fraction_lengths |= 1 << digits;
		evidence->padded_lengths |= ends_in_zero << digits;
	}
}

/* Could one number be written in two ways, as 2.5 and 2.50? */
static inline bool
evidence_may_respell(const CellEvidence *evidence)
{
	int shortest = evidence->fraction_lengths & -evidence->fraction_lengths;

	return !evidence->quantities &&
		   (evidence->padded_lengths & ~shortest) != 0;
}

#endif /* LSHENSEMBLE_PROFILE_EVIDENCE_H */
