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

#include "catalog/joinable/select.h"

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
add_column(SelectList *list, JoinOperand operand)
{
	const char *own = operand.column.name;
	const char *name = own;

	for (int number = 2; !take_name(list, name); number++)
	{
		const char *suffix = psprintf("_%d", number);

		name = psprintf("%.*s%s",
						pg_mbcliplen(own, (int) strlen(own),
									 NAMEDATALEN - 1 - (int) strlen(suffix)),
						own, suffix);
	}
	appendStringInfo(&list->sql, "%s%s.%s", list->sql.len > 0 ? ", " : "",
					 operand.alias, quote_identifier(own));
	if (name != own)
		appendStringInfo(&list->sql, " AS %s", quote_identifier(name));
}

char *
enriched_rows_sql(const SourceKey *key, const Source *target,
				  const Entry *const *columns, KeyForm form, List **added)
{
	Side *from = side_open(key->catalog, key->source, SOURCE_ALIAS);
	Side *to = side_open(key->catalog, target, TARGET_ALIAS);
	HASHCTL control = {.keysize = NAMEDATALEN,
					   .entrysize = NAMEDATALEN,
					   .hcxt = CurrentMemoryContext};
	SelectList list = {
		.names = hash_create("select list", 64, &control,
							 HASH_ELEM | HASH_STRINGS | HASH_CONTEXT)};
	int own_limit = MAX_COLUMNS - Min(list_length(*added), MAX_COLUMNS / 2);
	const char *condition = key_condition_sql(key, from, to, columns, form);
	const char *rows;
	const char *order;
	ListCell *cell;

	initStringInfo(&list.sql);
	for (int number = 1; number <= side_width(from) &&
						 hash_get_num_entries(list.names) < own_limit;
		 number++)
		if (side_has(from, number))
			add_column(&list, side_operand(from, number));
	foreach(cell, *added)
	{
		int number = side_number(to, lfirst(cell));

		if (number != 0 && hash_get_num_entries(list.names) < MAX_COLUMNS)
			add_column(&list, side_operand(to, number));
		else
			*added = foreach_delete_current(*added, cell);
	}
	rows = side_ordered_from_sql(from, &order);
	return psprintf("SELECT %s\nFROM %s\nLEFT JOIN %s\n  ON %s%s%s",
					list.sql.data, rows, side_from_sql(to), condition,
					order != NULL ? "\nORDER BY " : "",
					order != NULL ? order : "");
}
