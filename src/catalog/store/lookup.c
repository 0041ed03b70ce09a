/*
 * lookup.c
 *		From the names that a caller gives to entries of the catalog.
 *
 * A name is first a file's, then a table's as SQL reads it.  Failing both, it
 * may be the end of one file's path, or one table's name as answers print it.
 */
#include "postgres.h"

#include "catalog/namespace.h"
#include "catalog/pg_type.h"
#include "commands/dbcommands.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"
#include "utils/varlena.h"

#include "catalog/store/lookup.h"
#include "catalog/store/writer.h"
#include "compat.h"

/* The characters of a reversed name that its index has. */
#define PATH_END_KEY "200"

#define MEANINGS_SHOWN 3
#define COLUMNS_SHOWN 20

typedef struct Loader
{
	Catalog *catalog;
	Source *source;
} Loader;

typedef struct Meanings
{
	int count;
	SourceName first;
	StringInfoData shown;
} Meanings;

/* As to_regclass, but what is no name to SQL, such as a path, is no error. */
static Oid
relation_named(const char *text)
{
	List *parts;
	Oid schema;

	if (!SplitIdentifierString(pstrdup(text), '.', &parts) || parts == NIL)
		return InvalidOid;
	if (list_length(parts) == 1)
		return RelnameGetRelid(linitial(parts));
	if (list_length(parts) == 3 &&
		strcmp(linitial(parts), get_database_name(MyDatabaseId)) == 0)
		parts = list_delete_first(parts);
	if (list_length(parts) != 2)
		return InvalidOid;
	schema = LookupNamespaceNoError(linitial(parts));
	return OidIsValid(schema) ? get_relname_relid(lsecond(parts), schema)
							  : InvalidOid;
}

SourceName
source_name(const char *text)
{
	return (SourceName){text, relation_named(text)};
}

SourceName
source_name_argument(FunctionCallInfo fcinfo, int argument)
{
	Oid type = get_fn_expr_argtype(fcinfo->flinfo, argument);
	SourceName name = {0};

	if (PG_ARGISNULL(argument))
		return name;
	if (!OidIsValid(type))
		elog(ERROR, "could not determine the type of a source");
	if (get_typbyval(type))
		name.relation = PG_GETARG_OID(argument);
	else
		name = source_name(text_to_cstring(PG_GETARG_TEXT_PP(argument)));
	return name;
}

static void
load_row(TupleTableSlot *row, void *state)
{
	Loader *loader = state;
	Entry entry;
	EntryStatus status =
		entry_read(loader->catalog, row->tts_values, row->tts_isnull, &entry);
	SourceColumn *column;

	if (entry.column_name == NULL)
		loader->source->skipped = entry.skipped;
	if (status == ENTRY_GONE)
		return;
	column = palloc(sizeof(SourceColumn));
	*column = (SourceColumn){entry_keep(&entry), status};
	loader->source->columns = lappend(loader->source->columns, column);
}

static int
compare_ids(const ListCell *a, const ListCell *b)
{
	int64 first = ((const SourceColumn *) lfirst(a))->entry->id;
	int64 second = ((const SourceColumn *) lfirst(b))->entry->id;

	return (first > second) - (first < second);
}

Source *
source_load(Catalog *catalog, Oid relation, const char *file)
{
	Loader loader = {catalog, palloc0(sizeof(Source))};
	CatalogQuery query = {
		.flags = QUERY_LOOKUP, .handler = load_row, .state = &loader};

	query.sql =
		psprintf("%s WHERE %s", entry_select(catalog),
				 catalog_source_condition(catalog, &query, relation, file));
	if (query_run(&query) == 0)
		return NULL;
	loader.source->relation = relation;
	loader.source->name =
		OidIsValid(relation) ? qualified_table_name(relation) : file;
	list_sort(loader.source->columns, compare_ids);
	return loader.source;
}

static void
add_meaning(TupleTableSlot *row, void *state)
{
	Meanings *meanings = state;
	char *name;

	if (++meanings->count > MEANINGS_SHOWN)
		return;
	name = row_text(row, 0);
	appendStringInfo(&meanings->shown, "%s%s", meanings->count > 1 ? ", " : "",
					 name);
	if (meanings->count == 1)
		meanings->first =
			(SourceName){name, DatumGetObjectId(row->tts_values[1])};
}

