/*
 * column.c
 *		Takes a column's cells: into its profile, and into its signature.
 */
#include "postgres.h"

#include "port/pg_bitutils.h"

#include "csv/column.h"
#include "signature/hash.h"
#include "signature/unicode.h"

/* Spreadsheets read the years 30 to 69 as 19xx, and PostgreSQL as 20xx. */
#define FIRST_DISPUTED_YEAR 30
#define LAST_DISPUTED_YEAR 69

#define LAST_DAY 31

static void
keep_example(char **example, CsvCell cell)
{
	if (*example == NULL)
		*example = csv_excerpt(cell);
}

static void
keep_ambiguous(CsvBallot *ballot, CsvCell cell)
{
	if (ballot->example.text == NULL)
		ballot->example = (CsvCell){pstrdup(cell.text), cell.length};
}

static void
cast_vote(CsvBallot *ballot, int fits)
{
	ballot->cells++;
	for (int i = 0; i < CSV_CONVENTIONS; i++)
		ballot->fits[i] += fits >> i & 1;
}

/* Spreadsheets save a code of twelve digits or more as 1.23457E+11. */
static bool
is_rounded(const CsvNumber *number)
{
	return number->exponent_length == 4 && number->digit_count <= 6 &&
		   strncmp(number->exponent, "E+1", 3) == 0 &&
		   number->exponent[3] != '0';
}

static void
profile_number(CsvProfile *profile, CsvCell cell, const CsvNumber *number)
{
	profile->percents |= number->percent;
	profile->bare_powers |= number->bare_power;
	if (is_rounded(number))
		keep_example(&profile->rounded, cell);
	if (!number->marked)
		return;
	cast_vote(&profile->marks, number->fits);
	if (number->fits == (1 << CSV_POINT | 1 << CSV_COMMA))
	{
		keep_ambiguous(&profile->marks, cell);
		profile->commas |=
			number->whole_count[CSV_COMMA] < number->digit_count;
	}
}

static void
profile_date(CsvProfile *profile, CsvCell cell, const CsvDate *date)
{
	int first = date->fields[0];
	int last = date->fields[2];

	if (date->short_year && last >= FIRST_DISPUTED_YEAR &&
		last <= LAST_DISPUTED_YEAR)
		keep_example(&profile->odd_century, cell);
	if (!date->numeric)
		return;

	cast_vote(&profile->orders, date->fits);
	profile->undotted |= !date->dotted;
	if (date->short_year)
	{
		profile->first_fields |= 1U << Min(first, LAST_DAY);
		profile->last_fields |= 1U << Min(last, LAST_DAY);
	}
	if (!profile->day_is_not_month)
	{
		profile->day_is_not_month = first != date->fields[1];
		if (profile->day_is_not_month)
			profile->orders.example.text = NULL;
		keep_ambiguous(&profile->orders, cell);
	}
}

static bool
is_capital(char c)
{
	return c >= 'A' && c <= 'Z';
}

void
csv_column_profile(CsvColumn *column, CsvCell cell, const CsvValue *value)
{
	CsvProfile *profile = &column->profile;

	/* Until the first review, a column is of its first value's kind. */
	if (profile->values++ == 0 && !column->as_text && value->kind != CSV_CODE)
		column->reading.kind = value->kind;
	profile->kinds[value->kind]++;
	keep_example(&profile->examples[value->kind], cell);

	if (value->kind == CSV_NUMBER)
		profile_number(profile, cell, &value->number);
	else if (value->kind == CSV_DATE)
		profile_date(profile, cell, &value->date);
	else if (value->kind == CSV_BOOLEAN)
	{
		/* A word shows what it is; the letters t and f only together. */
		profile->truths[value->truth] = true;
		profile->truths[!value->truth] |= cell.length > 1;
	}
	else if (cell.length == 2)
		profile->two_capitals +=
			is_capital(cell.text[0]) && is_capital(cell.text[1]);
}

void
csv_column_profile_null(CsvColumn *column, CsvCell cell)
{
	column->profile.has_na |= cell.length == 2 && strcmp(cell.text, "NA") == 0;
}

