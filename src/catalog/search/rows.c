/*
 * rows.c
 *		Getting at the present rows of an entry, in a table or in a file.
 */
#include "postgres.h"

#include "catalog/pg_collation.h"
#include "catalog/pg_type.h"
#include "nodes/value.h"
#include "utils/builtins.h"

#include "catalog/source/file/reread.h"
#include "catalog/search/rows.h"
#include "catalog/source/table/scan.h"
#include "compat.h"
#include "type/minhash.h"

typedef struct ListScan
{
	const Catalog *catalog;
	Entry *list;
	ColumnProfile column;
	SourceProfile source;
} ListScan;

Staleness
entry_staleness(Catalog *catalog, const Entry *entry)
{
	if (OidIsValid(entry->relation))
		return table_staleness(catalog, entry->relation, entry->source_state);
	return file_staleness(entry->table_name, entry->source_state);
}

void
row_set_staleness(TupleTableSlot *row, int column, Staleness staleness)
{
	row->tts_values[column] = BoolGetDatum(staleness == STALE_MAYBE);
	row->tts_isnull[column] = staleness == STALE_UNKNOWN;
}

const char *
entry_unreadable(const Entry *entry)
{
	if (OidIsValid(entry->relation))
		return NULL;
	return file_obstacle(entry->table_name, entry->source_state, NULL);
}

TableColumn
entry_part(const Entry *entry, int part)
{
	const char *name;

	if (OidIsValid(entry->relation))
		return table_column(entry->relation, entry->attributes[part]);
	name = file_column_identifier(entry->part_names[part],
								  (uint16) entry->attributes[part]);
	return column_of_type(name, TEXTOID, -1, DEFAULT_COLLATION_OID);
}

char *
entry_values_sql(const Entry *entry)
{
	StringInfo values = makeStringInfo();

	for (int i = 0; i < entry->part_count; i++)
		appendStringInfo(values, "%s%s", i > 0 ? ", " : "",
						 entry_part(entry, i).value_sql);
	return values->data;
}

/*
 * The names of the entries' columns, each once, and each followed by `after`.
 */
static char *
column_names_sql(const Entry *const *entries, int count, const char *after)
{
	StringInfo sql = makeStringInfo();
	List *listed = NIL;

	for (int i = 0; i < count; i++)
		for (int part = 0; part < entries[i]->part_count; part++)
		{
			const char *name = entry_part(entries[i], part).name;
			int before = list_length(listed);

			listed = list_append_unique(listed, makeString(pstrdup(name)));
			if (list_length(listed) > before)
				appendStringInfo(sql, "%s%s%s", before > 0 ? ", " : "",
								 quote_identifier(name), after);
		}
	return sql->data;
}

char *
entries_from_sql(const Catalog *catalog, const Entry *const *entries,
				 int count, bool *sampled)
{
	const Entry *first = entries[0];
	const char *rows = NULL;

	if (!OidIsValid(first->relation))
		return psprintf("(SELECT * FROM %s.read_file(%s, %s) AS file (%s))",
						catalog->extension,
						quote_literal_cstr(first->table_name),
						quote_literal_cstr(catalog->name),
						column_names_sql(entries, count, " text"));

	for (int i = 0; i < count && sampled != NULL && rows == NULL; i++)
		if (entries[i]->facts.is_sample)
			rows = table_sample_sql(first->relation,
									(int64) entries[i]->facts.rows);
	if (rows != NULL)
		*sampled = true;
	return psprintf(
		"(SELECT %s FROM %s)", column_names_sql(entries, count, ""),
		rows != NULL ? rows : qualified_table_name(first->relation));
}

/* The surest kind of any key that lies within the list. */
static KeyKind
key_within(const Entry *list)
{
	KeyKind kind = KEY_NONE;
	ListCell *cell;

	if (!OidIsValid(list->relation) || !table_keys_hold(list->relation))
		return KEY_NONE;
	foreach(cell, table_keys(list->relation))
	{
		const TableKey *key = lfirst(cell);

		if (table_key_lies_in(key, list->attributes, list->part_count))
			kind = Max(kind, key->kind);
	}
	return kind;
}

static void
scan_list(void *state)
{
	ListScan *scan = state;
	const Entry *list = scan->list;
	SummaryPlan plan = summary_plan(SIZE_BY_ROLE, 0, 1);
	ScanItem item = {entry_values_sql(list), &scan->column};

	plan.by_role = false;
	scan->source.row_count = scan_items(
		scan->catalog,
		psprintf("%s list", entries_from_sql(scan->catalog, &list, 1, NULL)),
		&item, 1, &plan);
}

/* A catalog has signatures only for the lists that are keys. */
static void
sketch_list(Catalog *catalog, Entry *list)
{
	ListScan scan = {.catalog = catalog,
					 .list = list,
					 .column = {.name = list->column_name, .kind = KIND_ROW},
					 .source = {.relation = list->relation,
								.name = list->table_name,
								.is_untyped = list->facts.is_untyped}};
	const char *obstacle = entry_unreadable(list);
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
	const SourceColumn *stored;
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
	list->facts.key = key_within(list);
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
