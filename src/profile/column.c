/*
 * column.c
 *		Takes a column's cells: into its evidence, and into its signature.
 */
#include "postgres.h"

#include "port/pg_bitutils.h"

#include "profile/column.h"
#include "signature/hash.h"
#include "signature/unicode.h"

/* Spreadsheets read the years 30 to 69 as 19xx, and PostgreSQL as 20xx. */
#define FIRST_DISPUTED_YEAR 30
#define LAST_DISPUTED_YEAR 69

#define LAST_DAY 31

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
		ballot->example = (Cell){pstrdup(cell.text), cell.length};
}

static void
cast_vote(CellBallot *ballot, int fits)
{
	ballot->cells++;
	for (int i = 0; i < CELL_CONVENTIONS; i++)
		ballot->fits[i] += fits >> i & 1;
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
observe_number(CellEvidence *evidence, Cell cell, const CellNumber *number)
{
	evidence->percents |= number->percent;
	evidence->bare_powers |= number->bare_power;
	if (is_rounded(number))
		keep_example(&evidence->rounded, cell);
	if (!number->marked)
		return;
	cast_vote(&evidence->marks, number->fits);
	if (number->fits == (1 << MARK_POINT | 1 << MARK_COMMA))
	{
		keep_ambiguous(&evidence->marks, cell);
		evidence->commas |=
			number->whole_count[MARK_COMMA] < number->digit_count;
	}
}

static void
observe_date(CellEvidence *evidence, Cell cell, const CellDate *date)
{
	int first = date->fields[0];
	int last = date->fields[2];

	if (date->short_year && last >= FIRST_DISPUTED_YEAR &&
		last <= LAST_DISPUTED_YEAR)
		keep_example(&evidence->odd_century, cell);
	if (!date->numeric)
		return;

	cast_vote(&evidence->orders, date->fits);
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

void
cell_column_observe(CellColumn *column, Cell cell, const CellValue *value)
{
	CellEvidence *evidence = &column->evidence;

	/* Until the first review, a column is of its first value's kind. */
	if (evidence->values++ == 0 && !column->as_text &&
		value->kind != CELL_CODE)
		column->reading.kind = value->kind;
	evidence->kinds[value->kind]++;
	keep_example(&evidence->examples[value->kind], cell);

	if (value->kind == CELL_NUMBER)
		observe_number(evidence, cell, &value->number);
	else if (value->kind == CELL_DATE)
		observe_date(evidence, cell, &value->date);
	else if (value->kind == CELL_BOOLEAN)
	{
		/* A word shows what it is; the letters t and f only together. */
		evidence->truths[value->truth] = true;
		evidence->truths[!value->truth] |= cell.length > 1;
	}
	else if (cell.length == 2)
		evidence->two_capitals +=
			is_capital(cell.text[0]) && is_capital(cell.text[1]);
}

void
cell_column_observe_null(CellColumn *column, Cell cell)
{
	column->evidence.has_na |=
		cell.length == 2 && strcmp(cell.text, "NA") == 0;
}

/* The column's convention, or else the first that the cell fits. */
static int
convention_for(const CellColumn *column, int fits)
{
	int convention = column->reading.convention;

	return fits >> convention & 1 ? convention : pg_rightmost_one_pos32(fits);
}

static Cell
text_of(const StringInfoData *scratch)
{
	return (Cell){scratch->data, scratch->len};
}

/* The canonical text of a value of the column's own kind. */
static Cell
typed_text(CellColumn *column, Cell cell, const CellValue *value,
		   const CellOptions *options, StringInfo scratch)
{
	switch (value->kind)
	{
		case CELL_NUMBER:
			if (!value->number.canonical)
			{
				cell_append_number(scratch, &value->number,
								   convention_for(column, value->number.fits));
				cell = text_of(scratch);
			}
			cell_widen_range(&column->range, cell);
			return cell;
		case CELL_DATE:
			cell_append_date(scratch, &value->date,
							 convention_for(column, value->date.fits),
							 cell_earliest_year(options));
			break;
		case CELL_TIME:
			cell_append_time(scratch, value->time);
			break;
		case CELL_BOOLEAN:
			appendStringInfoString(scratch, value->truth ? "true" : "false");
			break;
		case CELL_UUID:
			for (int i = 0; i < cell.length; i++)
				appendStringInfoCharMacro(
					scratch, (char) pg_ascii_tolower(cell.text[i]));
			break;
		case CELL_TEXT:
		case CELL_CODE:
			pg_unreachable();
	}
	return text_of(scratch);
}

static bool
is_ascii(Cell cell)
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
	return (bits & ASCII_HIGH_BITS) == 0;
}

/* The text to hash: the cell itself, or else what is left in `scratch`. */
static Cell
canonical_text(CellColumn *column, Cell cell, const CellValue *value,
			   const CellOptions *options, StringInfo scratch)
{
	scratch->len = 0;
	if (value->kind == column->reading.kind && value->kind != CELL_TEXT)
		return typed_text(column, cell, value, options, scratch);
	if (options->normalize)
		canonical_normalize(scratch, cell.text, cell.length);
	else if (is_ascii(cell))
		return cell;
	else
	{
		Cell composed;

		column->has_hard_spaces |= strstr(cell.text, "\u00A0") != NULL;
		if (!cell_is_decomposed(cell))
			return cell;
		composed = cell_compose(cell);
		appendBinaryStringInfo(scratch, composed.text, composed.length);
		pfree(composed.text);
	}
	return text_of(scratch);
}

/* Adds a cell to the signature.  One not of the column's kind is text. */
void
cell_column_add(CellColumn *column, Cell cell, const CellValue *value,
				const CellOptions *options, StringInfo scratch)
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
cell_column_adopt(CellColumn *column, CellReading reading, int64 rows_taken)
{
	const CellEvidence *evidence = &column->evidence;
	const CellBallot *ballot =
		reading.kind == CELL_NUMBER ? &evidence->marks : &evidence->orders;

	if (reading.kind != column->reading.kind ||
		(reading.convention != column->reading.convention &&
		 ballot->example.text != NULL))
	{
		column->builder = NULL;
		column->value_count = 0;
		column->missed_rows = rows_taken;
		column->has_hard_spaces = false;
		column->range = (CellRange){0};
	}
	column->reading = reading;
}
