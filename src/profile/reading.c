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

#include "profile/kind.h"
#include "profile/reading.h"

/*
 * One date or decimal among so many values of a text column is worth a word.
 */
#define TYPED_AMONG_TEXT 10

/* A spreadsheet's numbers for the first day of these years. */
#define DAY_1950 18264
#define DAY_2000 36526
#define DAY_2040 51136
#define DAY_2060 58441

/* So many numbers seldom all fall in those years by chance. */
#define MANY_DAY_NUMBERS 8

/* What the file as a whole says of a convention. */
typedef struct Custom
{
	int given;	/* by the caller, or OPTION_GUESS */
	int proved; /* a bit for each that some column has proved */
	int usual;
	bool sure_commas; /* as decimal marks */
} Custom;

static const char *const kind_names[CELL_KINDS] = {[CELL_NUMBER] = "numbers",
												   [CELL_DATE] = "dates",
												   [CELL_TIME] = "times",
												   [CELL_UUID] = "UUIDs"};
static const char *const date_words[] = {"date", "datum", "fecha",
										 "timestamp"};
static const char *const mark_names[] = {"with a decimal point",
										 "with a decimal comma"};
static const char *const order_names[] = {"day first", "month first",
										  "year first"};

/* A bit for each of the first `count` conventions that reads most cells. */
static int
leaders(const CellBallot *ballot, int count)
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
possible_orders(const CellEvidence *evidence, int given)
{
	const int64 *fits = evidence->orders.fits;
	bool year_first =
		given == ORDER_YMD ||
		pg_popcount32(evidence->last_fields) >
			pg_popcount32(evidence->first_fields) ||
		Max(fits[ORDER_DMY], fits[ORDER_MDY]) * 2 <= fits[ORDER_YMD];

	return leaders(&evidence->orders, year_first ? 3 : 2);
}

/* The conventions that a column's cells allow; 0 if none is called for. */
static int
allowed_conventions(const CellColumn *column, CellKind kind, int given)
{
	const CellEvidence *evidence = &column->evidence;

	if (kind == CELL_NUMBER)
		return evidence->marks.cells > 0 ? leaders(&evidence->marks, 2) : 0;
	return evidence->orders.cells > 0 ? possible_orders(evidence, given) : 0;
}

/* Beside 5 and 12, "3,4" may be two routes as well as one amount. */
static bool
may_be_lists(const CellEvidence *evidence)
{
	return !evidence->quantities && !evidence->sure_fractions &&
		   evidence->kinds[CELL_NUMBER] > evidence->marks.cells;
}

static Custom
find_custom(const CellColumn *columns, const CellReading *readings, int count,
			CellKind kind, int given, int usual)
{
	Custom custom = {.given = given,
					 .usual = usual,
					 .sure_commas =
						 kind == CELL_NUMBER && usual == MARK_COMMA};

	for (int i = 0; i < count; i++)
	{
		const CellEvidence *evidence = &columns[i].evidence;
		int allowed = readings[i].kind == kind
						  ? allowed_conventions(&columns[i], kind, given)
						  : 0;

		if (is_single(allowed))
			custom.proved |= allowed;
		custom.sure_commas |= kind == CELL_NUMBER &&
							  allowed == 1 << MARK_COMMA &&
							  !may_be_lists(evidence);
	}
	if (is_single(custom.proved))
		custom.usual = pg_rightmost_one_pos32(custom.proved);
	return custom;
}

/* The caller's convention holds unless most of the cells refute it. */
static int
pick(const CellBallot *ballot, int allowed, const Custom *custom)
{
	if (custom->given != OPTION_GUESS &&
		ballot->fits[custom->given] * 2 >= ballot->cells)
		return custom->given;
	if (allowed == 0 || allowed >> custom->usual & 1)
		return custom->usual;
	return pg_rightmost_one_pos32(allowed);
}

/* Says so if cells contradict one another or the caller.  True if they do. */
static bool
note_conflict(CellColumn *column, const CellBallot *ballot, int chosen,
			  const Custom *custom, const char *const *names,
			  const char *option)
{
	int64 misfits = ballot->cells - ballot->fits[chosen];

	if (misfits > 0)
		cell_column_note(
			column, NOTE_WARNING,
			psprintf(
				"read %s, but for %lld of its values that can only be read another way; check them, %s and text_columns",
				names[chosen], (long long) misfits, option));
	else if (custom->given != OPTION_GUESS && custom->given != chosen)
		cell_column_note(column, NOTE_WARNING,
						 psprintf("read %s, since its values do not fit %s",
								  names[chosen], option));
	else
		return false;
	return true;
}

