/*
 * reading.c
 *		Decides how each column is read, and says where that is a guess.
 *
 * A column's own cells come first: one "25/01/2024" shows that its days lead.
 * Where they cannot tell, the caller's option decides.  Without one, the
 * column follows the file's other columns, or custom, and gets a warning.
 */
#include "postgres.h"

#include "port/pg_bitutils.h"

#include "csv/reading.h"

/* With one zero-padded code among so many numbers, all are codes. */
#define CODES_AMONG_NUMBERS 20

/* One date or decimal among so many values of a text column is worth a word.
 */
#define TYPED_AMONG_TEXT 10

/* A spreadsheet's numbers for the first day of these years. */
#define DAY_1950 18264
#define DAY_2000 36526
#define DAY_2040 51136
#define DAY_2060 58441

/* What the file as a whole says of a convention. */
typedef struct Custom
{
	int given;	/* by the caller, or CSV_GUESS */
	int proved; /* a bit for each that some column has proved */
	int usual;
} Custom;

static const char *const kind_names[CSV_KINDS] = {[CSV_NUMBER] = "numbers",
												  [CSV_DATE] = "dates",
												  [CSV_TIME] = "times",
												  [CSV_UUID] = "UUIDs"};
static const char *const date_words[] = {"date", "datum", "fecha",
										 "timestamp"};
static const char *const mark_names[] = {"with a decimal point",
										 "with a decimal comma"};
static const char *const order_names[] = {"day first", "month first",
										  "year first"};

static void
note(CsvColumn *column, CsvNoteKind kind, const char *text)
{
	csv_note(&column->notes, kind,
			 psprintf("column \"%s\": %s", column->name, text));
}

static CsvKind
choose_kind(const CsvColumn *column)
{
	const CsvProfile *profile = &column->profile;
	const int64 *kinds = profile->kinds;

	if (column->as_text || profile->values == 0)
		return CSV_TEXT;
	if (column->as_date)
		return CSV_DATE;
	if (kinds[CSV_BOOLEAN] == profile->values)
		return profile->truths[0] && profile->truths[1] ? CSV_BOOLEAN
														: CSV_TEXT;
	if (kinds[CSV_NUMBER] * 2 >= profile->values &&
		kinds[CSV_CODE] * CODES_AMONG_NUMBERS < kinds[CSV_NUMBER] &&
		!(profile->bare_powers && kinds[CSV_TEXT] > 0))
		return CSV_NUMBER;
	for (int kind = CSV_DATE; kind < CSV_KINDS; kind++)
	{
		if (kind != CSV_BOOLEAN && kinds[kind] * 2 >= profile->values)
			return kind;
	}
	return CSV_TEXT;
}

/* A bit for each of the first `count` conventions that reads most cells. */
static int
leaders(const CsvBallot *ballot, int count)
{
	int64 most = 0;
	int bits = 0;

	for (int i = 0; i < count; i++)
		most = Max(most, ballot->fits[i]);
	for (int i = 0; i < count; i++)
		bits |= (ballot->fits[i] == most) << i;
	return bits;
}

static bool
is_single(int bits)
{
	return pg_popcount32(bits) == 1;
}

/*
 * Nearly any dd/mm/yy could be yy/mm/dd.  Days vary more than years, so the
 * year is suspected of leading only if the last field varies more.
 */
static int
possible_orders(const CsvProfile *profile, int given)
{
	const int64 *fits = profile->orders.fits;
	bool year_first = given == CSV_YMD ||
					  pg_popcount32(profile->last_fields) >
						  pg_popcount32(profile->first_fields) ||
					  Max(fits[CSV_DMY], fits[CSV_MDY]) * 2 <= fits[CSV_YMD];

	return leaders(&profile->orders, year_first ? 3 : 2);
}

/* The conventions that a column's cells allow; 0 if none is called for. */
static int
allowed_conventions(const CsvColumn *column, CsvKind kind, int given)
{
	const CsvProfile *profile = &column->profile;

	if (choose_kind(column) != kind)
		return 0;
	if (kind == CSV_NUMBER)
		return profile->marks.cells > 0 ? leaders(&profile->marks, 2) : 0;
	return profile->orders.cells > 0 ? possible_orders(profile, given) : 0;
}

