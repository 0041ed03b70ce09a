/*
 * row.c
 *		One row of a file.
 */
#include "postgres.h"

#include "profile/row.h"

bool
row_equals(const CellRow *a, const CellRow *b)
{
	if (a->filled != b->filled)
		return false;
	for (int i = 0; i < row_place_count(a); i++)
	{
		int column = row_place(a, i);
		const Cell *cell = &a->cells[column];

		if (cell->length > 0 &&
			(column >= b->count || cell->length != b->cells[column].length ||
			 strcmp(cell->text, b->cells[column].text) != 0))
			return false;
	}
	return true;
}

/* Returns the end of the texts. */
static char *
copy_cells(Cell *to, const Cell *from, int count, char *text)
{
	for (int i = 0; i < count; i++)
	{
		to[i] = from[i];
		to[i].text = memcpy(text, from[i].text, from[i].length + 1);
		text += from[i].length + 1;
	}
	return text;
}

CellRow
row_copy(const CellRow *row)
{
	CellRow copy = *row;
	size_t bytes = 2 * (row->count * (sizeof(Cell) + 1));
	char *text;

	for (int i = 0; i < row->count; i++)
		bytes += row->cells[i].length + row->written[i].length;
	copy.places = NULL;
	copy.cells = palloc(bytes);
	copy.written = copy.cells + row->count;
	text = (char *) (copy.written + row->count);
	text = copy_cells(copy.cells, row->cells, row->count, text);
	copy_cells(copy.written, row->written, row->count, text);
	return copy;
}
