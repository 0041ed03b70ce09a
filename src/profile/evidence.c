/*
 * evidence.c
 *		What a column's cells have shown of how they are to be read.
 */
#include "postgres.h"

#include "profile/evidence.h"

/* Spreadsheets read the years 30 to 69 as 19xx, and PostgreSQL as 20xx. */
#define FIRST_DISPUTED_YEAR 30
#define LAST_DISPUTED_YEAR 69

/* Of a column's strings, so many are looked at for a date or an amount. */
#define STRINGS_TRIED 100

#define LAST_DAY 31
#define LAST_MONTH 12

static void
keep_example(char **example, Cell cell)
{
	if (*example == NULL)
		*example = cell_excerpt(cell);
}

static void
keep_ambiguous(CellBallot *ballot, Cell cell)
{
	if (ballot->example.text == NULL)
		ballot->example = cell_of(pstrdup(cell.text), cell.length);
}

static void
cast_vote(CellBallot *ballot, int fits, int64 times)
{
	ballot->cells += times;
	for (int i = 0; i < CELL_CONVENTIONS; i++)
		ballot->fits[i] += (fits >> i & 1) * times;
}

/* Spreadsheets save a code of twelve digits or more as 1.23457E+11. */
static bool
is_rounded(const CellNumber *number)
{
	return number->exponent_length == 4 && number->digit_count <= 6 &&
		   strncmp(number->exponent, "E+1", 3) == 0 &&
		   number->exponent[3] != '0';
}

static void
observe_spelling(CellEvidence *evidence, Cell cell, const CellNumber *number)
{
	int whole = number->digit_count;
	int fraction;

	if (!number->plain)
	{
		evidence->quantities |= !number->bare_power;
		return;
	}
	if (!number->marked)
	{
		evidence->fraction_lengths |= cell.text[0] != '0';
		return;
	}

	whole =
		Min(number->fits & 1 << MARK_POINT ? number->whole_count[MARK_POINT]
										   : whole,
			number->fits & 1 << MARK_COMMA ? number->whole_count[MARK_COMMA]
										   : whole);
	fraction = number->digit_count - whole;
	if (fraction <= SPELLING_MAX_FRACTION && cell.text[whole] == ',')
		evidence->sure_fractions |=
			cell.text[0] == '0' || cell.text[whole + 1] == '0' ||
			(fraction == 2 && cell.text[cell.length - 1] == '0');
	else
		evidence_observe_fraction(evidence, fraction,
								  cell.text[cell.length - 1] == '0');
}

static void
observe_unit(CellEvidence *evidence, Cell cell, NumberUnit unit)
{
	evidence->percents |= unit == '%';
	if (evidence->last_unit == 0)
		keep_example(&evidence->first_unit, cell);
	else if (evidence->other_unit == NULL &&
			 number_unit_meant(unit) != number_unit_meant(evidence->last_unit))
		keep_example(&evidence->other_unit, cell);
	evidence->last_unit = unit;
}

static void
observe_number(CellEvidence *evidence, Cell cell, const CellNumber *number,
			   int64 times)
{
	/* Its spelling is a program's, and says nothing of the other cells. */
	if (cell.stated == STATED_NUMBER)
		return;
	observe_spelling(evidence, cell, number);
	if (number->unit != 0 && number->unit != evidence->last_unit)
		observe_unit(evidence, cell, number->unit);
	evidence->bare_powers |= number->bare_power;
	if (is_rounded(number))
		keep_example(&evidence->rounded, cell);
	if (!number->marked)
		return;
	cast_vote(&evidence->marks, number->fits, times);
	if (number->fits == (1 << MARK_POINT | 1 << MARK_COMMA))
	{
		keep_ambiguous(&evidence->marks, cell);
		evidence->commas |=
			number->whole_count[MARK_COMMA] < number->digit_count;
	}
}