static Custom
find_custom(const CsvColumn *columns, int count, CsvKind kind, int given,
			int usual)
{
	Custom custom = {.given = given, .usual = usual};

	for (int i = 0; i < count; i++)
	{
		int allowed = allowed_conventions(&columns[i], kind, given);

		if (is_single(allowed))
			custom.proved |= allowed;
	}
	if (is_single(custom.proved))
		custom.usual = pg_rightmost_one_pos32(custom.proved);
	return custom;
}

/* The caller's convention holds unless most of the cells refute it. */
static int
pick(const CsvBallot *ballot, int allowed, const Custom *custom)
{
	if (custom->given != CSV_GUESS &&
		ballot->fits[custom->given] * 2 >= ballot->cells)
		return custom->given;
	if (allowed == 0 || allowed >> custom->usual & 1)
		return custom->usual;
	return pg_rightmost_one_pos32(allowed);
}

/* Says so if cells contradict one another or the caller.  True if they do. */
static bool
note_conflict(CsvColumn *column, const CsvBallot *ballot, int chosen,
			  const Custom *custom, const char *const *names,
			  const char *option)
{
	int64 misfits = ballot->cells - ballot->fits[chosen];

	if (misfits > 0)
		note(
			column, CSV_WARNING,
			psprintf(
				"read %s, but for %lld of its values that can only be read another way; check them, %s and text_columns",
				names[chosen], (long long) misfits, option));
	else if (custom->given != CSV_GUESS && custom->given != chosen)
		note(column, CSV_WARNING,
			 psprintf("read %s, since its values do not fit %s", names[chosen],
					  option));
	else
		return false;
	return true;
}

static void
note_ambiguous(CsvColumn *column, CsvCell example, int chosen,
			   const CsvOptions *options, const char *setting)
{
	int earliest_year = csv_earliest_year(options);
	StringInfoData text;
	CsvValue value;

	initStringInfo(&text);
	appendStringInfo(&text, "\"%s\" is ambiguous, and was read as ",
					 example.text);
	csv_parse_value(example, earliest_year, &value);
	if (value.kind == CSV_NUMBER)
		csv_append_number(&text, &value.number, chosen);
	else
		csv_append_date(&text, &value.date, chosen, earliest_year);
	appendStringInfo(&text, "; set %s", setting);
	note(column, CSV_WARNING, text.data);
}

static bool
is_named_for_dates(const char *name)
{
	for (const char *word = name; *word != '\0'; word++)
	{
		if (word > name && csv_is_letter(word[-1]) && *word != 'D')
			continue;
		for (size_t i = 0; i < lengthof(date_words); i++)
		{
			if (pg_strncasecmp(word, date_words[i], strlen(date_words[i])) ==
				0)
				return true;
		}
	}
	return false;
}

static bool
lies_within(const CsvColumn *column, int64 least, int64 greatest)
{
	return column->range.least.whole >= least &&
		   column->range.greatest.whole <= greatest;
}

/* Only their range and their name hint that numbers stand for dates. */
static void
note_numbered_days(CsvColumn *column)
{
	const char *day_numbers =
		"read as numbers, which may be a spreadsheet's day numbers; list it in date_columns if so";
	bool named = is_named_for_dates(column->name);

	if (named && lies_within(column, DAY_1950, DAY_2060))
		note(column, CSV_WARNING, day_numbers);
	else if (column->profile.values > 2 &&
			 lies_within(column, DAY_2000, DAY_2040))
		note(column, CSV_NOTICE, day_numbers);
	else if (named && lies_within(column, 19000101, 20991231))
		note(
			column, CSV_NOTICE,
			"read as numbers, which may be dates; list it in date_columns if so");
}

static int
choose_mark(CsvColumn *column, const Custom *custom, const CsvOptions *options)
{
	const CsvProfile *profile = &column->profile;
	int allowed = allowed_conventions(column, CSV_NUMBER, custom->given);
	int mark = pick(&profile->marks, allowed, custom);

	/* In a file of decimal points, 1.234 is read as it is written. */
	bool plain = custom->proved == 1 << CSV_POINT && !profile->commas;

	if (!note_conflict(column, &profile->marks, mark, custom, mark_names,
					   "decimal_mark") &&
		custom->given == CSV_GUESS && allowed != 0 && !is_single(allowed) &&
		!plain)
		note_ambiguous(column, profile->marks.example, mark, options,
					   "decimal_mark to '.' or ','");
	if (profile->rounded != NULL)
		note(
			column, CSV_WARNING,
			psprintf(
				"\"%s\" looks rounded by a spreadsheet; if it was a code, its last digits are lost",
				profile->rounded));
	note_numbered_days(column);
	if (profile->percents)
		note(
			column, CSV_NOTICE,
			"percent signs were dropped, so 5% is 5; list it in text_columns to keep them");
	return mark;
}

