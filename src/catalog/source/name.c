/*
 * name.c
 *		From the names that a caller gives to entries of the catalog.
 *
 * This is the one place that says what a name means.  The readings are tried
 * in turn, and the first that fits decides.  If it fits several, that is an
 * error.
 */
#include "postgres.h"

#include "catalog/namespace.h"
#include "catalog/pg_type.h"
#include "commands/dbcommands.h"
#include "utils/acl.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"
#include "utils/varlena.h"

#include "catalog/source/name.h"
#include "catalog/store/companion.h"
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
	Selection first;
	StringInfoData shown;
} Meanings;

/* The columns of a reading: a name to show, a table, a path, a database. */
#define TABLES_WHERE                                                                                                           \
	"SELECT c.oid::regclass::text, c.oid, NULL::text, NULL::text FROM pg_class c JOIN pg_namespace n ON n.oid = relnamespace " \
	"WHERE has_schema_privilege(relnamespace, 'USAGE') AND relkind IN ('r', 'p', 'm', 'f', 'v') "                              \
	"AND NOT pg_is_other_temp_schema(relnamespace) AND "
#define FILES_WHERE                                                           \
	"SELECT DISTINCT table_name, 0::oid, table_name, NULL::text FROM %1$s WHERE "

/*
 * Reversed, a path that ends in "/a" starts with "a/", and sorts below "a0".
 */
#define PATH_ENDS                                                             \
	FILES_WHERE                                                               \
	"source_kind = 'file' AND left(reverse(table_name), " PATH_END_KEY        \
	") COLLATE \"C\" "                                                        \
	"BETWEEN left(reverse('/' || $1), " PATH_END_KEY                          \
	") AND left(reverse('0' || $1), " PATH_END_KEY ") "                       \
	"AND right(table_name, length($1) + 1) = '/' || $1"

typedef enum ReadingNeed
{
	NEEDS_NOTHING,
	NEEDS_MANY,	 /* the caller takes a name of many sources */
	NEEDS_PATHS, /* the catalog has a table of added paths */
	NEEDS_ONE	 /* it counts only if it fits just one */
} ReadingNeed;

/* In each, %1$s is the catalog, %2$s the added paths and %3$s our schema. */
static const struct
{
	ReadingNeed need;
	int flags;
	const char *sql;
} readings[] = {
	/* A database that was added. */
	{NEEDS_MANY, 0,
	 "SELECT name, 0::oid, NULL::text, name FROM %3$s.lshensemble_databases() WHERE name = $1 AND NOT record ? 'forgotten'"},

	/* A file's whole name, or else a table's as SQL reads it. */
	{NEEDS_NOTHING, QUERY_LOOKUP,
	 FILES_WHERE "relation IS NULL AND table_name = $1"},
	{NEEDS_NOTHING, QUERY_LOOKUP, TABLES_WHERE "c.oid = $2"},

	/* The end of one file's path. */
	{NEEDS_ONE, QUERY_LOOKUP, PATH_ENDS},

	/* A path from where something was added, as the command shows it. */
	{NEEDS_PATHS, 0,
	 PATH_ENDS
	 " AND table_name IN (SELECT substring(name, '^.*/') || $1 FROM %2$s)"},

	/* A table as answers show it, without quotes. */
	{NEEDS_NOTHING, 0,
	 TABLES_WHERE
	 "starts_with($1, nspname || '.') AND relname = substr($1, length(nspname) + 2)::name"},
	{NEEDS_NOTHING, 0,
	 PATH_ENDS " UNION " TABLES_WHERE "relname IN ($1::name, $3)"},

	/* A folder, an archive or a workbook: by its whole path, or its end. */
	{NEEDS_NOTHING, 0,
	 "SELECT $1, 0::oid, rtrim($1, '/'), NULL::text FROM %1$s WHERE relation IS NULL AND starts_with(table_name, rtrim($1, '/') || '/') LIMIT 1"},
	{NEEDS_PATHS, 0,
	 "SELECT name, 0::oid, name, NULL::text FROM %2$s WHERE name = rtrim($1, '/')"},
	{NEEDS_NOTHING, 0,
	 "SELECT DISTINCT path, 0::oid, path, NULL::text FROM %1$s, strpos(reverse('/' || table_name), reverse('/' || $1 || '/')) place, "
	 "left(table_name, length(table_name) - place) path WHERE relation IS NULL AND place > 0"},

	/* A schema. */
	{NEEDS_MANY, 0,
	 "SELECT schema_name, 0::oid, NULL::text, NULL::text FROM %1$s WHERE schema_name = $1 LIMIT 1"}};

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
	SketchedColumn *column;

	if (entry.column_name == NULL)
		loader->source->skipped = entry.skipped;
	if (status == ENTRY_GONE)
		return;
	column = palloc(sizeof(SketchedColumn));
	*column = (SketchedColumn){entry_keep(&entry), status};
	loader->source->columns = lappend(loader->source->columns, column);
}

