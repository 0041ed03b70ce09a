/*
 * row.c
 *		One row of a file.
 */
#include "postgres.h"

#include "profile/row.h"

bool
row_equals(const CellRow *a, const CellRow *b)
{
	int count = row_used_cells(a);

	if (a->filled != b->filled || count != row_used_cells(b))
		return false;
	for (int i = 0; i < count; i++)
	{
		if (a->cells[i].length != b->cells[i].length ||
			strcmp(a->cells[i].text, b->cells[i].text) != 0)
			return false;
	}
	return true;
}

CellRow
row_copy(const CellRow *row)
{
	CellRow copy = *row;
	size_t bytes = row->count * sizeof(Cell);
	char *text;

	for (int i = 0; i < row->count; i++)
		bytes += row->cells[i].length + 1;
	copy.cells = palloc(bytes);
	text = (char *) (copy.cells + row->count);
	for (int i = 0; i < row->count; i++)
	{
		Cell cell = row->cells[i];

		copy.cells[i] = cell;
		copy.cells[i].text = text;
		memcpy(text, cell.text, cell.length + 1);
		text += cell.length + 1;
	}
	return copy;
}
