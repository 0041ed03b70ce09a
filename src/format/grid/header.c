/*
 * header.c
 *		Finds where a file's table starts.
 *
 * Titles are sparser than the table below them.  A header is told from data by
 * contrast: words above numbers, dates or codes.
 */
#include "postgres.h"

#include "format/grid/header.h"
#include "format/grid/heading.h"
#include "profile/value.h"

/* So many rows of numbers are a table, and no details above one. */
#define LEAST_NUMBERED_ROWS 3

/* Headers such as "area,total,0,1,2" have any number of numbers in them. */
#define MAX_VOTES_OF_NUMBERS 4

/*
 * Numbers that count up are a hint of a header from so many on, and a proof.
 */
#define LEAST_STEPS 3
#define SURE_STEPS 5

/*
 * The chance that a name turns up among its own column's values, and the odds
 * that a table of words has a header.  It has more than so many names for each
 * that does turn up.
 */
#define NAME_RECURS 0.02
#define HEADER_ODDS 4
#define NAMES_PER_REPEAT 4

/* A header that heads every page is rarer than one row in so many. */
#define ROWS_PER_REPEAT 4

/* So many codes of one shape show what the column's values look like. */
#define LEAST_CODES 3

/* Is the row a title or a comment, by its own looks? */
static bool
is_title(const GridSample *sample, const CellRow *row)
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

/*
 * In a narrow table a title is as full as any row.  Is there such a title from
 * `top` on, with the header at `below`?
 */
static bool
has_full_title(const GridSample *sample, int top, int below)
{
	const CellRow *row = &sample->rows[below];
	bool labels = grid_count_labels(sample, row) > 0;

	if (below == top + 1 && !grid_has_label_words(row - 1) &&
		grid_has_label_words(row))
		return labels || row->after_gap;

	/* Details such as "Exported:,2024-01-05". */
	for (int i = top + (below > top + 1); i < below; i++)
	{
		const Cell *key = &sample->rows[i].cells[0];

		if (key->length == 0 || key->text[key->length - 1] != ':')
			return false;
	}
	return row->after_gap && (labels || grid_has_label_words(row));
}

/* Is the row whole, with values of the right kind and nothing else? */
static bool
is_sparse_data(const GridSample *sample, const CellRow *row)
{
	int typed = 0;

	for (int column = 0; column < sample->witnesses; column++)
	{
		const Cell *cell = grid_value_at(row, column);

		if (cell == NULL)
			continue;
		if (sample->typed[column] != (cell_kind_of(*cell) != CELL_TEXT))
			return false;
		typed += sample->typed[column];
	}
	return typed > 0 && row->count == sample->width;
}

/* Are there words at `top`, right above several rows that end in a number? */
static bool
heads_numbers(const GridSample *sample, int top)
{
	const CellRow *row = &sample->rows[top];
	int last = row_used_cells(row) - 1;

	if (top + LEAST_NUMBERED_ROWS >= sample->count || !grid_is_all_text(row))
		return false;
	for (int i = 1; i <= LEAST_NUMBERED_ROWS; i++)
	{
		if (row[i].after_gap || row_used_cells(&row[i]) != last + 1 ||
			cell_kind_of(row[i].cells[last]) != CELL_NUMBER)
			return false;
	}
	return true;
}

