/*
 * sample.c
 *		The first rows of a grid, and which of their columns are typed.
 */
#include "postgres.h"

#include "format/grid/sample.h"
#include "profile/value.h"

/* Words that are far commoner in a column's name than among its values. */
static const char *const label_words[] = {
	"id",		   "name",	   "code",	 "type",	"date",
	"description", "title",	   "label",	 "key",		"value",
	"number",	   "category", "status", "address", "city",
	"country",	   "email",	   "url",	 "region",	"postcode",
	"notes",	   "comment",  "nom",	 "nombre",	"amount"};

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

static bool
is_unnamed(Cell cell)
{
	static const char prefix[] = "Unnamed: ";

	return strncmp(cell.text, prefix, strlen(prefix)) == 0 &&
		   ascii_is_digit(cell.text[strlen(prefix)]);
}

/*
 * pandas names each blank cell of the row that it took for the header.  Makes
 * them blank again if that row was a title, which a row of names below shows.
 */
static void
blank_unnamed(GridSample *sample)
{
	CellRow *row = &sample->rows[0];
	bool found = false;
	bool has_names = false;

	/* Alone, "Unnamed: 0" heads an index in a true header. */
	for (int i = 1; i < row->count; i++)
		found |= is_unnamed(row->cells[i]);
	for (int i = 1;
		 found && !has_names && i < Min(sample->count - 1, MAX_TITLE_ROWS);
		 i++)
	{
		grid_sample_find_types(sample, i);
		has_names = sample->rows[i].filled > 1 &&
					(grid_count_labels(sample, &sample->rows[i]) > 0 ||
					 grid_has_label_words(&sample->rows[i]) ||
					 grid_has_years(&sample->rows[i]));
	}
	for (int i = row->count - 1; has_names && i >= 0; i--)
	{
		if (is_unnamed(row->cells[i]) && row->filled > 1)
		{
			row->cells[i] = cell_of("", 0);
			row->filled--;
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
		sample->rows[sample->count++] = row_copy(row);
	grid->end(scan, NULL);
	sample->width = grid->width;
	sample->witnesses = Min(grid->width, MAX_WITNESSES);
	blank_unnamed(sample);

	for (int i = 0; i < sample->count; i++)
	{
		if (sample->rows[i].count == grid->width)
			filled[regular++] = sample->rows[i].filled;
	}

	qsort(filled, regular, sizeof(int), compare_integers);
	sample->typical = filled[regular * 3 / 4];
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

bool
grid_has_label_word(const Cell *cell)
{
	const char *last = cell->text + cell->length;

	while (last > cell->text && ascii_is_letter(last[-1]))
		last--;
	return cell_is_among(last, label_words, lengthof(label_words));
}

bool
grid_has_label_words(const CellRow *row)
{
	for (int i = 0; i < row->count; i++)
	{
		if (grid_has_label_word(&row->cells[i]))
			return true;
	}
	return false;
}

bool
grid_has_years(const CellRow *row)
{
	int used = row_used_cells(row);

	return used > 2 && grid_is_year(&row->cells[used - 1]) &&
		   grid_is_year(&row->cells[used - 2]);
}