/*
 * Reversed, a path that ends in "/a" starts with "a/", and sorts below "a0".
 */
static void
find_path_ends(const Catalog *catalog, const char *end, Meanings *meanings)
{
	CatalogQuery query = {
		.sql = psprintf(
			"SELECT DISTINCT table_name, 0::oid FROM %s WHERE source_kind = 'file' "
			"AND left(reverse(table_name), " PATH_END_KEY ") COLLATE \"C\" "
			"BETWEEN left(reverse('/' || $1), " PATH_END_KEY ") "
			"AND left(reverse('0' || $1), " PATH_END_KEY ") "
			"AND right(table_name, length($1) + 1) = '/' || $1 ORDER BY 1",
			catalog->name),
		.flags = QUERY_LOOKUP,
		.handler = add_meaning,
		.state = meanings};

	query_add_text(&query, end);
	query_run(&query);
}

static void
find_table_names(const char *name, Meanings *meanings)
{
	CatalogQuery query = {
		.sql =
			"SELECT oid::regclass::text, oid FROM pg_class WHERE relname = $1 "
			"AND has_schema_privilege(relnamespace, 'USAGE') "
			"AND relkind IN ('r', 'p', 'm', 'f', 'v') "
			"AND NOT pg_is_other_temp_schema(relnamespace) ORDER BY 1",
		.handler = add_meaning,
		.state = meanings};

	query_add_text(&query, name);
	query_run(&query);
}

static SourceName
guess_meaning(const Catalog *catalog, const char *text)
{
	Meanings meanings = {0};

	initStringInfo(&meanings.shown);
	find_path_ends(catalog, text, &meanings);
	if (meanings.count != 1)
		find_table_names(text, &meanings);
	if (meanings.count == 0)
		ereport(
			ERROR,
			(errcode(ERRCODE_UNDEFINED_TABLE),
			 errmsg("there is no table or sketched file \"%s\"", text),
			 errhint(
				 "Write a table as schema.table. The table_name column of %s has the names of the files.",
				 catalog->name)));
	if (meanings.count > 1)
		ereport(ERROR, (errcode(ERRCODE_AMBIGUOUS_PARAMETER),
						errmsg("\"%s\" names %d tables or files", text,
							   meanings.count),
						errdetail("Among them are %s.", meanings.shown.data),
						errhint("Add the schema, or more of the path.")));
	return meanings.first;
}

static void
refuse_null(void)
{
	ereport(
		ERROR,
		(errcode(ERRCODE_NULL_VALUE_NOT_ALLOWED),
		 errmsg("table and column must not be null"),
		 errhint(
			 "Name both, as in joinable_columns('orders', 'customer_id').")));
}

Source *
source_find(Catalog *catalog, SourceName name)
{
	Source *source = NULL;
	char *table;

	if (name.text == NULL && !OidIsValid(name.relation))
		refuse_null();
	if (name.text != NULL)
		source = source_load(catalog, InvalidOid, name.text);
	if (source == NULL && !OidIsValid(name.relation))
	{
		name = guess_meaning(catalog, name.text);
		if (!OidIsValid(name.relation))
			source = source_load(catalog, InvalidOid, name.text);
	}
	if (source != NULL)
		return source;

	table = qualified_table_name(name.relation);
	if (!may_read_some_column(name.relation))
		ereport(ERROR, (errcode(ERRCODE_INSUFFICIENT_PRIVILEGE),
						errmsg("%s has no column that you may read", table),
						errhint("Searching needs the SELECT privilege.")));
	source = source_load(catalog, name.relation, NULL);
	if (source == NULL)
		ereport(
			ERROR,
			(errcode(ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE),
			 errmsg("%s is not in column catalog %s", table, catalog->name),
			 errhint(
				 "Add it with sketch_table(%s). A partition is sketched as its parent.",
				 quote_literal_cstr(table))));
	return source;
}

