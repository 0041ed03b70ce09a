/*
 * value.h
 *		What a cell holds, judged on its own.
 */
#ifndef LSHENSEMBLE_CSV_VALUE_H
#define LSHENSEMBLE_CSV_VALUE_H

#include "csv/date.h"
#include "csv/number.h"

/* PostgreSQL's own reading of a year of two digits. */
#define CSV_EARLIEST_YEAR 1970

typedef enum CsvKind
{
	CSV_TEXT,
	CSV_CODE, /* digits that are no quantity, such as 007 */
	CSV_NUMBER,
	CSV_DATE,
	CSV_TIME,
	CSV_BOOLEAN,
	CSV_UUID
} CsvKind;

#define CSV_KINDS (CSV_UUID + 1)

typedef struct CsvValue
{
	CsvKind kind;
	union
	{
		CsvNumber number;
		CsvDate date;
		int64 time;
		bool truth;
	};
} CsvValue;

extern void csv_parse_value(CsvCell cell, int earliest_year, CsvValue *value);
extern void csv_take_for_date(CsvValue *value);
extern CsvKind csv_kind_of(CsvCell cell);

#endif /* LSHENSEMBLE_CSV_VALUE_H */
