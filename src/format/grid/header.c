/*
 * header.c
 *		Finds where a file's table starts.
 *
 * Titles are sparser than the table below them.  A header is told from data by
 * contrast: words above numbers, dates or codes.
 */
#include "postgres.h"

#include "format/grid/header.h"
#include "profile/value.h"

/* The table starts within this many rows. */
#define MAX_TITLE_ROWS 100

/* The columns that are consulted.  More would add time, not evidence. */
#define MAX_WITNESSES 256

/* Headers such as "area,total,0,1,2" have any number of numbers in them. */
#define MAX_VOTES_OF_NUMBERS 4

/* Words that are far commoner in a column's name than among its values. */
static const char *const label_words[] = {
	"id",		   "name",	   "code",	 "type",	"date",
	"description", "title",	   "label",	 "key",		"value",
	"number",	   "category", "status", "address", "city",
	"country",	   "email",	   "url",	 "region",	"postcode",
	"notes",	   "comment",  "nom",	 "nombre",	"amount"};

typedef struct Sample
{
	CellRow rows[GRID_SAMPLE_ROWS];
	int count;
	int width;	 /* cells in most rows */
	int typical; /* filled cells in a fairly full row of that width */
	int witnesses;
	bool typed[MAX_WITNESSES]; /* the column is mostly not text */
	bool pure[MAX_WITNESSES];  /* and has no text at all */
} Sample;

/* The cell, or NULL if it has no value. */
static const Cell *
value_at(const CellRow *row, int column)
{
	if (column >= row->count || cell_is_null(row->cells[column], NULL))
		return NULL;
	return &row->cells[column];
}

static int
compare_integers(const void *a, const void *b)
{
	return *(const int *) a - *(const int *) b;
}

static Sample *
take_sample(const Grid *grid)
{
	void *scan = grid->start(grid, GRID_SAMPLE);
	Sample *sample = palloc0(sizeof(Sample));
	int filled[GRID_SAMPLE_ROWS] = {0};
	int regular = 0;
	const CellRow *row;

	while ((row = grid->next(scan)) != NULL)
	{
		sample->rows[sample->count++] = row_copy(row);
		if (row->count == grid->width)
			filled[regular++] = row->filled;
	}
	grid->end(scan);

	qsort(filled, regular, sizeof(int), compare_integers);
	sample->typical = filled[regular * 3 / 4];
	sample->width = grid->width;
	sample->witnesses = Min(grid->width, MAX_WITNESSES);
	return sample;
}

/* Judges each column by the rows below `top`. */
static void
find_typed_columns(Sample *sample, int top)
{
	for (int column = 0; column < sample->witnesses; column++)
	{
		int texts = 0;
		int typed = 0;

		for (int i = top + 1; i < sample->count; i++)
		{
			const Cell *cell = value_at(&sample->rows[i], column);

			if (cell != NULL && cell_kind_of(*cell) != CELL_TEXT)
				typed++;
			else
				texts += cell != NULL;
		}
		sample->typed[column] = typed > 0 && typed >= texts;
		sample->pure[column] = typed > 0 && texts == 0;
	}
}

/* How many typed columns the row has words in; 0 if it has data in any. */
static int
count_labels(const Sample *sample, const CellRow *row)
{
	int labels = 0;

	for (int column = 0; column < sample->witnesses; column++)
	{
		const Cell *cell = value_at(row, column);

		if (!sample->typed[column] || cell == NULL)
			continue;
		if (cell_kind_of(*cell) != CELL_TEXT)
			return 0;
		labels++;
	}
	return labels;
}

/* Is the row a title or a comment, by its own looks? */
static bool
is_title(const Sample *sample, const CellRow *row)
{
	bool short_row = row->count < sample->width;
	bool comment = row->cells[0].text[0] == '#';

	if (sample->width == 1 && comment && row->cells[0].text[1] == ' ')
		return true;
	if (row->filled >= sample->typical)
		return comment && row->count != sample->width &&
			   row->cells[0].length > 1;
	if (row->filled == 1)
	{
		/* An unnamed index column leaves the first of two names blank. */
		return short_row || sample->typical > 2 || row->cells[0].length > 0;
	}
	return comment || row->filled * (short_row ? 2 : 3) <= sample->typical;
}