static int
choose_order(CsvColumn *column, const Custom *custom,
			 const CsvOptions *options)
{
	const CsvProfile *profile = &column->profile;
	int allowed = allowed_conventions(column, CSV_DATE, custom->given);
	int order;

	if (!profile->undotted && allowed >> CSV_DMY & 1)
		allowed &= ~(1 << CSV_MDY);
	order = pick(&profile->orders, allowed, custom);

	if (!note_conflict(column, &profile->orders, order, custom, order_names,
					   "date_order") &&
		custom->given == CSV_GUESS && allowed != 0 && !is_single(allowed) &&
		(profile->day_is_not_month || allowed >> CSV_YMD & 1))
		note_ambiguous(column, profile->orders.example, order, options,
					   "date_order to 'DMY', 'MDY' or 'YMD'");
	if (profile->odd_century != NULL && order != CSV_YMD &&
		options->earliest_year == CSV_GUESS)
		note(
			column, CSV_WARNING,
			psprintf(
				"the century of \"%s\" is ambiguous, and years were read from %d to %d; set earliest_year",
				profile->odd_century, CSV_EARLIEST_YEAR,
				CSV_EARLIEST_YEAR + 99));
	return order;
}

/* Says what may keep a column of text from joining as it should. */
static void
note_text(CsvColumn *column, const CsvOptions *options)
{
	const CsvProfile *profile = &column->profile;
	int64 spelled = profile->kinds[CSV_DATE] + profile->marks.cells;

	/* Namibia and North America. */
	if (profile->has_na && options->null_values == NULL &&
		profile->values > 0 && profile->two_capitals == profile->values)
		note(
			column, CSV_WARNING,
			"\"NA\" was read as no value, but looks like the column's other codes; set null_values");
	if (!column->as_text && spelled * TYPED_AMONG_TEXT > profile->values)
		note(
			column, CSV_NOTICE,
			"read as text, so its dates and numbers stay as written; set null_values if the rest mark missing values");
}

/* Says which cells were not read as the rest of their column was. */
static void
note_exceptions(CsvColumn *column, CsvKind kind)
{
	const CsvProfile *profile = &column->profile;
	int64 others = profile->values - profile->kinds[kind];
	int other = 0;

	if (others == 0)
		return;
	while (other == (int) kind || profile->kinds[other] == 0)
		other++;
	note(
		column, CSV_NOTICE,
		psprintf(
			"read as %s, but for %lld of its values, such as \"%s\", that stay text; see null_values and %s",
			kind_names[kind], (long long) others, profile->examples[other],
			kind == CSV_DATE && other == CSV_NUMBER ? "date_columns"
													: "text_columns"));
}

void
csv_choose_readings(CsvColumn *columns, int count, char delimiter,
					const CsvOptions *options, CsvReading *readings)
{
	/* Spreadsheets turn to semicolons where the comma is the decimal mark. */
	Custom marks =
		find_custom(columns, count, CSV_NUMBER, options->decimal_mark,
					delimiter == ';' ? CSV_COMMA : CSV_POINT);
	Custom orders =
		find_custom(columns, count, CSV_DATE, options->date_order, CSV_DMY);

	for (int i = 0; i < count; i++)
	{
		CsvColumn *column = &columns[i];
		CsvReading reading = {.kind = choose_kind(column)};

		column->notes = (CsvNotes){0};
		if (reading.kind == CSV_NUMBER)
			reading.convention = choose_mark(column, &marks, options);
		else if (reading.kind == CSV_DATE)
			reading.convention = choose_order(column, &orders, options);
		if (reading.kind == CSV_TEXT)
			note_text(column, options);
		else
			note_exceptions(column, reading.kind);
		if (column->has_hard_spaces)
			note(
				column, CSV_NOTICE,
				"no-break spaces were kept, and differ from spaces; set \"normalize\" to make them alike");
		readings[i] = reading;
	}
}
