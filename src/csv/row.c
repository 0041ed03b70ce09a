/*
 * row.c
 *		One row of a file.
 */
#include "postgres.h"

#include "csv/row.h"

bool
csv_same_row(const CsvRow *a, const CsvRow *b)
{
	int count = csv_used_cells(a);

	if (a->filled != b->filled || count != csv_used_cells(b))
		return false;
	for (int i = 0; i < count; i++)
	{
		if (a->cells[i].length != b->cells[i].length ||
			strcmp(a->cells[i].text, b->cells[i].text) != 0)
			return false;
	}
	return true;
}

CsvRow
csv_copy_row(const CsvRow *row)
{
	CsvRow copy = *row;
	size_t bytes = row->count * sizeof(CsvCell);
	char *text;

	for (int i = 0; i < row->count; i++)
		bytes += row->cells[i].length + 1;
	copy.cells = palloc(bytes);
	text = (char *) (copy.cells + row->count);
	for (int i = 0; i < row->count; i++)
	{
		CsvCell cell = row->cells[i];

		copy.cells[i] = (CsvCell){text, cell.length};
		memcpy(text, cell.text, cell.length + 1);
		text += cell.length + 1;
	}
	return copy;
}