static bool
is_all_text(const CellRow *row)
{
	for (int i = 0; i < row->count; i++)
	{
		if (cell_kind_of(row->cells[i]) != CELL_TEXT)
			return false;
	}
	return true;
}

static bool
has_label_word(const Cell *cell)
{
	const char *last = cell->text + cell->length;

	while (last > cell->text && ascii_is_letter(last[-1]))
		last--;
	return cell_is_among(last, label_words, lengthof(label_words));
}

static bool
has_label_words(const CellRow *row)
{
	for (int i = 0; i < row->count; i++)
	{
		if (has_label_word(&row->cells[i]))
			return true;
	}
	return false;
}

/*
 * In a narrow table a title is as full as any row.  Is there such a title from
 * `top` on, with the header at `below`?
 */
static bool
has_full_title(const Sample *sample, int top, int below)
{
	const CellRow *row = &sample->rows[below];
	bool labels = count_labels(sample, row) > 0;

	if (below == top + 1 && !has_label_words(row - 1) && has_label_words(row))
		return labels || row->after_gap;

	/* Details such as "Exported:,2024-01-05". */
	for (int i = top + (below > top + 1); i < below; i++)
	{
		const Cell *key = &sample->rows[i].cells[0];

		if (key->length == 0 || key->text[key->length - 1] != ':')
			return false;
	}
	return row->after_gap && (labels || has_label_words(row));
}

/* Is the row whole, with values of the right kind and nothing else? */
static bool
is_sparse_data(const Sample *sample, const CellRow *row)
{
	int typed = 0;

	for (int column = 0; column < sample->witnesses; column++)
	{
		const Cell *cell = value_at(row, column);

		if (cell == NULL)
			continue;
		if (sample->typed[column] != (cell_kind_of(*cell) != CELL_TEXT))
			return false;
		typed += sample->typed[column];
	}
	return typed > 0 && row->count == sample->width;
}

/* The table's first row, be it header or data. */
static int
find_top(Sample *sample)
{
	int limit = Min(sample->count, MAX_TITLE_ROWS);
	int top = 0;
	bool only_labels = true;
	int fullest;

	while (top < limit && is_title(sample, &sample->rows[top]))
		top++;
	if (top == limit)
		return 0;

	/*
	 * Pairs such as "Exported,2024-01-05", or rows of group names, may still
	 * stand above a row of words that fits the table better.
	 */
	find_typed_columns(sample, top);
	fullest = sample->rows[top].filled;
	for (int i = top + 1; i < limit && i + 1 < sample->count; i++)
	{
		const CellRow *row = &sample->rows[i];
		const CellRow *above = row - 1;
		bool labels = count_labels(sample, row) > 0;
		bool widens =
			above->count != sample->width && row->count == sample->width;
		bool after_pairs = fullest <= 2 && row->filled > fullest &&
						   (labels || widens || row->after_gap);

		only_labels = only_labels && labels;
		if (row->filled >= sample->typical && is_all_text(row) &&
			(after_pairs ||
			 (only_labels && (row->filled > fullest || widens)) ||
			 has_full_title(sample, top, i)))
			return i;
		fullest = Max(fullest, row->filled);
	}

	/* Without a header, the first rows of data may be as sparse as titles. */
	while (top > 0 && !sample->rows[top].after_gap &&
		   !is_all_text(&sample->rows[top]) &&
		   is_sparse_data(sample, &sample->rows[top - 1]))
		top--;
	return top;
}

