/*
 * heading.c
 *		A header that is more than one plain row of names.
 */
#include "postgres.h"

#include "format/grid/heading.h"
#include "profile/value.h"

/* A group's name is repeated for each column, and a longer one is a title. */
#define MAX_GROUP_BYTES 1000

static bool
is_blank(const CellRow *row, int column)
{
	return column >= row->count || row->cells[column].length == 0;
}

/* Of the rows below `top`, those that have this text in the column. */
static int
count_below(const GridSample *sample, int top, int column, const char *text)
{
	int count = 0;

	for (int i = top + 1; i < sample->count; i++)
	{
		const CellRow *row = &sample->rows[i];

		count += strcmp(column < row->count ? row->cells[column].text : "",
						text) == 0;
	}
	return count;
}

/* R writes a name for each row, and none for the column of those. */
FileNotes
heading_shift(GridSample *sample, int top)
{
	CellRow *header = &sample->rows[top];
	bool numbered = true;
	bool last_is_used = false;
	FileNotes notes = {0};
	Cell *cells;

	if (header->count != sample->width - 1 ||
		header->filled != header->count || top + 1 == sample->count)
		return notes;
	for (int i = top + 1; i < sample->count; i++)
	{
		const CellRow *row = &sample->rows[i];

		if (row->count != sample->width || is_blank(row, 0) ||
			count_below(sample, i, 0, row->cells[0].text) > 0)
			return notes;
		numbered &= strtol(row->cells[0].text, NULL, 10) == i - top;
		last_is_used |= !is_blank(row, row->count - 1);
	}

	/* Rows that are numbered under "id" have a name too few at the end. */
	if (!last_is_used || !grid_is_all_text(header) ||
		(numbered && pg_strcasecmp(header->cells[0].text, "id") == 0))
		return notes;

	cells = palloc(sample->width * sizeof(Cell));
	cells[0] = cell_of("", 0);
	memcpy(cells + 1, header->cells, header->count * sizeof(Cell));
	header->cells = cells;
	header->count++;
	file_note(
		&notes, numbered ? NOTE_NOTICE : NOTE_WARNING,
		psprintf(
			"line %lld has a name too few, and was taken to name the last columns; add the missing name if it does not",
			(long long) header->line));
	return notes;
}

static bool
is_same(const CellRow *row, int a, int b)
{
	return !is_blank(row, a) && !is_blank(row, b) &&
		   strcmp(row->cells[a].text, row->cells[b].text) == 0;
}

/* Does a name in the upper row stand over several in the lower? */
static bool
has_groups(const CellRow *upper, const CellRow *lower)
{
	for (int i = 1; i < lower->count; i++)
	{
		if (!is_blank(upper, i - 1) && !is_blank(lower, i - 1) &&
			!is_blank(lower, i) &&
			(is_blank(upper, i) || is_same(upper, i - 1, i)))
			return true;
	}
	return false;
}

static bool
has_repeats(const GridSample *sample, const CellRow *row)
{
	for (int i = 1; i < sample->witnesses; i++)
	{
		for (int j = 0; j < i; j++)
		{
			if (is_same(row, i, j))
				return true;
		}
	}
	return false;
}

/* Are the row's values all text, or all years, and unlike those below? */
static bool
stands_apart(const GridSample *sample, int index, bool years)
{
	const CellRow *row = &sample->rows[index];

	for (int column = 0; column < sample->witnesses; column++)
	{
		const Cell *below = grid_value_at(row + 1, column);

		if (is_blank(row, column))
			continue;
		if (years ? !grid_is_year(&row->cells[column]) || below == NULL ||
						grid_is_year(below)
				  : cell_kind_of(row->cells[column]) != CELL_TEXT ||
						count_below(sample, index, column,
									row->cells[column].text) > 0)
			return false;
	}
	return true;
}

/* A row of units has a dash for a column without one. */
static bool
has_only_dashes(const CellRow *row)
{
	for (int i = 0; i < row->count; i++)
	{
		const char *text = row->cells[i].text;

		if (text[strspn(text, "-")] != '\0' && strcmp(text, "\u2013") != 0 &&
			strcmp(text, "\u2014") != 0)
			return false;
	}
	return true;
}

