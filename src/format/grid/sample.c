/*
 * sample.c
 *		The first rows of a grid, and which of their columns are typed.
 */
#include "postgres.h"

#include "format/grid/sample.h"
#include "profile/value.h"

const Cell *
grid_value_at(const CellRow *row, int column)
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

/* pandas names each blank cell of the row that it took for the header. */
static void
blank_unnamed(CellRow *row)
{
	static const char prefix[] = "Unnamed: ";
	bool found = false;

	for (int i = row->count - 1; i >= 0; i--)
	{
		Cell *cell = &row->cells[i];

		/* Alone, "Unnamed: 0" heads an index in a true header. */
		if ((i > 0 || found) &&
			strncmp(cell->text, prefix, strlen(prefix)) == 0 &&
			ascii_is_digit(cell->text[strlen(prefix)]) && row->filled > 1)
		{
			cell->text[cell->length = 0] = '\0';
			row->filled--;
			found = true;
		}
	}
}

GridSample *
grid_sample_take(const Grid *grid)
{
	void *scan = grid->start(grid, GRID_SAMPLE);
	GridSample *sample = palloc0(sizeof(GridSample));
	int filled[GRID_SAMPLE_ROWS] = {0};
	int regular = 0;
	const CellRow *row;

	while ((row = grid->next(scan)) != NULL)
	{
		CellRow *copy = &sample->rows[sample->count];

		*copy = row_copy(row);
		if (sample->count++ == 0)
			blank_unnamed(copy);
		if (copy->count == grid->width)
			filled[regular++] = copy->filled;
	}
	grid->end(scan, NULL);

	qsort(filled, regular, sizeof(int), compare_integers);
	sample->typical = filled[regular * 3 / 4];
	sample->width = grid->width;
	sample->witnesses = Min(grid->width, MAX_WITNESSES);
	return sample;
}

void
grid_sample_find_types(GridSample *sample, int top)
{
	for (int column = 0; column < sample->witnesses; column++)
	{
		int texts = 0;
		int typed = 0;

		for (int i = top + 1; i < sample->count; i++)
		{
			const Cell *cell = grid_value_at(&sample->rows[i], column);

			if (cell != NULL && cell_kind_of(*cell) != CELL_TEXT)
				typed++;
			else
				texts += cell != NULL;
		}
		sample->typed[column] = typed > 0 && typed >= texts;
		sample->pure[column] = typed > 0 && texts == 0;
	}
}

int
grid_count_labels(const GridSample *sample, const CellRow *row)
{
	int labels = 0;

	for (int column = 0; column < sample->witnesses; column++)
	{
		const Cell *cell = grid_value_at(row, column);

		if (!sample->typed[column] || cell == NULL)
			continue;
		if (cell_kind_of(*cell) != CELL_TEXT)
			return 0;
		labels++;
	}
	return labels;
}

bool
grid_is_all_text(const CellRow *row)
{
	for (int i = 0; i < row->count; i++)
	{
		if (cell_kind_of(row->cells[i]) != CELL_TEXT)
			return false;
	}
	return true;
}

bool
grid_is_year(const Cell *cell)
{
	return cell->length == 4 && strspn(cell->text, "0123456789") == 4 &&
		   strcmp(cell->text, "1800") >= 0 && strcmp(cell->text, "2100") <= 0;
}