static int
compare_ids(const ListCell *a, const ListCell *b)
{
	int64 first = ((const SketchedColumn *) lfirst(a))->entry->id;
	int64 second = ((const SketchedColumn *) lfirst(b))->entry->id;

	return (first > second) - (first < second);
}

Source *
source_load(Catalog *catalog, SourceId id)
{
	Loader loader = {catalog, palloc0(sizeof(Source))};
	CatalogQuery query = {
		.flags = QUERY_LOOKUP, .handler = load_row, .state = &loader};

	query.sql = psprintf(
		"%s WHERE %s", entry_select(catalog),
		catalog_source_condition(catalog, &query, id.relation, id.path));

	/* A dropped table's rows stay until the next run. */
	if (query_run(&query) == 0 ||
		(OidIsValid(id.relation) && get_rel_name(id.relation) == NULL))
		return NULL;
	loader.source->id = id;
	loader.source->name =
		id.path != NULL ? id.path : qualified_table_name(id.relation);
	list_sort(loader.source->columns, compare_ids);
	return loader.source;
}

void
source_require_columns(const Source *source)
{
	if (source->columns == NIL)
		ereport(ERROR,
				(errcode(ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE),
				 errmsg("%s was skipped: %s", source->name,
						source->skipped != NULL ? source->skipped
												: "it has no columns")));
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
	if (meanings->count > 1)
		return;
	meanings->first =
		(Selection){.relation = DatumGetObjectId(row->tts_values[1]),
					.path = row_text(row, 2),
					.database = row_text(row, 3)};
	if (!OidIsValid(meanings->first.relation) && row->tts_isnull[2] &&
		row->tts_isnull[3])
		meanings->first.schemas = meanings->first.shown_schemas =
			list_make1(name);
}

static Meanings
run_reading(const char *sql, int flags, SourceName name)
{
	Meanings meanings = {0};
	CatalogQuery query = {
		.sql = psprintf("SELECT * FROM (%s) meanings ORDER BY 1", sql),
		.flags = flags,
		.handler = add_meaning,
		.state = &meanings};
	List *parts = NIL;

	initStringInfo(&meanings.shown);
	query_add_text(&query, name.text);
	query_add(&query, OIDOID, ObjectIdGetDatum(name.relation));
	query_add_text(&query, name.text[0] == '"' &&
								   SplitIdentifierString(pstrdup(name.text),
														 '.', &parts) &&
								   list_length(parts) == 1
							   ? linitial(parts)
							   : NULL);
	query_run(&query);
	return meanings;
}

static void
refuse_ambiguous(const char *text, const Meanings *meanings)
{
	if (meanings->count > 1)
		ereport(ERROR, (errcode(ERRCODE_AMBIGUOUS_PARAMETER),
						errmsg("\"%s\" names %d tables or files", text,
							   meanings->count),
						errdetail("Among them are %s.", meanings->shown.data),
						errhint("Add the schema, or more of the path.")));
}

