/*
 * kind.c
 *		Decides what kind of values each column has.
 *
 * Most of its cells decide, unless some show that what looks like numbers or
 * dates is codes: read as numbers, two codes could become one.
 */
#include "postgres.h"

#include "profile/kind.h"

/* With one sure code among so many numbers or dates, all are codes. */
#define CODES_AMONG_NUMBERS 20

static bool
is_common(int64 cells, int64 among)
{
	return cells > 0 && cells * CODES_AMONG_NUMBERS >= among;
}

/*
 * Why a column that is mostly numbers or dates is text all the same; or NULL.
 */
static const char *
reason_for_codes(const CellColumn *column, CellKind kind,
				 const CellOptions *options)
{
	const CellEvidence *evidence = &column->evidence;

	if (kind == CELL_DATE &&
		is_common(evidence->false_dates, evidence->orders.cells) &&
		evidence->orders.cells > 0)
		return "read as codes, since some values are written like its dates and are none; list it in date_columns if that is wrong";
	if (kind == CELL_DATE && evidence->ranges > evidence->zones)
		return "read as text, since its times look like ranges, such as 09:00-11:00; list it in date_columns if they end in a zone";
	if (kind != CELL_NUMBER || options->decimal_mark != OPTION_GUESS)
		return NULL;
	if (evidence->bare_powers && evidence->marks.cells == 0 &&
		!evidence->quantities)
		return "read as codes, since it has values like 12E3 and no fractions; set decimal_mark if they are numbers";
	if (evidence->marks.cells > 0 &&
		is_common(evidence->lists, evidence->marks.cells))
		return "read as text, since its commas part lists; set decimal_mark if they are numbers";
	if (column->spellings.two_fractions != NULL && !evidence->quantities)
		return psprintf(
			"read as codes, since it has both %s; set decimal_mark if they are numbers",
			column->spellings.two_fractions);
	return NULL;
}

/* The kind that most of the cells have. */
static CellKind
leading_kind(const CellColumn *column, bool flags)
{
	const CellEvidence *evidence = &column->evidence;
	const int64 *kinds = evidence->kinds;
	int64 numbers = kinds[CELL_NUMBER] + (flags ? kinds[CELL_FLAGGED] : 0);

	if (column->as_text || evidence->values == 0)
		return CELL_TEXT;
	if (kinds[CELL_BOOLEAN] == evidence->values)
		return evidence->truths[0] && evidence->truths[1] ? CELL_BOOLEAN
														  : CELL_TEXT;
	if (numbers * 2 >= evidence->values &&
		!is_common(kinds[CELL_CODE], numbers) &&
		!(evidence->bare_powers && kinds[CELL_TEXT] > 0))
		return CELL_NUMBER;
	for (int kind = CELL_DATE; kind < CELL_KINDS; kind++)
	{
		if (kind != CELL_BOOLEAN && kinds[kind] * 2 >= evidence->values)
			return kind;
	}
	return CELL_TEXT;
}

static CellKind
choose_kind(CellColumn *column, bool flags, const CellOptions *options)
{
	CellKind kind = leading_kind(column, flags);
	const char *reason = reason_for_codes(column, kind, options);

	if (column->reading.from_numbers && column->evidence.values > 0)
		return CELL_DATE;
	if (reason == NULL)
		return kind;
	cell_column_note(column, NOTE_NOTICE, reason);
	return CELL_TEXT;
}

/* Namibia and North America, even beside a code such as EU27. */
static bool
has_na_among_codes(const CellColumn *column, const CellOptions *options)
{
	const CellEvidence *evidence = &column->evidence;

	return evidence->has_na && options->null_values == NULL &&
		   evidence->two_capitals * 2 > evidence->values;
}

/* Is NA a code?  Not if the file's other columns have it for no value. */
static bool
choose_na(CellColumn *column, bool na_marks_null, const CellOptions *options)
{
	if (!has_na_among_codes(column, options))
		return false;
	if (na_marks_null)
		cell_column_note(
			column, NOTE_WARNING,
			"\"NA\" was read as no value, as in other columns, but looks like this one's codes; set null_values");
	else
		cell_column_note(
			column, NOTE_NOTICE,
			"\"NA\" was read as a code like the column's others; set null_values if it marks missing values");
	return !na_marks_null;
}

void
cell_choose_kinds(CellColumn *columns, int count, const CellOptions *options,
				  CellReading *readings)
{
	/* Eurostat's first column is named such as unit,geo\time. */
	const char *comma = count > 0 ? strchr(columns[0].name, ',') : NULL;
	bool is_eurostat = comma != NULL && strchr(comma, '\\') != NULL;
	bool na_marks_null = false;

	for (int i = 0; i < count; i++)
		na_marks_null |= columns[i].evidence.has_na &&
						 !has_na_among_codes(&columns[i], options);
	for (int i = 0; i < count; i++)
	{
		CellColumn *column = &columns[i];
		bool flags = is_eurostat || column->evidence.has_colon;
		CellKind kind;

		column->notes = (FileNotes){0};
		kind = choose_kind(column, flags, options);
		readings[i] = (CellReading){
			.kind = kind,
			.from_numbers = column->reading.from_numbers,
			.drops_flags = flags && kind == CELL_NUMBER &&
						   column->evidence.kinds[CELL_FLAGGED] > 0,
			.keeps_na = choose_na(column, na_marks_null, options)};
	}
}
