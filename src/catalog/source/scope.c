/*
 * scope.c
 *		The sources that the graph is limited to, and the joins that they
 *		declare.
 */
#include "postgres.h"

#include "catalog/pg_type.h"
#include "funcapi.h"
#include "utils/builtins.h"
#include "utils/guc.h"
#include "utils/lsyscache.h"

#include "catalog/source/name.h"
#include "catalog/source/scope.h"
#include "catalog/store/arguments.h"
#include "catalog/store/sorter.h"

PG_FUNCTION_INFO_V1(lshensemble_select);

typedef struct Gathering
{
	Catalog *catalog;
	List *found;
} Gathering;

static char *scope_name = NULL;

void
scope_init(void)
{
	DefineCustomStringVariable(
		"lshensemble.scope",
		"Limits the join graph to one database, schema or folder.", NULL,
		&scope_name, "", PGC_USERSET, GUC_NOT_IN_SAMPLE, NULL, NULL, NULL);
}

void
scope_begin(Catalog *catalog)
{
	if (scope_name[0] != '\0' && catalog->scope == NULL)
	{
		MemoryContext caller =
			MemoryContextSwitchTo(GetMemoryChunkContext(catalog));

		catalog->scope =
			selection_find(catalog, (SourceName){.text = scope_name});
		MemoryContextSwitchTo(caller);
	}
}

bool
scope_holds(const Catalog *catalog, SourceId source)
{
	const Selection *scope = catalog->scope;
	const char *schema;
	const ListCell *cell;

	if (scope == NULL)
		return true;
	if (source.path != NULL)
	{
		size_t length = scope->path != NULL ? strlen(scope->path) : 0;

		return scope->path != NULL &&
			   strncmp(source.path, scope->path, length) == 0 &&
			   (source.path[length] == '\0' || source.path[length] == '/');
	}
	schema = get_namespace_name(get_rel_namespace(source.relation));
	foreach(cell, scope->schemas)
		if (schema != NULL && strcmp(lfirst(cell), schema) == 0)
			return true;
	return source.relation == scope->relation;
}

static void
add_source(TupleTableSlot *row, void *state)
{
	Gathering *gathering = state;
	SourceId source = source_at(row, 0);

	if ((source.path != NULL || may_read_some_column(source.relation)) &&
		scope_holds(gathering->catalog, source))
		gathering->found =
			lappend(gathering->found,
					memcpy(palloc(sizeof(source)), &source, sizeof(source)));
}

List *
scope_sources(Catalog *catalog)
{
	Gathering gathering = {catalog, NIL};
	CatalogQuery query = {
		.sql = psprintf(
			"SELECT DISTINCT %s.lshensemble_ref_table(relation), CASE WHEN relation IS NULL THEN table_name END "
			"FROM %s WHERE relation IS NOT NULL OR column_name IS NOT NULL",
			catalog->extension, catalog->name),
		.handler = add_source,
		.state = &gathering};

	query_run(&query);
	return gathering.found;
}

static const Entry *
side_at(Catalog *catalog, const TupleTableSlot *row, int column)
{
	SourceId source = source_at(row, column);

	return scope_holds(catalog, source)
			   ? entry_of_names(catalog, source, row_texts(row, column + 2))
			   : NULL;
}

static void
add_declared(TupleTableSlot *row, void *state)
{
	Gathering *gathering = state;
	DeclaredJoin join = {side_at(gathering->catalog, row, 0),
						 side_at(gathering->catalog, row, 3), row_text(row, 6),
						 DatumGetBool(row->tts_values[7]),
						 DatumGetBool(row->tts_values[8])};

	if (join.source != NULL && join.target != NULL &&
		join.source->part_count == join.target->part_count)
		gathering->found =
			lappend(gathering->found,
					memcpy(palloc(sizeof(join)), &join, sizeof(join)));
}

List *
scope_declared_joins(Catalog *catalog)
{
	Gathering gathering = {catalog, NIL};
	CatalogQuery query = {
		.sql = psprintf("SELECT * FROM %s.lshensemble_declared_joins($1)",
						catalog->extension),
		.handler = add_declared,
		.state = &gathering};

	query_add(&query, REGCLASSOID, ObjectIdGetDatum(catalog->relation));
	query_run(&query);
	return gathering.found;
}

bool
catalog_has_untyped(const Catalog *catalog)
{
	CatalogQuery query = {
		.sql = psprintf("SELECT true FROM %s WHERE relation IS NULL LIMIT 1",
						catalog->name),
		.flags = QUERY_LOOKUP};
	Datum found;

	return query_value(&query, &found);
}

/*
 * For routines in SQL: (name, catalog) gives a lshensemble_selection.  A NULL
 * name stands for the scope, if there is one.
 */
Datum
lshensemble_select(PG_FUNCTION_ARGS)
{
	Catalog *catalog = catalog_find(text_argument(fcinfo, 1));
	const char *text = text_argument(fcinfo, 0);
	SourceName name = text != NULL ? source_name(text) : (SourceName){0};
	int pin = query_pin();
	const Selection *selection;
	TupleTableSlot *row = row_for_result(fcinfo);

	if (text == NULL)
		scope_begin(catalog);
	selection = text != NULL ? selection_find(catalog, name) : catalog->scope;
	query_unpin(pin);

	row_set(row, 0, ObjectIdGetDatum(catalog->relation));
	row_set(row, 1, BoolGetDatum(selection == NULL));
	if (selection != NULL)
	{
		row_set_text(row, 2, selection->database);
		row_set_texts(row, 3, selection->schemas);
		row_set_texts(row, 4, selection->shown_schemas);
		row_set(row, 5, ObjectIdGetDatum(selection->relation));
		row_set_text(row, 6, selection->path);
	}
	return row_as_result(row);
}