static Selection
find_meaning(const Catalog *catalog, SourceName name, bool takes_many)
{
	Oid paths = companion_find(catalog, COMPANION_PATHS, DEBUG1);

	if (OidIsValid(paths) &&
		pg_class_aclcheck(paths, GetUserId(), ACL_SELECT) != ACLCHECK_OK)
		paths = InvalidOid;
	for (size_t i = 0; i < lengthof(readings) && name.text[0] != '\0'; i++)
	{
		ReadingNeed need = readings[i].need;
		Meanings meanings;

		if ((need == NEEDS_MANY && !takes_many) ||
			(need == NEEDS_PATHS && !OidIsValid(paths)))
			continue;

		/* The server's printf wants each numbered argument to be used. */
		meanings = run_reading(
			psprintf(psprintf("%s%%1$.0s%%2$.0s%%3$.0s", readings[i].sql),
					 catalog->name,
					 OidIsValid(paths) ? qualified_table_name(paths) : "",
					 catalog->extension),
			readings[i].flags, name);
		if (need != NEEDS_ONE)
			refuse_ambiguous(name.text, &meanings);
		if (meanings.count == 1)
			return meanings.first;
	}
	ereport(
		ERROR,
		(errcode(ERRCODE_UNDEFINED_TABLE),
		 errmsg("there is no table or sketched file \"%s\"", name.text),
		 errhint(
			 "Write a table as schema.table. The table_name column of %s has the names of the files.",
			 catalog->name)));
	pg_unreachable();
}

static void
add_schema(TupleTableSlot *row, void *state)
{
	Selection *selection = state;

	selection->shown_schemas =
		lappend(selection->shown_schemas, row_text(row, 0));
	selection->schemas = lappend(selection->schemas, row_text(row, 1));
}

Selection *
selection_find(const Catalog *catalog, SourceName name)
{
	Selection *selection = palloc(sizeof(Selection));
	CatalogQuery schemas = {
		.sql = psprintf(
			"SELECT key, value FROM %s.lshensemble_databases(), jsonb_each_text(record->'schemas') WHERE name = $1",
			catalog->extension),
		.handler = add_schema,
		.state = selection};

	*selection = find_meaning(catalog, name, true);
	query_add_text(&schemas, selection->database);
	if (selection->database != NULL)
		query_run(&schemas);
	return selection;
}

/* A workbook or an archive with just one table stands for that. */
static Source *
only_source_in(Catalog *catalog, const char *path, const char *given)
{
	Source *source = source_load(catalog, source_id(InvalidOid, path));
	Meanings parts;

	if (source != NULL)
		return source;
	parts = run_reading(
		psprintf(
			FILES_WHERE
			"relation IS NULL AND starts_with(table_name, $1 || '/') AND column_name IS NOT NULL",
			catalog->name),
		0, (SourceName){.text = path});
	refuse_ambiguous(given, &parts);
	if (parts.count == 0 ||
		(source = source_load(
			 catalog, source_id(InvalidOid, parts.first.path))) == NULL)
		ereport(ERROR, (errcode(ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE),
						errmsg("\"%s\" holds no table that was read", given),
						errhint("file_report() has the reasons.")));
	return source;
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

	/* The first two readings are the usual ones, and need no search. */
	if (name.text != NULL &&
		(source = source_load(catalog, source_id(InvalidOid, name.text))) !=
			NULL)
		return source;
	if (!OidIsValid(name.relation))
	{
		Selection meaning = find_meaning(catalog, name, false);

		if (meaning.path != NULL)
			return only_source_in(catalog, meaning.path, name.text);
		name.relation = meaning.relation;
	}

	table = qualified_table_name(name.relation);
	if (!may_read_some_column(name.relation))
		ereport(ERROR, (errcode(ERRCODE_INSUFFICIENT_PRIVILEGE),
						errmsg("%s has no column that you may read", table),
						errhint("Searching needs the SELECT privilege.")));
	source = source_load(catalog, source_id(name.relation, NULL));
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

	if (source->id.path == NULL)
		ereport(ERROR, (errcode(ERRCODE_WRONG_OBJECT_TYPE),
						errmsg("\"%s\" is a table, not a file", given)));
	return source->name;
}

const SketchedColumn *
source_column(const Source *source, const char *name)
{
	ListCell *cell;

	if (name == NULL)
		refuse_null();
	foreach(cell, source->columns)
	{
		const SketchedColumn *column = lfirst(cell);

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
		const SketchedColumn *column = lfirst(cell);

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
	const SketchedColumn *column = source_column(source, name);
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
			 source->id.path == NULL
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