/* Do the two have digits, and letters, in the same places? */
static bool
same_shape(const Cell *a, const Cell *b)
{
	if (a->length != b->length)
		return false;
	for (int i = 0; i < a->length; i++)
	{
		if (ascii_is_digit(a->text[i]) != ascii_is_digit(b->text[i]) ||
			ascii_is_letter(a->text[i]) != ascii_is_letter(b->text[i]))
			return false;
	}
	return true;
}

static bool
is_year(const Cell *cell)
{
	return cell->length == 4 && strspn(cell->text, "0123456789") == 4 &&
		   strcmp(cell->text, "1800") >= 0 && strcmp(cell->text, "2100") <= 0;
}

/* How the cells below a column's top cell compare with it. */
typedef struct Contrast
{
	int values;
	int equal;
	int same_kind;
	int same_shape;
	int uniform; /* of the same shape as the first of them */
	int years;
	int small_initials;
} Contrast;

static bool
has_small_initial(const Cell *cell)
{
	return cell->text[0] >= 'a' && cell->text[0] <= 'z';
}

static Contrast
contrast_below(const Sample *sample, int top, int column)
{
	const Cell *head = &sample->rows[top].cells[column];
	CellKind kind = cell_kind_of(*head);
	const Cell *first = NULL;
	Contrast below = {0};

	for (int i = top + 1; i < sample->count; i++)
	{
		const Cell *cell = value_at(&sample->rows[i], column);

		if (cell == NULL || row_equals(&sample->rows[i], &sample->rows[top]))
			continue;
		first = first != NULL ? first : cell;
		below.values++;
		below.equal += strcmp(cell->text, head->text) == 0;
		below.same_kind +=
			(cell_kind_of(*cell) == CELL_DATE) == (kind == CELL_DATE);
		below.same_shape += same_shape(cell, head);
		below.uniform += same_shape(cell, first);
		below.years += is_year(cell);
		below.small_initials += has_small_initial(cell);
	}
	return below;
}

/* What a column's top cell is, and the weight of the evidence. */
typedef enum Vote
{
	VALUE_BY_FORM = -2,
	VALUE_BY_REPEAT = -1,
	ABSTAIN = 0,
	NAME_BY_CONTRAST = 1,
	NAME_BY_WORD = 2,
	NAME_BY_KIND = 3
} Vote;

static Vote
vote(const Sample *sample, int top, int column)
{
	const Cell *head = value_at(&sample->rows[top], column);
	Contrast below;

	if (head == NULL)
		return ABSTAIN;
	below = contrast_below(sample, top, column);

	/* Wide tables have years or dates for names, above other numbers. */
	if (cell_kind_of(*head) != CELL_TEXT)
	{
		if (below.values > 0 &&
			(below.same_kind == 0 ||
			 (is_year(head) && below.years * 2 < below.values)))
			return NAME_BY_CONTRAST;
		return VALUE_BY_FORM;
	}
	if (sample->typed[column])
		return NAME_BY_KIND;
	if (has_label_word(head) && below.equal == 0)
		return NAME_BY_WORD;
	if (below.same_shape * 2 > below.values &&
		strpbrk(head->text, "0123456789") != NULL)
		return VALUE_BY_FORM;
	if (below.equal > 0)
		return VALUE_BY_REPEAT;
	if (below.values == 0 ||
		(below.values > 1 && below.uniform == below.values &&
		 below.same_shape == 0) ||
		(has_small_initial(head) && below.small_initials == 0))
		return NAME_BY_CONTRAST;
	return ABSTAIN;
}

