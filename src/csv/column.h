/*
 * column.h
 *		One column of a file: what its cells have shown, how they are to be
 *		read, and its signature.
 */
#ifndef LSHENSEMBLE_CSV_COLUMN_H
#define LSHENSEMBLE_CSV_COLUMN_H

#include "csv/notes.h"
#include "csv/range.h"
#include "csv/value.h"
#include "signature/builder.h"

/* There are two decimal marks, and three orders of a date. */
#define CSV_CONVENTIONS 3

/* The cells whose value depends on a convention. */
typedef struct CsvBallot
{
	int64 cells;
	int64 fits[CSV_CONVENTIONS];
	CsvCell example; /* one that two conventions read differently */
} CsvBallot;

typedef struct CsvProfile
{
	int64 values;
	int64 kinds[CSV_KINDS];
	char *examples[CSV_KINDS];
	CsvBallot marks;
	CsvBallot orders;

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
} CsvProfile;

typedef struct CsvReading
{
	CsvKind kind;
	int convention; /* a CsvDecimalMark or a CsvDateOrder, else 0 */
} CsvReading;

typedef struct CsvColumn
{
	char *name;
	bool as_text; /* the caller says so */
	bool as_date; /* likewise */
	CsvProfile profile;
	CsvReading reading;
	CsvNotes notes;

	/* What the reading has made of the cells. */
	SignatureBuilder *builder; /* NULL if there are no values */
	int64 value_count;
	int64 missed_rows;	  /* at the top, taken before this reading was */
	bool has_hard_spaces; /* no-break ones, in text kept as written */
	CsvRange range;
} CsvColumn;

extern void csv_column_profile(CsvColumn *column, CsvCell cell,
							   const CsvValue *value);
extern void csv_column_profile_null(CsvColumn *column, CsvCell cell);
extern void csv_column_add(CsvColumn *column, CsvCell cell,
						   const CsvValue *value, const CsvOptions *options,
						   StringInfo scratch);
extern void csv_column_adopt(CsvColumn *column, CsvReading reading,
							 int64 rows_taken);

static inline int
csv_earliest_year(const CsvOptions *options)
{
	return options->earliest_year != CSV_GUESS ? options->earliest_year
											   : CSV_EARLIEST_YEAR;
}

#endif /* LSHENSEMBLE_CSV_COLUMN_H */
