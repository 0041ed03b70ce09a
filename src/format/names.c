/*
 * names.c
 *		Names for a file's columns, from a header that may have blank, padded,
 *		repeated or too few cells.
 */
#include "postgres.h"

#include "lib/stringinfo.h"
#include "miscadmin.h"

#include "format/names.h"
#include "format/table.h"

typedef struct Named
{
	const char *name;
	int column;
} Named;

char *
format_tidy_name(Cell cell)
{
	StringInfoData name;
	char *tidy;

	if (cell_is_decomposed(cell))
		cell = cell_compose(cell);
	initStringInfo(&name);
	for (const char *next = cell.text; *next != '\0';)
	{
		int space = cell_space_length(next);

		if (name.len >= FORMAT_MAX_NAME_BYTES && (*next & 0xC0) != 0x80)
			break;
		if (space == 0)
			appendStringInfoChar(&name, *next);
		else if (name.len > 0 && name.data[name.len - 1] != ' ')
			appendStringInfoChar(&name, ' ');
		next += Max(space, 1);
	}

	/* A StringInfo starts at a kilobyte, and a file may have many names. */
	tidy = pstrdup(name.data);
	pfree(name.data);
	return tidy;
}

static int
compare_names(const void *a, const void *b)
{
	return strcmp(((const Named *) a)->name, ((const Named *) b)->name);
}

static int
compare_names_then_columns(const void *a, const void *b)
{
	int order = compare_names(a, b);

	return order != 0
			   ? order
			   : ((const Named *) a)->column - ((const Named *) b)->column;
}

/*
 * Appends the column's number to the stem, as often as it takes to differ from
 * every heading.  Ending in that number, it differs from other such names too.
 */
static char *
numbered(const char *stem, int column, const Named *headings, int count)
{
	for (;;)
	{
		char *name = psprintf("%s_%d", stem, column + 1);
		Named key = {.name = name};

		CHECK_FOR_INTERRUPTS();
		if (bsearch(&key, headings, count, sizeof(Named), compare_names) ==
			NULL)
			return name;
		stem = name;
	}
}

char **
format_column_names(const CellRow *header, int count, const int *origins)
{
	char **names = palloc0(Max(count, header->count) * sizeof(char *));
	Named *headings = palloc(header->count * sizeof(Named));
	int named = 0;

	for (int i = 0; i < header->count; i++)
	{
		if (header->cells[i].length == 0)
			continue;
		names[i] = format_tidy_name(header->cells[i]);
		headings[named++] = (Named){names[i], i};
	}
	qsort(headings, named, sizeof(Named), compare_names_then_columns);

	for (int i = 1; i < named; i++)
	{
		if (compare_names(&headings[i - 1], &headings[i]) == 0)
			names[headings[i].column] =
				numbered(headings[i].name,
						 origins != NULL ? origins[headings[i].column]
										 : headings[i].column,
						 headings, named);
	}
	for (int i = 0; i < count; i++)
	{
		if (names[i] == NULL)
			names[i] = numbered("column", origins != NULL ? origins[i] : i,
								headings, named);
	}
	pfree(headings);
	return names;
}
