/*
 * sequel.c
 *		Tells where a second table starts below the first.
 *
 * Its header has words where the first table has numbers or dates, and often
 * repeats some of the first one's names.
 */
#include "postgres.h"

#include "format/grid/sequel.h"
#include "profile/value.h"

/* How a row compares with the table above it, by numbers of cells. */
typedef struct Resemblance
{
	int names;	/* the header's own, in the same column */
	int labels; /* words, in a column of numbers or dates */
	int data;	/* no words, and no years either */
} Resemblance;

static bool
is_name(const GridHeader *header, const CellRow *row, int column)
{
	return column < header->row.count && row->cells[column].length > 0 &&
		   row->cells[column].length == header->row.cells[column].length &&
		   pg_strcasecmp(row->cells[column].text,
						 header->row.cells[column].text) == 0;
}

static Resemblance
compare(const GridHeader *header, const CellRow *row)
{
	Resemblance found = {0};

	for (int i = 0; i < row_place_count(row); i++)
	{
		int column = row_place(row, i);
		const Cell *cell = grid_value_at(row, column);

		if (cell == NULL)
			continue;
		if (cell_kind_of(*cell) != CELL_TEXT)
			found.data += !grid_is_year(cell);
		else
		{
			found.names += is_name(header, row, column);
			found.labels += column < MAX_WITNESSES && header->typed[column];
		}
	}
	return found;
}

/* Are two neighbours alike, as no two names are? */
static bool
has_twins(const CellRow *row)
{
	for (int i = 1; i < row->count; i++)
	{
		if (row->cells[i].length > 0 &&
			strcmp(row->cells[i - 1].text, row->cells[i].text) == 0)
			return true;
	}
	return false;
}

Sequel
grid_judge_sequel(const GridHeader *header, const CellRow *row, bool apart)
{
	Resemblance found;

	if (row->filled < 2 || (!apart && !is_name(header, row, 0)) ||
		header->row.count == 0)
		return SEQUEL_NONE;
	found = compare(header, row);
	if (found.data > 0)
		return SEQUEL_NONE;

	/* The same names, in another case, head more of the same rows. */
	if (found.names == row->filled && row->filled == header->row.filled)
		return SEQUEL_PERHAPS;
	if (!apart)
		return found.labels > 0 ? SEQUEL_SURELY : SEQUEL_NONE;

	/* A row of data may say "unknown" in a column, or in a few alike. */
	if ((found.names > 0 &&
		 (!header->in_doubt || grid_has_label_words(row))) ||
		(found.labels > 0 &&
		 (grid_has_label_words(row) || row->count != header->names.count ||
		  (found.labels > 1 && !has_twins(row)))))
		return SEQUEL_SURELY;
	return found.labels > 0 || grid_has_label_words(row) ? SEQUEL_PERHAPS
														 : SEQUEL_NONE;
}
