/*
 * records.c
 *		The records of join_cells and stack_cells, which are arrays of text.
 */
#include "postgres.h"

#include "catalog/pg_type.h"
#include "utils/array.h"
#include "utils/builtins.h"

#include "catalog/search/records.h"

List *
record_add_text(List *record, const char *text)
{
	return lappend(record, unconstify(char *, text));
}

List *
record_add_number(List *record, int64 number)
{
	return lappend(record, psprintf(INT64_FORMAT, number));
}

Datum
record_of_items(Datum *items, bool *nulls, int count)
{
	int first = 1;

	return PointerGetDatum(construct_md_array(
		items, nulls, 1, &count, &first, TEXTOID, -1, false, TYPALIGN_INT));
}

Datum
record_as_array(const List *record)
{
	Datum *items = palloc(list_length(record) * sizeof(Datum));
	bool *nulls = palloc(list_length(record) * sizeof(bool));

	for (int i = 0; i < list_length(record); i++)
	{
		const char *text = list_nth(record, i);

		nulls[i] = text == NULL;
		items[i] = text != NULL ? CStringGetTextDatum(text) : 0;
	}
	return record_of_items(items, nulls, list_length(record));
}