const char *
file_full_name(Catalog *catalog, const char *given)
{
	const Source *source = source_find(catalog, (SourceName){.text = given});

	if (OidIsValid(source->relation))
		ereport(ERROR, (errcode(ERRCODE_WRONG_OBJECT_TYPE),
						errmsg("\"%s\" is a table, not a file", given)));
	return source->name;
}

const SourceColumn *
source_column(const Source *source, const char *name)
{
	ListCell *cell;

	if (name == NULL)
		refuse_null();
	foreach(cell, source->columns)
	{
		const SourceColumn *column = lfirst(cell);

		if (strcmp(column->entry->column_name, name) == 0)
			return column;
	}
	return NULL;
}

int
source_columns_detail(const Source *source)
{
	StringInfo names = makeStringInfo();
	int count = 0;
	ListCell *cell;

	foreach(cell, source->columns)
	{
		const SourceColumn *column = lfirst(cell);

		if (column->status == ENTRY_HIDDEN || column->entry->part_count > 1)
			continue;
		if (++count <= COLUMNS_SHOWN)
			appendStringInfo(names, "%s\"%s\"", count > 1 ? ", " : "",
							 column->entry->column_name);
	}
	if (count > COLUMNS_SHOWN)
		appendStringInfo(names, " and %d more", count - COLUMNS_SHOWN);
	return count > 0 ? errdetail("Its columns are %s.", names->data) : 0;
}

Entry *
source_entry(const Catalog *catalog, const Source *source, const char *name)
{
	const SourceColumn *column = source_column(source, name);
	const char *skipped =
		column != NULL ? column->entry->skipped : source->skipped;

	if (column != NULL && column->status == ENTRY_USABLE)
		return column->entry;
	if (skipped != NULL && (column == NULL || column->status != ENTRY_HIDDEN))
		ereport(
			ERROR,
			(errcode(ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE),
			 errmsg("column \"%s\" of %s was skipped", name, source->name),
			 errdetail("The reason was: %s.", skipped),
			 errhint(
				 "Sketch it again, or search with minhash_agg of a cast of the column.")));
	if (column == NULL)
		ereport(
			ERROR,
			(errcode(ERRCODE_UNDEFINED_COLUMN),
			 errmsg("column catalog %s has no column \"%s\" of %s",
					catalog->name, name, source->name),
			 source_columns_detail(source),
			 OidIsValid(source->relation)
				 ? errhint(
					   "Give the name without quotes. If the column is new, run CALL sketch_tables().")
				 : errhint(
					   "Give the name without quotes. If the column is new, sketch the file again.")));
	if (column->status == ENTRY_EMPTY)
		ereport(
			ERROR,
			(errcode(ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE),
			 errmsg(
				 "column \"%s\" of %s has no signature, as it had no values",
				 name, source->name),
			 errhint(
				 "Name another column. If this one has values now, sketch it again.")));
	ereport(
		ERROR,
		(errcode(ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE),
		 errmsg("column \"%s\" of %s has no signature that you may use", name,
				source->name),
		 errdetail("You may not read all that was sketched."),
		 errhint(
			 "Sketch it again, into a catalog of your own if this one is another role's.")));
}

/* Not SplitIdentifierString: a file's names are longer than identifiers. */
List *
parse_column_list(const char *text)
{
	const char *end = text + strlen(text) - 1;
	List *names = NIL;

	if (text[0] != '(' || *end != ')')
		return NIL;
	for (const char *at = text; at < end;)
	{
		StringInfo name = makeStringInfo();

		at += 1 + strspn(at + 1, " \t\n");
		if (*at == '"')
		{
			for (at++; at < end && (*at != '"' || *++at == '"'); at++)
				appendStringInfoChar(name, *at);
		}
		else
			for (; at < end && strchr(", \t\n", *at) == NULL; at++)
				appendStringInfoChar(name, (char) pg_ascii_tolower(*at));
		at += strspn(at, " \t\n");
		if (name->len == 0 || (at < end && *at != ','))
			return NIL;
		names = lappend(names, name->data);
	}
	return list_length(names) > 1 ? names : NIL;
}
