/*
 * intake.c
 *		Takes the rows of a long table quickly.
 *
 * Once a column's kind has shown itself, most of its cells are plain words,
 * plain numbers or repeats.  For each of those, a short cut here does all that
 * cell_column_take() would.
 */
#include "postgres.h"

#include "profile/intake.h"

/* Rows before repeats are worth counting, and the most cells to count. */
#ifndef FUZZING_BUILD_MODE_UNSAFE_FOR_PRODUCTION
#define FIRST_REPEATS 16384
#define MOST_REPEATS 16384
#else
#define FIRST_REPEATS 2
#define MOST_REPEATS 4
#endif

/* For the repeats of all columns together. */
#define REPEAT_BYTES (8 * 1024 * 1024)
#define LEAST_REPEATS 4

typedef struct RepeatJob
{
	CellColumn *column;
	CellIntake *intake;
} RepeatJob;

static void
take_repeat(Cell cell, int64 times, void *argument)
{
	const RepeatJob *job = argument;
	Summary *summary = job->column->summary;
	SummaryCounts before =
		summary != NULL ? summary->counts : (SummaryCounts){0};

	cell_column_take(job->column, cell, times, job->intake);
	if (summary == NULL)
		return;
	summary->counts.values +=
		(summary->counts.values - before.values) * (times - 1);
	summary->counts.numbers +=
		(summary->counts.numbers - before.numbers) * (times - 1);
	summary->counts.fractions +=
		(summary->counts.fractions - before.fractions) * (times - 1);
}

/* Of digits after a point, which end the cell.  1.234 may be a thousand. */
static inline bool
take_fraction(CellColumn *column, Cell cell, int whole_digits)
{
	CellEvidence *evidence = &column->evidence;
	const char *next = cell.text + whole_digits + 1;
	int fraction = cell.length - whole_digits - 1;

	while (ascii_is_digit(*next))
		next++;
	if (*next != '\0' || fraction == 0 || fraction == 3 ||
		cell.length > MAX_NUMBER_BYTES)
		return false;
	if (cell.stated != STATED_NUMBER)
	{
		evidence_observe_fraction(evidence, fraction, next[-1] == '0');
		evidence->marks.cells++;
		evidence->marks.fits[MARK_POINT]++;
	}
	while (next[-1] == '0')
		next--;
	summary_add_number(column->summary, cell.text,
					   (int) (next - cell.text) - (next[-1] == '.'));
	return true;
}

/* Such as 42 or 1.50. */
static inline bool
take_number(CellColumn *column, Cell cell)
{
	CellEvidence *evidence = &column->evidence;
	Summary *summary = column->summary;
	uint64 whole = 0;
	int digits = 0;

	for (; ascii_is_digit(cell.text[digits]); digits++)
		whole = whole * 10 + (cell.text[digits] - '0');
	if (digits == 0 || digits > MAX_COUNT_DIGITS ||
		(cell.text[0] == '0' && digits > 1) || cell.stated > STATED_NUMBER)
		return false;
	if (digits == cell.length)
	{
		evidence->fraction_lengths |=
			whole != 0 && cell.stated != STATED_NUMBER;
		summary_add_count(summary, (int64) whole, cell.text, cell.length);
	}
	else if (cell.text[digits] != '.' || !take_fraction(column, cell, digits))
		return false;
	evidence->values++;
	evidence->kinds[CELL_NUMBER]++;
	return true;
}

/* Is it text of which the evidence takes no note? */
static inline bool
is_dull_text(Cell cell)
{
	if (ascii_is_letter(cell.text[0]))
		return cell.length > 2 && !cell_is_null(cell, NULL) &&
			   cell_is_plainly_text(cell);
	if (cell.length > MAX_NUMBER_BYTES)
		return cell.text[strspn(cell.text, "0123456789,")] != '\0';
	return cell_is_plainly_text(cell);
}

/* Words, a digest or a code such as 007. */
static inline bool
take_text(CellColumn *column, Cell cell)
{
	CellEvidence *evidence = &column->evidence;
	CellKind kind = cell_is_padded_count(cell) ? CELL_CODE : CELL_TEXT;

	if (cell.stated != STATED_NOTHING || evidence->kinds[kind] == 0 ||
		cell_has_odd_bytes(cell) || (kind == CELL_TEXT && !is_dull_text(cell)))
		return false;
	evidence->values++;
	evidence->kinds[kind]++;
	summary_add_text(column->summary, cell.text, cell.length);
	return true;
}

static inline void
take_cell(CellColumn *column, Cell cell, CellIntake *intake)
{
	Repeats *repeats = &column->repeats;

	if (column->shortcut == SHORTCUT_NUMBER && take_number(column, cell))
		return;
	if (repeats->room > 0 && repeats_count(repeats, cell))
		return;
	if (column->shortcut != SHORTCUT_TEXT || !take_text(column, cell))
		cell_column_take(column, cell, 1, intake);
	if (unlikely(repeats->room == 0 && repeats->count > 0))
		repeats_settle(repeats, true, take_repeat,
					   &(RepeatJob){column, intake});
}

void
intake_row(CellColumn *columns, const CellRow *row, CellIntake *intake)
{
	int count = row_place_count(row);
	const int *places = row->places;
	const Cell *cells = row->cells;

	for (int i = 0; i < count; i++)
	{
		int column = places != NULL ? places[i] : i;

		if (cells[column].length > 0)
			take_cell(&columns[column], cells[column], intake);
	}
}

static CellShortcut
choose_shortcut(const CellColumn *column, const CellOptions *options)
{
	if (column->summary == NULL || column->reading.from_numbers ||
		options->null_values != NULL)
		return SHORTCUT_NONE;
	if (column->reading.kind == CELL_NUMBER && !column->checks_spellings &&
		column->evidence.kinds[CELL_NUMBER] > 0)
		return SHORTCUT_NUMBER;
	return column->reading.kind == CELL_TEXT && !options->normalize
			   ? SHORTCUT_TEXT
			   : SHORTCUT_NONE;
}

/* A column that gave up counting its repeats gets another chance. */
void
intake_speed_up(CellColumn *columns, int count, int64 rows,
				const CellIntake *intake)
{
	int capacity = MOST_REPEATS;

	while (capacity * sizeof(Repeat) * count > REPEAT_BYTES)
		capacity /= 2;
	for (int i = 0; i < count; i++)
	{
		columns[i].shortcut = choose_shortcut(&columns[i], intake->options);
		if (rows >= FIRST_REPEATS && capacity >= LEAST_REPEATS)
			repeats_start(&columns[i].repeats, capacity);
	}
}

void
intake_settle(CellColumn *columns, int count, CellIntake *intake)
{
	for (int i = 0; i < count; i++)
	{
		repeats_settle(&columns[i].repeats, false, take_repeat,
					   &(RepeatJob){&columns[i], intake});
		columns[i].shortcut = SHORTCUT_NONE;
	}
}