/* The table's first row, be it header or data. */
static int
find_top(GridSample *sample)
{
	int limit = Min(sample->count, MAX_TITLE_ROWS);
	int top = 0;
	bool only_labels = true;
	int fullest;

	while (top < limit && is_title(sample, &sample->rows[top]))
		top++;
	if (top == limit)
		return 0;
	if (heads_numbers(sample, top))
		return top;

	/*
	 * Pairs such as "Exported,2024-01-05", or rows of group names, may still
	 * stand above a row of words that fits the table better.
	 */
	grid_sample_find_types(sample, top);
	fullest = sample->rows[top].filled;
	for (int i = top + 1; i < limit && i + 1 < sample->count; i++)
	{
		const CellRow *row = &sample->rows[i];
		const CellRow *above = row - 1;
		bool labels = grid_count_labels(sample, row) > 0;
		bool widens =
			above->count != sample->width && row->count == sample->width;
		bool after_pairs = fullest <= 2 && row->filled > fullest &&
						   (labels || widens || row->after_gap);

		only_labels = only_labels && labels;
		if (row->filled >= sample->typical && grid_is_all_text(row) &&
			(after_pairs ||
			 (only_labels && (row->filled > fullest || widens)) ||
			 has_full_title(sample, top, i)))
			return i;
		fullest = Max(fullest, row->filled);
	}

	/* Without a header, the first rows of data may be as sparse as titles. */
	while (top > 0 && !sample->rows[top].after_gap &&
		   !grid_is_all_text(&sample->rows[top]) &&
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

/* Do they differ in their numbers at most, as INV-9 and INV-10 do? */
static bool
same_but_for_numbers(const char *a, const char *b)
{
	while (*a != '\0' && ascii_is_digit(*a) == ascii_is_digit(*b))
	{
		if (ascii_is_digit(*a))
		{
			a += strspn(a, "0123456789");
			b += strspn(b, "0123456789");
		}
		else if (*a++ != *b++)
			return false;
	}
	return *a == *b;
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
	int texts;
	int label_words;
	int capitals;
} Contrast;

static bool
has_small_initial(const Cell *cell)
{
	return cell->text[0] >= 'a' && cell->text[0] <= 'z';
}

static bool
is_in_capitals(const Cell *cell)
{
	return (int) strspn(cell->text, "ABCDEFGHIJKLMNOPQRSTUVWXYZ") ==
		   cell->length;
}

/*
 * Files that were joined repeat their header.  A row of words that comes again
 * at once, or often, is a row of data that repeats.
 */
static bool
repeats_as_header(const GridSample *sample, int top)
{
	const CellRow *row = &sample->rows[top];
	int below = sample->count - top - 1;
	int repeats = 0;

	if (grid_count_labels(sample, row) > 0)
		return true;
	for (int i = 1; i <= below; i++)
		repeats += row_equals(&row[i], row);
	if (repeats < 2)
		return below == 0 || grid_has_label_words(row) ||
			   !row_equals(&row[1], row);
	return repeats * ROWS_PER_REPEAT < below && !row_equals(&row[1], row);
}

/* With `skips_repeats`, rows that equal the top one are passed over. */
static Contrast
contrast_below(const GridSample *sample, int top, int column,
			   bool skips_repeats)
{
	const Cell *head = &sample->rows[top].cells[column];
	CellKind kind = cell_kind_of(*head);
	const Cell *first = NULL;
	Contrast below = {0};

	for (int i = top + 1; i < sample->count; i++)
	{
		const Cell *cell = grid_value_at(&sample->rows[i], column);

		if (cell == NULL || (skips_repeats &&
							 row_equals(&sample->rows[i], &sample->rows[top])))
			continue;
		first = first != NULL ? first : cell;
		below.values++;
		below.equal += strcmp(cell->text, head->text) == 0;
		below.same_kind +=
			(cell_kind_of(*cell) == CELL_DATE) == (kind == CELL_DATE);
		below.same_shape += same_shape(cell, head) ||
							same_but_for_numbers(cell->text, head->text);
		below.uniform += same_shape(cell, first);
		below.years += grid_is_year(cell);
		below.small_initials += has_small_initial(cell);
		below.texts += cell_kind_of(*cell) == CELL_TEXT;
		below.label_words += grid_has_label_word(cell);
		below.capitals += is_in_capitals(cell);
	}
	return below;
}

static bool
is_filled(const CellRow *row, int column)
{
	return column < row->count && row->cells[column].length > 0;
}

/* Does another row below `top` have what this one has in the column? */
static bool
recurs(const GridSample *sample, int top, int index, int column)
{
	const Cell *cell = &sample->rows[index].cells[column];

	for (int i = top + 1; i < sample->count; i++)
	{
		const CellRow *row = &sample->rows[i];

		if (i != index && column < row->count &&
			row->cells[column].length == cell->length &&
			strcmp(row->cells[column].text, cell->text) == 0)
			return true;
	}
	return false;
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

/* Sets `is_code` if it abstains on a cell such as ALB above AGO and ABW. */
static Vote
vote(const GridSample *sample, int top, int column, bool skips_repeats,
	 bool *is_code)
{
	const Cell *head = grid_value_at(&sample->rows[top], column);
	Contrast below;

	/* A name may be blank, but is seldom the NULL or N/A of the rows below. */
	if (head == NULL)
		return is_filled(&sample->rows[top], column) &&
					   recurs(sample, top, top, column)
				   ? VALUE_BY_REPEAT
				   : ABSTAIN;
	below = contrast_below(sample, top, column, skips_repeats);

	/* Wide tables have years or dates for names, above other numbers. */
	if (cell_kind_of(*head) != CELL_TEXT)
	{
		if (below.values > 0 &&
			(below.same_kind == 0 ||
			 (grid_is_year(head) && below.years * 2 < below.values)))
			return NAME_BY_CONTRAST;
		return VALUE_BY_FORM;
	}
	if (sample->typed[column])
		return below.texts * ROWS_PER_REPEAT > below.values ? NAME_BY_WORD
															: NAME_BY_KIND;

	/* "Can add type" says nothing above "Can view type", but "name" does. */
	if (grid_has_label_word(head) && below.equal == 0 &&
		(below.label_words == 0 || strchr(head->text, ' ') == NULL))
		return NAME_BY_WORD;
	if ((below.same_shape * 2 > below.values &&
		 strpbrk(head->text, "0123456789") != NULL) ||
		(below.equal > 1 && below.equal == below.values))
		return VALUE_BY_FORM;
	if (below.equal > 0)
		return VALUE_BY_REPEAT;
	if (below.values == 0 ||
		(below.values > 1 && below.uniform == below.values &&
		 below.same_shape == 0) ||
		(has_small_initial(head) && below.small_initials == 0))
		return NAME_BY_CONTRAST;
	*is_code |= below.values >= LEAST_CODES && is_in_capitals(head) &&
				below.same_shape == below.values &&
				below.capitals == below.values;
	return ABSTAIN;
}

/* The whole number in the cell, or -1. */
static int64
count_at(const CellRow *row, int column)
{
	const Cell *cell = grid_value_at(row, column);

	return cell != NULL && cell->length < 10 &&
				   (int) strspn(cell->text, "0123456789") == cell->length
			   ? strtol(cell->text, NULL, 10)
			   : -1;
}

/* How many of the row's last cells count up in even steps, as 0, 5, 10. */
static int
count_steps(const GridSample *sample, const CellRow *row)
{
	int last = Min(row_used_cells(row), sample->witnesses) - 1;
	int64 step = last > 0 ? count_at(row, last) - count_at(row, last - 1) : 0;
	int first = last;

	while (step > 0 && first > 0 && count_at(row, first - 1) >= 0 &&
		   count_at(row, first) - count_at(row, first - 1) == step)
		first--;
	return last - first + 1 >= LEAST_STEPS ? last - first + 1 : 0;
}

/*
 * How many of the last columns are surely named by numbers: they count up, as
 * no row below does, and are many or stand over fractions.  If they are
 * neither, sets `doubt`.
 */
static int
count_numbered(const GridSample *sample, int top, bool *doubt)
{
	const CellRow *row = &sample->rows[top];
	int steps = count_steps(sample, row);
	int last = Min(row_used_cells(row), sample->witnesses) - 1;
	int stepping = 0;
	int whole = 0;
	int below = sample->count - top - 1;

	for (int i = top + 1; steps > 0 && i < sample->count; i++)
	{
		stepping += count_steps(sample, &sample->rows[i]) > 0;
		whole += count_at(&sample->rows[i], last) >= 0 &&
				 count_at(&sample->rows[i], last - 1) >= 0;
	}
	if (steps == 0 || stepping * 4 >= below)
		return 0;
	*doubt = steps < SURE_STEPS && whole * 2 > below;
	return *doubt ? 0 : steps;
}

/* A rule under it alone, or a blank over row numbers as pandas writes them. */
static bool
is_marked_as_header(const GridSample *sample, int top)
{
	const CellRow *row = &sample->rows[top];
	int below = sample->count - top - 1;

	if (below == 0)
		return false;
	if (row[1].after_rule && (below == 1 || !row[2].after_rule))
		return true;
	for (int i = 1; i <= below; i++)
	{
		if (count_at(&row[i], 0) != i - 1)
			return false;
	}
	return row->cells[0].length == 0 && grid_is_all_text(row);
}

/*
 * A cell of data recurs about as often as the others of its column do.  So one
 * repeat says little where the row's other cells should have recurred too, or
 * where there are so many that one name may.
 */
static bool
repeats_as_data(const GridSample *sample, int top)
{
	double odds = 1.0 / HEADER_ODDS;

	for (int column = 0; column < sample->witnesses; column++)
	{
		double values = 1;
		double repeats = 0.5;

		if (!is_filled(&sample->rows[top], column))
			continue;
		for (int i = top + 1; i < sample->count; i++)
		{
			if (!is_filled(&sample->rows[i], column))
				continue;
			values++;
			repeats += recurs(sample, top, i, column);
		}
		odds *= recurs(sample, top, top, column)
					? Max(repeats / values / NAME_RECURS, 1)
					: 1 - repeats / values;
	}
	return odds > 1;
}

static bool
is_header(GridSample *sample, int top, GridHeader *header, FileNotes *notes)
{
	long long line = sample->rows[top].line;
	int votes_for = 0;
	int votes_against = 0;
	int votes_of_numbers = 0;
	bool by_form = false;
	bool doubt = false;
	bool has_code = false;
	bool skips_repeats;
	bool is_marked;
	int numbered = Min(row_used_cells(&sample->rows[top]), sample->witnesses);

	votes_for = count_numbered(sample, top, &doubt);
	numbered -= votes_for;
	is_marked = is_marked_as_header(sample, top);
	votes_for += is_marked ? NAME_BY_KIND : 0;
	grid_sample_find_types(sample, top);
	skips_repeats = repeats_as_header(sample, top);
	for (int column = 0; column < numbered; column++)
	{
		Vote weight = vote(sample, top, column, skips_repeats, &has_code);

		by_form |= weight == VALUE_BY_FORM;
		if (weight >= 0)
			votes_for += weight;
		else if (is_marked)
			continue;
		else if (cell_kind_of(sample->rows[top].cells[column]) == CELL_NUMBER)
			votes_of_numbers -= weight;
		else
			votes_against -= weight;
	}
	votes_against += Min(votes_of_numbers, MAX_VOTES_OF_NUMBERS);

	header->confidence = votes_for - 2 * votes_against;
	header->in_doubt = header->confidence <= 0;
	if ((has_code && votes_for == 0) ||
		(votes_against > votes_for &&
		 (by_form ||
		  votes_against * NAMES_PER_REPEAT >= sample->rows[top].filled ||
		  repeats_as_data(sample, top))))
	{
		file_note(
			notes,
			votes_for > 0 || !by_form || doubt ? NOTE_WARNING : NOTE_NOTICE,
			psprintf(
				"line %lld looks like data, so the columns were numbered; set header_line if it names them",
				line));
		return false;
	}
	if (header->in_doubt || votes_for < NAME_BY_KIND)
		file_note(
			notes, header->in_doubt ? NOTE_WARNING : NOTE_NOTICE,
			psprintf(
				"line %lld was taken for the header, but may be data; set header_line, to 0 if there is none",
				line));
	return true;
}

static void
require_header_line(const GridSample *sample, const FormatOptions *options)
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

/* Fills in the header if the row at `*top` is one.  Returns its last row. */
static int
read_header(GridSample *sample, int *top, const FormatOptions *options,
			GridHeader *header, FileNotes *notes)
{
	CellRow row = sample->rows[*top];
	FileNotes shifted = heading_shift(sample, *top);
	int bottom = *top;

	if (options->header_line == OPTION_GUESS &&
		!is_header(sample, *top, header, notes))
		return *top - 1;
	file_notes_append(notes, shifted);
	header->row = row;
	header->names = sample->rows[*top];
	if (options->first_line == OPTION_GUESS)
		header->names = heading_join(sample, top, &bottom, notes);
	return bottom;
}

/* Another table may follow within the sample, so a gap ends the search. */
static void
find_typed_columns(const GridSample *sample, GridHeader *header)
{
	for (int column = 0; column < sample->witnesses; column++)
	{
		int typed = 0;
		int texts = 0;

		for (int i = 0; i < sample->count; i++)
		{
			const Cell *cell = grid_value_at(&sample->rows[i], column);

			if (sample->rows[i].after_gap && typed + texts > 0)
				break;
			if (cell == NULL || sample->rows[i].line < header->first_line)
				continue;
			if (cell_kind_of(*cell) != CELL_TEXT)
				typed++;
			else
				texts++;
		}
		header->typed[column] = typed > texts;
	}
}

GridHeader
grid_detect_header(const Grid *grid, const FormatOptions *options,
				   FileNotes *notes)
{
	GridSample *sample = grid_sample_take(grid);
	const CellRow *rows = sample->rows;
	GridHeader header = {.first_line = 1};
	int top = 0;
	int bottom = -1;

	if (options->header_line > 0)
		require_header_line(sample, options);
	if (sample->count == 0)
		return header;

	if (options->header_line == OPTION_GUESS)
		top = find_top(sample);
	if (options->header_line != 0)
		bottom = read_header(sample, &top, options, &header, notes);
	header.first_line =
		header.row.count > 0 ? rows[bottom].line + 1 : rows[top].line;

	/* Only a header or a gap shows for sure where the titles end. */
	if (top > 0)
		grid_note_title(notes,
						header.row.count > 0 || rows[top].after_gap
							? NOTE_NOTICE
							: NOTE_WARNING,
						rows[top].line);

	if (options->first_line != OPTION_GUESS)
		header.first_line = Max(options->first_line, header.row.line + 1);
	else if (header.row.count > 0 && bottom + 2 < sample->count &&
			 !row_equals(&rows[bottom + 1], &header.row) &&
			 heading_has_units(sample, bottom + 1, notes))
		header.first_line = rows[bottom + 2].line;
	find_typed_columns(sample, &header);
	return header;
}

void
grid_note_title(FileNotes *notes, FileNoteKind kind, int64 line)
{
	file_note(
		notes, kind,
		psprintf(
			"what stands above line %lld was taken for a title and left out; set header_line if it is not",
			(long long) line));
}