static void
note_ambiguous(CellColumn *column, Cell example, int chosen,
			   const CellOptions *options, const char *setting)
{
	int earliest_year = cell_earliest_year(options);
	StringInfoData text;
	CellValue value;

	initStringInfo(&text);
	appendStringInfo(&text, "\"%s\" is ambiguous, and was read as ",
					 example.text);
	cell_parse_value(example, earliest_year, &value);
	if (value.kind == CELL_NUMBER)
		cell_append_number(&text, &value.number, chosen);
	else
		cell_append_date(&text, &value.date, chosen, earliest_year);
	appendStringInfo(&text, "; set %s", setting);
	cell_column_note(column, NOTE_WARNING, text.data);
}

static bool
is_named_for_dates(const char *name)
{
	for (const char *word = name; *word != '\0'; word++)
	{
		if (word > name && ascii_is_letter(word[-1]) && *word != 'D')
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
lies_within(const CellColumn *column, int64 least, int64 greatest)
{
	const Summary *summary = column->summary;

	return summary != NULL && summary->counts.numbers > 0 &&
		   summary->least.whole >= least &&
		   summary->greatest.whole <= greatest;
}

/* Only their range and their name hint that numbers stand for dates. */
static void
note_numbered_days(CellColumn *column)
{
	const char *day_numbers =
		"read as numbers, which may be a spreadsheet's day numbers; list it in date_columns if so";
	bool named = is_named_for_dates(column->name);

	if (named && lies_within(column, DAY_1950, DAY_2060))
		cell_column_note(column, NOTE_WARNING, day_numbers);
	else if (column->evidence.values > 2 &&
			 lies_within(column, DAY_2000, DAY_2040))
		cell_column_note(column,
						 column->evidence.values >= MANY_DAY_NUMBERS
							 ? NOTE_WARNING
							 : NOTE_NOTICE,
						 day_numbers);
	else if (named && lies_within(column, 19000101, 20991231))
		cell_column_note(
			column, NOTE_NOTICE,
			"read as numbers, which may be dates; list it in date_columns if so");
}

/* Says so if the column has one number under two spellings. */
static void
note_spellings(CellColumn *column, const CellOptions *options)
{
	const Spellings *spellings = &column->spellings;
	const char *pair = spellings->two_fractions != NULL
						   ? spellings->two_fractions
						   : spellings->whole_and_fraction;

	if (pair != NULL && !column->evidence.quantities)
		cell_column_note(
			column,
			options->decimal_mark == OPTION_GUESS ? NOTE_WARNING : NOTE_NOTICE,
			psprintf(
				"%s were read as one number; list it in text_columns if they are codes, or set decimal_mark",
				pair));
}

static int
choose_mark(CellColumn *column, const Custom *custom,
			const CellOptions *options)
{
	const CellEvidence *evidence = &column->evidence;
	int allowed = allowed_conventions(column, CELL_NUMBER, custom->given);
	int mark = pick(&evidence->marks, allowed, custom);

	/* In a file of decimal points, 1.234 is read as it is written. */
	bool plain = custom->proved == 1 << MARK_POINT && !evidence->commas;

	if (!note_conflict(column, &evidence->marks, mark, custom, mark_names,
					   "decimal_mark") &&
		custom->given == OPTION_GUESS && allowed != 0 && !is_single(allowed) &&
		!plain)
		note_ambiguous(column, evidence->marks.example, mark, options,
					   "decimal_mark to '.' or ','");
	else if (custom->given == OPTION_GUESS && allowed == 1 << MARK_COMMA &&
			 !custom->sure_commas)
		cell_column_note(
			column, NOTE_WARNING,
			"read with a decimal comma, but its commas may part lists; set decimal_mark, or list it in text_columns");
	note_spellings(column, options);
	if (evidence->rounded != NULL)
		cell_column_note(
			column, NOTE_WARNING,
			psprintf(
				"\"%s\" looks rounded by a spreadsheet; if it was a code, its last digits are lost",
				evidence->rounded));
	note_numbered_days(column);
	if (evidence->other_unit != NULL)
		cell_column_note(
			column, NOTE_WARNING,
			psprintf(
				"\"%s\" and \"%s\" are in different units, which their values lack; list it in text_columns to keep them",
				evidence->first_unit, evidence->other_unit));
	else if (evidence->percents)
		cell_column_note(
			column, NOTE_NOTICE,
			"percent signs were dropped, so 5% is 5; list it in text_columns to keep them");
	return mark;
}

static int
choose_order(CellColumn *column, const Custom *custom,
			 const CellOptions *options)
{
	const CellEvidence *evidence = &column->evidence;
	int allowed = allowed_conventions(column, CELL_DATE, custom->given);
	int order;

	if (!evidence->undotted && allowed >> ORDER_DMY & 1)
		allowed &= ~(1 << ORDER_MDY);
	order = pick(&evidence->orders, allowed, custom);

	if (!note_conflict(column, &evidence->orders, order, custom, order_names,
					   "date_order") &&
		custom->given == OPTION_GUESS && allowed != 0 && !is_single(allowed) &&
		(evidence->day_is_not_month || allowed >> ORDER_YMD & 1))
		note_ambiguous(column, evidence->orders.example, order, options,
					   "date_order to 'DMY', 'MDY' or 'YMD'");
	if (evidence->odd_century != NULL && order != ORDER_YMD &&
		options->earliest_year == OPTION_GUESS)
		cell_column_note(
			column, NOTE_WARNING,
			psprintf(
				"the century of \"%s\" is ambiguous, and years were read from %d to %d; set earliest_year",
				evidence->odd_century, USUAL_EARLIEST_YEAR,
				USUAL_EARLIEST_YEAR + 99));
	return order;
}

/*
 * Says so if a string would have other key text as a cell of a CSV file.  3.10
 * is as likely a version as an amount, but a date, or 1,200 on a sheet, was
 * meant as one.
 */
static void
note_strings(CellColumn *column)
{
	char *text = column->evidence.string;
	CellValue value;

	if (column->as_text || text == NULL)
		return;
	cell_parse_value(cell_of(text, (int) strlen(text)), USUAL_EARLIEST_YEAR,
					 &value);
	if (value.kind == CELL_DATE)
		cell_column_note(
			column, NOTE_WARNING,
			psprintf(
				"\"%s\" is stored as text, and so is no date; list it in date_columns, or in text_columns",
				text));
	else if (value.kind == CELL_NUMBER)
		cell_column_note(
			column,
			column->evidence.has_entries &&
					text[strspn(text, "0123456789.")] != '\0'
				? NOTE_WARNING
				: NOTE_NOTICE,
			psprintf(
				"\"%s\" is stored as text, and so is no number; set decimal_mark, or list it in text_columns",
				text));
}

static void
note_text(CellColumn *column)
{
	const CellEvidence *evidence = &column->evidence;
	int64 spelled = evidence->kinds[CELL_DATE] + evidence->marks.cells;

	if (!column->as_text && column->notes.first == NULL &&
		spelled * TYPED_AMONG_TEXT > evidence->values)
		cell_column_note(
			column, NOTE_NOTICE,
			"read as text, so its dates and numbers stay as written; set null_values if the rest mark missing values");
}

/* Says which cells were not read as the rest of their column was. */
static void
note_exceptions(CellColumn *column, const CellReading *reading)
{
	const CellEvidence *evidence = &column->evidence;
	CellKind kind = reading->kind;
	int64 others = evidence->values - evidence->kinds[kind];
	int other = 0;

	if (reading->drops_flags)
	{
		others -= evidence->kinds[CELL_FLAGGED];
		cell_column_note(
			column, NOTE_NOTICE,
			psprintf(
				"the flags of values such as \"%s\" were dropped; list it in text_columns to keep them",
				evidence->examples[CELL_FLAGGED]));
	}
	if (others == 0)
		return;
	while (other == (int) kind || evidence->kinds[other] == 0 ||
		   (other == CELL_FLAGGED && reading->drops_flags))
		other++;
	cell_column_note(
		column, NOTE_NOTICE,
		psprintf(
			"read as %s, but for %lld of its values, such as \"%s\", that stay text; see null_values and %s",
			kind_names[kind], (long long) others, evidence->examples[other],
			kind == CELL_DATE && other == CELL_NUMBER ? "date_columns"
													  : "text_columns"));
}

void
cell_choose_readings(CellColumn *columns, int count, bool decimal_commas,
					 const CellOptions *options, CellReading *readings)
{
	Custom marks;
	Custom orders;

	cell_choose_kinds(columns, count, options, readings);
	marks = find_custom(columns, readings, count, CELL_NUMBER,
						options->decimal_mark,
						decimal_commas ? MARK_COMMA : MARK_POINT);
	orders = find_custom(columns, readings, count, CELL_DATE,
						 options->date_order, ORDER_DMY);
	for (int i = 0; i < count; i++)
	{
		CellColumn *column = &columns[i];
		CellReading *reading = &readings[i];

		if (reading->kind == CELL_NUMBER)
			reading->convention = choose_mark(column, &marks, options);
		else if (reading->kind == CELL_DATE)
			reading->convention = choose_order(column, &orders, options);
		if (reading->kind == CELL_TEXT)
			note_text(column);
		else
			note_exceptions(column, reading);
		note_strings(column);
		if (column->has_hard_spaces)
			cell_column_note(
				column, NOTE_NOTICE,
				"no-break spaces were kept, and differ from spaces; set \"normalize\" to make them alike");
	}
}
