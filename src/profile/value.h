/*
 * value.h
 *		What a cell holds, judged on its own.
 */
#ifndef LSHENSEMBLE_PROFILE_VALUE_H
#define LSHENSEMBLE_PROFILE_VALUE_H

#include "profile/date.h"
#include "profile/number.h"

/* PostgreSQL's own reading of a year of two digits. */
#define USUAL_EARLIEST_YEAR 1970

typedef enum CellKind
{
	CELL_TEXT,
	CELL_CODE, /* digits that are no quantity, such as 007 */
	CELL_NUMBER,
	CELL_FLAGGED, /* "6.3 e", or ": c" with no digits, as Eurostat writes */
	CELL_DATE,
	CELL_TIME,
	CELL_BOOLEAN,
	CELL_UUID
} CellKind;

#define CELL_KINDS (CELL_UUID + 1)

typedef struct CellValue
{
	CellKind kind;
	union
	{
		CellNumber number;
		CellDate date;
		int64 time;
		bool truth;
	};
} CellValue;

/* `earliest_year` is as cell_parse_date() takes it. */
extern void cell_parse_value(Cell cell, int earliest_year, CellValue *value);
extern void cell_take_for_date(CellValue *value);

/* By its looks alone, whatever its format states. */
extern CellKind cell_kind_of(Cell cell);

#endif /* LSHENSEMBLE_PROFILE_VALUE_H */
