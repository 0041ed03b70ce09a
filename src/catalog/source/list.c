/*
 * list.c
 *		The entry for several columns of a source, which the catalog may lack.
 */
#include "postgres.h"

#include "nodes/value.h"
#include "utils/builtins.h"

#include "catalog/source/list.h"
#include "catalog/source/summarize.h"
#include "compat.h"
#include "type/minhash.h"

typedef struct ListScan
{
	Catalog *catalog;
	Entry *list;
	ColumnProfile column;
	SourceProfile source;
} ListScan;

/* The surest kind of any key that lies within the list. */
static KeyKind
key_within(Catalog *catalog, const Entry *list)
{
	SourceShape *shape = source_describe(catalog, list->source);
	KeyKind kind = KEY_NONE;
	ListCell *cell;

	foreach(cell, shape_keys_within(shape, list))
		kind = Max(kind, ((const ShapeKey *) lfirst(cell))->kind);
	return shape->keys_hold ? kind : KEY_NONE;
}

static void
scan_list(void *state)
{
	ListScan *scan = state;
	const Entry *list = scan->list;
	SummaryPlan plan = summary_plan(SIZE_BY_ROLE, 0, 1);
	Side *side = side_open(scan->catalog, list->source, "list");
	ScanItem item = {side_values_sql(side, list), &scan->column};

	plan.by_role = false;
	scan->source.row_count = scan_items(side, &item, 1, &plan);
}

/* A catalog has signatures only for the lists that are keys. */
static void
sketch_list(Catalog *catalog, Entry *list)
{
	ListScan scan = {.catalog = catalog,
					 .list = list,
					 .column = {.name = list->column_name, .kind = KIND_ROW},
					 .source = {.relation = list->source.relation,
								.name = list->table_name,
								.is_untyped = list->facts.is_untyped}};
	const char *obstacle = entry_obstacle(list);
	ErrorData *error;

	if (obstacle != NULL)
		ereport(ERROR, (errcode(ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE),
						errmsg("cannot read %s to combine its columns",
							   entry_source_name(list)),
						errdetail("The reason: %s.", obstacle),
						errhint("Search for each column alone.")));
	if ((error = query_attempt(scan_list, &scan, ATTEMPT_READ)) != NULL)
		ReThrowError(error);

	scan.column.key = list->facts.key;
	scan.source.columns = &scan.column;
	scan.source.column_count = 1;
	profile_source(&scan.source);
	scan.column.facts.key = list->facts.key;
	list->facts = scan.column.facts;
	list->value_count = scan.column.value_count;
	if (scan.column.signature != NULL)
		list->signature = minhash_pack(scan.column.signature);
}

Entry *
source_columns(Catalog *catalog, const Source *source, List *names,
			   bool with_signature)
{
	const Entry *parts[INDEX_MAX_KEYS];
	const SketchedColumn *stored;
	Entry *list;
	int count = list_length(names);

	if (count == 1)
		return source_entry(catalog, source, linitial(names));
	if (count < 1 || count > INDEX_MAX_KEYS)
		ereport(ERROR,
				(errcode(ERRCODE_INVALID_PARAMETER_VALUE),
				 errmsg("a key has from 1 to %d columns", INDEX_MAX_KEYS),
				 errdetail("%d were given.", count)));
	for (int i = 0; i < count; i++)
	{
		parts[i] = source_entry(catalog, source, list_nth(names, i));
		if (parts[i]->part_count > 1)
			ereport(ERROR, (errcode(ERRCODE_INVALID_PARAMETER_VALUE),
							errmsg("a list of columns cannot hold another"),
							errhint("Name each column.")));
	}
	list = entry_of_list(parts, count);
	stored = source_column(source, list->column_name);
	if (stored != NULL && stored->entry->part_count == count)
		return source_entry(catalog, source, list->column_name);
	list->facts.key =
		list->facts.is_untyped ? KEY_NONE : key_within(catalog, list);
	if (with_signature)
		sketch_list(catalog, list);
	return list;
}

Entry *
source_columns_named(Catalog *catalog, const Source *source, const char *name,
					 bool with_signature)
{
	List *names =
		source_column(source, name) == NULL ? parse_column_list(name) : NIL;

	return names == NIL
			   ? source_entry(catalog, source, name)
			   : source_columns(catalog, source, names, with_signature);
}
