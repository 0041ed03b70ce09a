/*
 * date.h
 *		Dates and times as people and spreadsheets write them.
 */
#ifndef LSHENSEMBLE_PROFILE_DATE_H
#define LSHENSEMBLE_PROFILE_DATE_H

#include "lib/stringinfo.h"

#include "profile/number.h"

typedef enum CellDateOrder
{
	ORDER_DMY,
	ORDER_MDY,
	ORDER_YMD
} CellDateOrder;

typedef struct CellDate
{
	int fits;		   /* a bit for each CellDateOrder that can read it */
	bool numeric;	   /* as 5/1/24 or 5/1/2024, so the order matters */
	bool short_year;   /* of two digits */
	bool canonical;	   /* the cell is known to be its own canonical text */
	bool dotted;	   /* as 5.1.2024, which no country writes month first */
	bool has_offset;   /* from UTC, after its time */
	bool may_be_range; /* as 09:00-11:00, which only looks like an offset */
	int fields[3];	   /* as written if numeric, else day, month and year */
	int64 time; /* microseconds from midnight in UTC, perhaps a day off */
} CellDate;

/* A short cut for 2024-01-25 and 25/01/2024.  False says nothing. */
extern bool cell_parse_usual_date(Cell cell, CellDate *date);

/* False if the cell surely starts with no month and no weekday. */
extern bool cell_may_start_with_name(Cell cell);

/* A year of two digits is the first such from `earliest_year` on. */
extern bool cell_parse_date(Cell cell, int earliest_year, CellDate *date);
extern void cell_append_date(StringInfo out, const CellDate *date,
							 CellDateOrder order, int earliest_year);

/* Days count from 1899-12-30, as in spreadsheets. */
extern void cell_date_from_day(int day, int64 time, CellDate *date);

/* Takes 20240125, or a spreadsheet's day number of five digits. */
extern bool cell_date_from_number(const CellNumber *number, CellDate *date);

/* Microseconds from midnight. */
extern bool cell_parse_time(Cell cell, int64 *time);
extern void cell_append_time(StringInfo out, int64 time);

#endif /* LSHENSEMBLE_PROFILE_DATE_H */
