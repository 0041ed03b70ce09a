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

#define LONGEST_TRUTH_BYTES ((int) strlen("verdadero"))
#define UUID_BYTES 36

/*
 * A letter in the first sixteen is then too early for an exponent or a unit.
 */
#define LEAST_DIGEST_BYTES 28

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

/* A code such as 007. */
static inline bool
cell_is_padded_count(Cell cell)
{
	int digits = 1;

	if (cell.text[0] != '0' || cell.length > MAX_NUMBER_BYTES)
		return false;
	while (ascii_is_digit(cell.text[digits]))
		digits++;
	return digits == cell.length && digits > 1;
}

/*
 * A short cut for words, long texts, codes such as E05 and digests.  A number
 * has few letters among its digits, and a date no word of sixteen bytes. False
 * says nothing.
 */
static inline bool
cell_is_plainly_text(Cell cell)
{
	uint64 first;
	uint64 second;

	if (cell.length == UUID_BYTES && cell.text[8] == '-')
		return false;
	if (cell.length > MAX_NUMBER_BYTES)
		return true;
	if (ascii_is_letter(cell.text[0]) &&
		(ascii_is_digit(cell.text[1]) ||
		 ((cell.length > LONGEST_TRUTH_BYTES ||
		   !ascii_is_letter(cell.text[cell.length - 1]) ||
		   strchr("tfvwo", cell.text[0] | 0x20) == NULL) &&
		  !cell_may_start_with_currency(cell) &&
		  !cell_may_start_with_name(cell))))
		return true;
	if (cell.length < LEAST_DIGEST_BYTES)
		return false;
	first = ascii_word_at(cell.text);
	second = ascii_word_at(cell.text + sizeof(uint64));
	return (ascii_alphanumerics(first) & ascii_alphanumerics(second) &
			~(first | second)) == ASCII_HIGH_BITS &&
		   (ascii_between(first, '0', '9') &
			ascii_between(second, '0', '9')) != ASCII_HIGH_BITS;
}

#endif /* LSHENSEMBLE_PROFILE_VALUE_H */