/* Does the row below the header go on with its names? */
static bool
continues_names(GridSample *sample, int top)
{
	const CellRow *upper = &sample->rows[top];
	const CellRow *lower = upper + 1;
	bool keyless;
	bool labels;

	if (top + 2 >= sample->count || lower->after_gap || lower->filled < 2 ||
		row_equals(upper, lower) || has_only_dashes(lower))
		return false;
	grid_sample_find_types(sample, top + 1);
	labels = grid_count_labels(sample, lower) > 0;
	keyless = is_blank(lower, 0) && count_below(sample, top + 1, 0, "") == 0;
	if (has_groups(upper, lower))
		return keyless || (labels && grid_is_all_text(lower) &&
						   grid_count_labels(sample, lower) > 1);

	/* Words over numbers, with no groups above, are units. */
	return keyless && (stands_apart(sample, top + 1, true) ||
					   (!labels && has_repeats(sample, lower) &&
						stands_apart(sample, top + 1, false)));
}

/* Does the header need the row above it, to have a name for each column? */
static bool
needs_groups(const GridSample *sample, int top)
{
	const CellRow *lower = &sample->rows[top];
	const CellRow *upper = lower - 1;
	bool completes = false;

	if (lower->after_gap || (upper->filled == 1 && !is_blank(upper, 0)) ||
		upper->cells[0].text[0] == '#' || !has_groups(upper, lower))
		return false;
	for (int i = 0; i < upper->count; i++)
		completes |= !is_blank(upper, i) && is_blank(lower, i);
	return completes || has_repeats(sample, lower);
}

static CellRow
join_rows(const CellRow *upper, const CellRow *lower)
{
	CellRow names = {.count = Max(upper->count, lower->count)};
	const char *group = "";

	names.cells = palloc(names.count * sizeof(Cell));
	for (int i = 0; i < names.count; i++)
	{
		const char *own = is_blank(lower, i) ? "" : lower->cells[i].text;
		char *name;

		if (!is_blank(upper, i) || *own == '\0')
			group = i < upper->count
						? cell_clip(upper->cells[i],
									*own != '\0' ? MAX_GROUP_BYTES
												 : upper->cells[i].length)
						: "";
		name = strcmp(group, own) == 0
				   ? pstrdup(own)
				   : psprintf("%s%s%s", group,
							  *group != '\0' && *own != '\0' ? " " : "", own);
		names.cells[i] = cell_of(name, (int) strlen(name));
		if (*own == '\0')
			group = "";
	}
	return names;
}

static bool
has_quantities(const CellRow *row)
{
	for (int i = 0; i < row->count; i++)
	{
		if (cell_kind_of(row->cells[i]) == CELL_NUMBER &&
			!grid_is_year(&row->cells[i]))
			return true;
	}
	return false;
}

CellRow
heading_join(GridSample *sample, int *top, int *bottom, FileNotes *notes)
{
	const CellRow *lower;

	*bottom = *top;
	if (continues_names(sample, *top))
		++*bottom;
	else if (*top > 0 && needs_groups(sample, *top))
		--*top;
	else
		return sample->rows[*top];

	lower = &sample->rows[*bottom];
	file_note(
		notes, has_quantities(lower) ? NOTE_WARNING : NOTE_NOTICE,
		psprintf(
			"the names of lines %lld and %lld were joined; set header_line and first_line if one is no header",
			(long long) lower[-1].line, (long long) lower->line));
	return join_rows(lower - 1, lower);
}

bool
heading_has_units(GridSample *sample, int index, FileNotes *notes)
{
	const CellRow *row = &sample->rows[index];
	const Cell *previous = NULL;
	int changes = 0;
	bool only_labels = grid_value_at(row, 0) == NULL || row->filled > 1;

	grid_sample_find_types(sample, index);
	if (grid_count_labels(sample, row) == 0 && !has_only_dashes(row))
		return false;
	for (int column = 0; column < sample->witnesses; column++)
	{
		const Cell *cell = grid_value_at(row, column);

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
			notes, only_labels ? NOTE_NOTICE : NOTE_WARNING,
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
