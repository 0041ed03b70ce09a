/*
 * value.c
 *		What a cell holds, judged on its own.
 */
#include "postgres.h"

#include <ctype.h>

#include "mb/pg_wchar.h"

#include "profile/value.h"

/* The full-width forms: their first byte, and their distance from ASCII. */
#define FULL_WIDTH_BYTE '\xEF'
#define FULL_WIDTH_SHIFT 0xFEE0

#define MAX_FLAGS 3

/* As spreadsheets in several languages write them. */
static const char *const true_words[] = {"true",	  "wahr", "vrai",
										 "verdadero", "vero", "waar"};
static const char *const false_words[] = {"false", "falsch", "faux", "falso",
										  "onwaar"};

static bool
parse_boolean(Cell cell, bool *truth)
{
	/* COPY writes t and f. */
	if (cell.length == 1)
	{
		*truth = cell.text[0] == 't';
		return *truth || cell.text[0] == 'f';
	}
	if (cell.length > LONGEST_TRUTH_BYTES)
		return false;
	switch (cell.text[0] | 0x20)
	{
		case 't':
		case 'v':
		case 'w':
			*truth = true;
			return cell_is_among(cell.text, true_words, lengthof(true_words));
		case 'f':
		case 'o':
			*truth = false;
			return cell_is_among(cell.text, false_words,
								 lengthof(false_words));
		default:
			return false;
	}
}

static inline bool
is_uuid(Cell cell)
{
	static const char shape[] = "00000000-0000-0000-0000-000000000000";

	if (cell.length != UUID_BYTES || cell.text[8] != '-')
		return false;
	for (int i = 0; i < cell.length; i++)
	{
		if (shape[i] == '-' ? cell.text[i] != '-'
							: !isxdigit((unsigned char) cell.text[i]))
			return false;
	}
	return true;
}

/* East Asian keyboards type a number in the full-width forms of ASCII. */
static bool
parse_wide_number(Cell cell, CellNumber *number)
{
	char text[MAX_NUMBER_BYTES + 1];
	Cell narrow = cell_of(text, 0);

	if (cell.length > MAX_NUMBER_BYTES)
		return false;
	for (int i = 0; i < cell.length; i++)
	{
		pg_wchar c =
			cell.text[i] == FULL_WIDTH_BYTE
				? utf8_to_unicode((const unsigned char *) cell.text + i)
				: 0;

		if (c >= FULL_WIDTH_SHIFT + '!' && c <= FULL_WIDTH_SHIFT + '~')
		{
			text[narrow.length++] = (char) (c - FULL_WIDTH_SHIFT);
			i += 2;
		}
		else
			text[narrow.length++] = cell.text[i];
	}
	text[narrow.length] = '\0';
	if (!cell_parse_number(narrow, number))
		return false;
	number->canonical = false;
	return true;
}

/* Eurostat's letters for "estimated", "provisional" and the like. */
static bool
parse_flagged(Cell cell, CellNumber *number)
{
	char text[MAX_NUMBER_BYTES + 1];
	int end = cell.length;

	while (end > 1 && end > cell.length - MAX_FLAGS &&
		   cell.text[end - 1] >= 'a')
		end--;
	if (end == cell.length || cell.text[--end] != ' ' ||
		end > MAX_NUMBER_BYTES ||
		cell.text[end + 1 + strspn(cell.text + end + 1, "bcdefimnprsuvz")] !=
			'\0')
		return false;
	memcpy(text, cell.text, end);
	text[end] = '\0';
	if (strcmp(text, ":") == 0)
	{
		memset(number, 0, offsetof(CellNumber, digits));
		return true;
	}
	if (!cell_parse_number((Cell){text, end, STATED_NUMBER}, number) ||
		number->code)
		return false;
	number->canonical = false;
	return true;
}

static inline CellKind
parse_as_kind(Cell cell, int earliest_year, CellValue *value)
{
	char first = cell.text[0];

	if (cell.length == (int) strlen("2024-01-25") && !ascii_is_letter(first) &&
		cell_parse_usual_date(cell, &value->date))
		return CELL_DATE;
	if (is_uuid(cell))
		return CELL_UUID;
	if (cell_is_plainly_text(cell))
		return CELL_TEXT;
	if (cell_is_padded_count(cell))
		return CELL_CODE;
	if (first == FULL_WIDTH_BYTE ? parse_wide_number(cell, &value->number)
								 : cell_parse_number(cell, &value->number))
		return value->number.code ? CELL_CODE : CELL_NUMBER;
	if (cell_parse_date(cell, earliest_year, &value->date))
		return CELL_DATE;
	if (!ascii_is_digit(first) && first != '-' && first != ':')
		return parse_boolean(cell, &value->truth) ? CELL_BOOLEAN : CELL_TEXT;
	if (cell_parse_time(cell, &value->time))
		return CELL_TIME;
	return parse_flagged(cell, &value->number) ? CELL_FLAGGED : CELL_TEXT;
}

/*
 * A string stays one, but for the two things that can mean nothing else, and
 * that JSON and SQLite have no other way to write.
 */
static CellKind
parse_string(Cell cell, int earliest_year, CellValue *value)
{
	if (is_uuid(cell))
		return CELL_UUID;
	if (cell.length < (int) strlen("2024-01-25") || cell.text[4] != '-' ||
		cell.text[7] != '-' || strspn(cell.text, "0123456789") != 4)
		return CELL_TEXT;
	return cell_parse_usual_date(cell, &value->date) ||
				   cell_parse_date(cell, earliest_year, &value->date)
			   ? CELL_DATE
			   : CELL_TEXT;
}

void
cell_parse_value(Cell cell, int earliest_year, CellValue *value)
{
	value->kind = cell_is_stated_text(cell)
					  ? parse_string(cell, earliest_year, value)
					  : parse_as_kind(cell, earliest_year, value);
}

/* Makes a date of a number that can stand for one. */
void
cell_take_for_date(CellValue *value)
{
	CellDate date;

	if (value->kind == CELL_NUMBER &&
		cell_date_from_number(&value->number, &date))
	{
		value->kind = CELL_DATE;
		value->date = date;
	}
}

CellKind
cell_kind_of(Cell cell)
{
	CellValue value;

	value.kind = parse_as_kind(cell, USUAL_EARLIEST_YEAR, &value);

	/* "6.3 e" is data, whatever is made of it; "2020 p" may be a name. */
	if (value.kind == CELL_FLAGGED)
		return value.number.marked ? CELL_NUMBER : CELL_TEXT;
	return value.kind;
}
