/*
 * select.c
 *		The query that gives a source's rows with the columns of a target.
 *
 * Its columns are few enough, and so named, that a table can be made of it.
 */
#include "postgres.h"

#include "access/htup_details.h"
#include "catalog/heap.h"
#include "mb/pg_wchar.h"
#include "utils/builtins.h"
#include "utils/hsearch.h"

#include "catalog/search/select.h"

/* With the key's columns and a row's number, either side still fits a list. */
#define MAX_COLUMNS (MaxHeapAttributeNumber - INDEX_MAX_KEYS - 1)

typedef struct SelectList
{
	StringInfoData sql;
	HTAB *names;
} SelectList;

static bool
take_name(SelectList *list, const char *name)
{
	bool is_taken = SystemAttributeByName(name) != NULL;

	if (!is_taken)
		hash_search(list->names, name, HASH_ENTER, &is_taken);
	return !is_taken;
}

/* A name that is taken gets a number: name_2. */
static void
add_column(SelectList *list, Side *side, const ShapeColumn *column)
{
	const char *own = column->identifier;
	const char *name = own;

	for (int number = 2; !take_name(list, name); number++)
	{
		const char *suffix = psprintf("_%d", number);

		name = psprintf("%.*s%s",
						pg_mbcliplen(own, (int) strlen(own),
									 NAMEDATALEN - 1 - (int) strlen(suffix)),
						own, suffix);
	}
	appendStringInfo(&list->sql, "%s%s", list->sql.len > 0 ? ", " : "",
					 side_column_sql(side, column));
	if (name != own)
		appendStringInfo(&list->sql, " AS %s", quote_identifier(name));
}

char *
enriched_rows_sql(const SourceKey *key, const Source *target,
				  const Entry *const *columns, KeyForm form, List **added)
{
	Side *from = side_open(key->catalog, key->source->id, SOURCE_ALIAS);
	Side *to = side_open(key->catalog, target->id, TARGET_ALIAS);
	HASHCTL control = {.keysize = NAMEDATALEN,
					   .entrysize = NAMEDATALEN,
					   .hcxt = CurrentMemoryContext};
	SelectList list = {
		.names = hash_create("select list", 64, &control,
							 HASH_ELEM | HASH_STRINGS | HASH_CONTEXT)};
	int own_limit = MAX_COLUMNS - Min(list_length(*added), MAX_COLUMNS / 2);
	const char *condition = key_condition_sql(key, from, to, columns, form);
	const char *rows;

	ListCell *cell;

	initStringInfo(&list.sql);
	for (int i = 0; i < from->shape->column_count &&
					hash_get_num_entries(list.names) < own_limit;
		 i++)
		add_column(&list, from, &from->shape->columns[i]);
	foreach(cell, *added)
	{
		const Entry *entry = lfirst(cell);
		const ShapeColumn *column =
			shape_find(to->shape, entry->column_name, entry->column_number);

		if (column != NULL && hash_get_num_entries(list.names) < MAX_COLUMNS)
			add_column(&list, to, column);
		else
			*added = foreach_delete_current(*added, cell);
	}
	from->keeps_order = true;
	rows = side_from_sql(from);
	return psprintf("SELECT %s\nFROM %s\nLEFT JOIN %s\n  ON %s%s%s",
					list.sql.data, rows, side_from_sql(to), condition,
					from->order_sql != NULL ? "\nORDER BY " : "",
					from->order_sql != NULL ? from->order_sql : "");
}