static bool
is_header(Sample *sample, int top, FileNotes *notes)
{
	long long line = sample->rows[top].line;
	int votes_for = 0;
	int votes_against = 0;
	int votes_of_numbers = 0;
	bool by_form = false;

	find_typed_columns(sample, top);
	for (int column = 0; column < sample->witnesses; column++)
	{
		Vote weight = vote(sample, top, column);

		by_form |= weight == VALUE_BY_FORM;
		if (weight >= 0)
			votes_for += weight;
		else if (cell_kind_of(sample->rows[top].cells[column]) == CELL_NUMBER)
			votes_of_numbers -= weight;
		else
			votes_against -= weight;
	}
	votes_against += Min(votes_of_numbers, MAX_VOTES_OF_NUMBERS);

	if (votes_against > votes_for)
	{
		file_note(
			notes, votes_for > 0 || !by_form ? NOTE_WARNING : NOTE_NOTICE,
			psprintf(
				"line %lld looks like data, so the columns were numbered; set header_line if it names them",
				line));
		return false;
	}
	if (votes_against * 2 >= votes_for || votes_for < NAME_BY_KIND)
		file_note(
			notes, votes_against * 2 >= votes_for ? NOTE_WARNING : NOTE_NOTICE,
			psprintf(
				"line %lld was taken for the header, but may be data; set header_line, to 0 if there is none",
				line));
	return true;
}

/* Does the row just under the header give units, or more names? */
static bool
is_subheader(Sample *sample, int index, FileNotes *notes)
{
	const CellRow *row = &sample->rows[index];
	const Cell *previous = NULL;
	int changes = 0;
	bool only_labels = value_at(row, 0) == NULL || row->filled > 1;

	find_typed_columns(sample, index);
	if (count_labels(sample, row) == 0)
		return false;
	for (int column = 0; column < sample->witnesses; column++)
	{
		const Cell *cell = value_at(row, column);

		if (cell == NULL)
			continue;
		if (!sample->pure[column])
			only_labels = false;
		else
		{
			changes +=
				previous != NULL && strcmp(previous->text, cell->text) != 0;
			previous = cell;
		}
	}

	/* A row of data may say "unknown" in a column or two, but not so much. */
	if (only_labels || changes >= 2)
	{
		file_note(
			notes, NOTE_NOTICE,
			psprintf(
				"line %lld was taken for units or a second header row and left out; set first_line if it is data",
				(long long) row->line));
		return true;
	}
	if (previous != NULL)
		file_note(
			notes, NOTE_WARNING,
			psprintf(
				"line %lld was read as data, but may be part of the header; set header_line or first_line",
				(long long) row->line));
	return false;
}

static void
require_header_line(const Sample *sample, const FormatOptions *options)
{
	if (sample->count == 0 || sample->rows[0].line != options->header_line)
		ereport(
			ERROR,
			(errcode(ERRCODE_INVALID_PARAMETER_VALUE),
			 errmsg(
				 "header_line is %d, but that line is blank or past the end",
				 options->header_line),
			 errhint(
				 "Lines count from 1, blank ones too. Pass 0 if there is no header.")));
}

GridHeader
grid_detect_header(const Grid *grid, const FormatOptions *options,
				   FileNotes *notes)
{
	Sample *sample = take_sample(grid);
	const CellRow *rows = sample->rows;
	GridHeader header = {.first_line = 1};
	int top = 0;

	if (options->header_line > 0)
		require_header_line(sample, options);
	if (sample->count == 0)
		return header;

	if (options->header_line == OPTION_GUESS)
		top = find_top(sample);

	header.first_line = rows[top].line;
	if (options->header_line > 0 || (options->header_line == OPTION_GUESS &&
									 is_header(sample, top, notes)))
	{
		header.row = rows[top];
		header.first_line++;
	}

	/* Only a header or a gap shows for sure where the titles end. */
	if (top > 0)
		file_note(
			notes,
			header.row.count > 0 || rows[top].after_gap ? NOTE_NOTICE
														: NOTE_WARNING,
			psprintf(
				"what stands above line %lld was taken for a title and left out; set header_line if it is not",
				(long long) rows[top].line));

	if (options->first_line != OPTION_GUESS)
		header.first_line = Max(options->first_line, header.row.line + 1);
	else if (header.row.count > 0 && top + 2 < sample->count &&
			 !row_equals(&rows[top + 1], &rows[top]) &&
			 is_subheader(sample, top + 1, notes))
		header.first_line = rows[top + 2].line;
	return header;
}