static void
observe_date(CellEvidence *evidence, Cell cell, const CellDate *date,
			 int64 times)
{
	int first = date->fields[0];
	int last = date->fields[2];

	if (date->short_year && last >= FIRST_DISPUTED_YEAR &&
		last <= LAST_DISPUTED_YEAR)
		keep_example(&evidence->odd_century, cell);
	evidence->ranges += date->may_be_range * times;
	evidence->zones += (date->has_offset && !date->may_be_range) * times;
	evidence->has_times |= date->time != 0;
	evidence->before_calendar |= date->time < 0 && last == 1;
	if (!date->numeric)
		return;

	cast_vote(&evidence->orders, date->fits, times);
	evidence->undotted |= !date->dotted;
	if (date->short_year)
	{
		evidence->first_fields |= 1U << Min(first, LAST_DAY);
		evidence->last_fields |= 1U << Min(last, LAST_DAY);
	}
	if (!evidence->day_is_not_month)
	{
		evidence->day_is_not_month = first != date->fields[1];
		if (evidence->day_is_not_month)
			evidence->orders.example.text = NULL;
		keep_ambiguous(&evidence->orders, cell);
	}
}

static bool
is_capital(char c)
{
	return c >= 'A' && c <= 'Z';
}

/* Three pairs of digits that no order makes a date of, as a sort code. */
static bool
is_false_date(Cell cell)
{
	const char *text = cell.text;
	int pairs[3];

	if (cell.length != (int) strlen("40-47-84") || text[2] != text[5] ||
		strchr("-./", text[2]) == NULL)
		return false;
	for (int i = 0; i < 3; i++, text += 3)
	{
		if (!ascii_is_digit(text[0]) || !ascii_is_digit(text[1]))
			return false;
		pairs[i] = (text[0] - '0') * 10 + (text[1] - '0');
	}

	/* 99/99/99 stands for an unknown day. */
	return pairs[1] != 99 &&
		   (pairs[1] > LAST_DAY || Min(pairs[0], pairs[1]) > LAST_MONTH ||
			Min(pairs[0], pairs[2]) > LAST_DAY);
}

static void
observe_string(CellEvidence *evidence, Cell cell)
{
	CellValue value;

	evidence->strings_tried++;
	evidence->has_entries |= cell.stated == STATED_ENTRY;
	cell_parse_value(cell_of(cell.text, cell.length), USUAL_EARLIEST_YEAR,
					 &value);
	if (value.kind == CELL_DATE ||
		(value.kind == CELL_NUMBER && !value.number.canonical))
		keep_example(&evidence->string, cell);
}

static void
observe_text(CellEvidence *evidence, Cell cell, int64 times)
{
	const char *next = cell.text;

	if (cell_is_stated_text(cell) && evidence->strings_tried < STRINGS_TRIED)
		observe_string(evidence, cell);
	if (cell.length == 2)
		evidence->two_capitals +=
			(is_capital(next[0]) && is_capital(next[1])) * times;
	if (!ascii_is_digit(*next))
		return;
	evidence->false_dates += is_false_date(cell) * times;
	while (ascii_is_digit(*next) || *next == ',')
		next++;
	evidence->lists +=
		(*next == '\0' && strchr(cell.text, ',') != NULL) * times;
}

void
evidence_observe(CellEvidence *evidence, Cell cell, const CellValue *value,
				 int64 times)
{
	evidence->values += times;
	evidence->kinds[value->kind] += times;
	keep_example(&evidence->examples[value->kind], cell);

	if (value->kind == CELL_NUMBER)
		observe_number(evidence, cell, &value->number, times);
	else if (value->kind == CELL_DATE)
		observe_date(evidence, cell, &value->date, times);
	else if (value->kind == CELL_BOOLEAN)
	{
		/* A word shows what it is; the letters t and f only together. */
		evidence->truths[value->truth] = true;
		evidence->truths[!value->truth] |= cell.length > 1;
	}
	else if (value->kind == CELL_TEXT)
		observe_text(evidence, cell, times);
}
