/*
 * column.h
 *		One column of a file: what its cells have shown, how they are to be
 *		read, and its signature.
 */
#ifndef LSHENSEMBLE_PROFILE_COLUMN_H
#define LSHENSEMBLE_PROFILE_COLUMN_H

#include "file/notes.h"
#include "profile/range.h"
#include "profile/value.h"
#include "signature/builder.h"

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

	/* Of the dates with a year of two digits. */
	uint32 first_fields; /* a bit for each value up to 31 */
	uint32 last_fields;
	char *odd_century; /* one that spreadsheets put in another century */
} CellEvidence;

typedef struct CellReading
{
	CellKind kind;
	int convention; /* a DecimalMark or a CellDateOrder, else 0 */
} CellReading;

typedef struct CellColumn
{
	char *name;
	bool as_text; /* the caller says so */
	bool as_date; /* likewise */
	CellEvidence evidence;
	CellReading reading;
	FileNotes notes;

	/* What the reading has made of the cells. */
	SignatureBuilder *builder; /* NULL if there are no values */
	int64 value_count;
	int64 missed_rows;	  /* at the top, taken before this reading was */
	bool has_hard_spaces; /* no-break ones, in text kept as written */
	CellRange range;
} CellColumn;

extern void cell_column_observe(CellColumn *column, Cell cell,
								const CellValue *value);
extern void cell_column_observe_null(CellColumn *column, Cell cell);
extern void cell_column_add(CellColumn *column, Cell cell,
							const CellValue *value, const CellOptions *options,
							StringInfo scratch);
extern void cell_column_adopt(CellColumn *column, CellReading reading,
							  int64 rows_taken);

static inline int
cell_earliest_year(const CellOptions *options)
{
	return options->earliest_year != OPTION_GUESS ? options->earliest_year
												  : USUAL_EARLIEST_YEAR;
}

#endif /* LSHENSEMBLE_PROFILE_COLUMN_H */