/* The column's convention, or else the first that the cell fits. */
static int
convention_for(const CsvColumn *column, int fits)
{
	int convention = column->reading.convention;

	return fits >> convention & 1 ? convention : pg_rightmost_one_pos32(fits);
}

static CsvCell
text_of(const StringInfoData *scratch)
{
	return (CsvCell){scratch->data, scratch->len};
}

/* The canonical text of a value of the column's own kind. */
static CsvCell
typed_text(CsvColumn *column, CsvCell cell, const CsvValue *value,
		   const CsvOptions *options, StringInfo scratch)
{
	switch (value->kind)
	{
		case CSV_NUMBER:
			if (!value->number.canonical)
			{
				csv_append_number(scratch, &value->number,
								  convention_for(column, value->number.fits));
				cell = text_of(scratch);
			}
			csv_widen_range(&column->range, cell);
			return cell;
		case CSV_DATE:
			csv_append_date(scratch, &value->date,
							convention_for(column, value->date.fits),
							csv_earliest_year(options));
			break;
		case CSV_TIME:
			csv_append_time(scratch, value->time);
			break;
		case CSV_BOOLEAN:
			appendStringInfoString(scratch, value->truth ? "true" : "false");
			break;
		case CSV_UUID:
			for (int i = 0; i < cell.length; i++)
				appendStringInfoCharMacro(
					scratch, (char) pg_ascii_tolower(cell.text[i]));
			break;
		case CSV_TEXT:
		case CSV_CODE:
			pg_unreachable();
	}
	return text_of(scratch);
}

static bool
is_ascii(CsvCell cell)
{
	uint64 bits = 0;
	uint64 word;
	int i = 0;

	for (; i + (int) sizeof(word) <= cell.length; i += sizeof(word))
	{
		memcpy(&word, cell.text + i, sizeof(word));
		bits |= word;
	}
	for (; i < cell.length; i++)
		bits |= (uint8) cell.text[i];
	return (bits & CSV_HIGH_BITS) == 0;
}

/* The text to hash: the cell itself, or else what is left in `scratch`. */
static CsvCell
canonical_text(CsvColumn *column, CsvCell cell, const CsvValue *value,
			   const CsvOptions *options, StringInfo scratch)
{
	scratch->len = 0;
	if (value->kind == column->reading.kind && value->kind != CSV_TEXT)
		return typed_text(column, cell, value, options, scratch);
	if (options->normalize)
		canonical_normalize(scratch, cell.text, cell.length);
	else if (is_ascii(cell))
		return cell;
	else
	{
		CsvCell composed;

		column->has_hard_spaces |= strstr(cell.text, "\u00A0") != NULL;
		if (!csv_is_decomposed(cell))
			return cell;
		composed = csv_compose(cell);
		appendBinaryStringInfo(scratch, composed.text, composed.length);
		pfree(composed.text);
	}
	return text_of(scratch);
}

/* Adds a cell to the signature.  One not of the column's kind is text. */
void
csv_column_add(CsvColumn *column, CsvCell cell, const CsvValue *value,
			   const CsvOptions *options, StringInfo scratch)
{
	cell = canonical_text(column, cell, value, options, scratch);
	if (cell.length == 0)
		return;
	if (column->builder == NULL)
		column->builder = builder_create(options->size, options->max_size);
	builder_add(column->builder, signature_hash(cell.text, cell.length));
	column->value_count++;
}

/*
 * Changes the reading.  If it would have made something else of the rows taken
 * so far, they are forgotten, and the caller must add their cells again.
 */
void
csv_column_adopt(CsvColumn *column, CsvReading reading, int64 rows_taken)
{
	const CsvProfile *profile = &column->profile;
	const CsvBallot *ballot =
		reading.kind == CSV_NUMBER ? &profile->marks : &profile->orders;

	if (reading.kind != column->reading.kind ||
		(reading.convention != column->reading.convention &&
		 ballot->example.text != NULL))
	{
		column->builder = NULL;
		column->value_count = 0;
		column->missed_rows = rows_taken;
		column->has_hard_spaces = false;
		column->range = (CsvRange){0};
	}
	column->reading = reading;
}
