/*
 * date.h
 *		Dates and times as people and spreadsheets write them.
 */
#ifndef LSHENSEMBLE_CSV_DATE_H
#define LSHENSEMBLE_CSV_DATE_H

#include "lib/stringinfo.h"

#include "csv/number.h"

typedef enum CsvDateOrder
{
	CSV_DMY,
	CSV_MDY,
	CSV_YMD
} CsvDateOrder;

typedef struct CsvDate
{
	int fits;		 /* a bit for each CsvDateOrder that can read it */
	bool numeric;	 /* as 5/1/24 or 5/1/2024, so the order matters */
	bool short_year; /* of two digits */
	bool dotted;	 /* as 5.1.2024, which no country writes month first */
	int fields[3];	 /* as written if numeric, else day, month and year */
	int64 time;		 /* microseconds from midnight in UTC, perhaps a day off */
} CsvDate;

/* A year of two digits is the first such from `earliest_year` on. */
extern bool csv_parse_date(CsvCell cell, int earliest_year, CsvDate *date);
extern void csv_append_date(StringInfo out, const CsvDate *date,
							CsvDateOrder order, int earliest_year);

/* Takes 20240125, or a spreadsheet's day number of five digits. */
extern bool csv_date_from_number(const CsvNumber *number, CsvDate *date);

/* Microseconds from midnight. */
extern bool csv_parse_time(CsvCell cell, int64 *time);
extern void csv_append_time(StringInfo out, int64 time);

#endif /* LSHENSEMBLE_CSV_DATE_H */
