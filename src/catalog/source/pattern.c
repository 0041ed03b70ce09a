/*
 * pattern.c
 *		Columns named by a pattern, such as *.created_by.
 */
#include "postgres.h"

#include "catalog/pg_class.h"
#include "catalog/pg_collation.h"
#include "catalog/pg_type.h"
#include "foreign/foreign.h"
#include "lib/stringinfo.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"

#include "catalog/source/pattern.h"

typedef struct PatternSearch
{
	Catalog *catalog;
	const ColumnPattern *pattern;
	const Entry *target;
	List *found;
} PatternSearch;

static char *
like_pattern(const char *pattern)
{
	StringInfo like = makeStringInfo();

	for (const char *at = pattern; *at != '\0'; at++)
		appendStringInfo(like, strchr("%_\\", *at) != NULL ? "\\%c" : "%c",
						 *at == '*' ? '%' : *at);
	return like->data;
}

static bool
is_like(const char *name, const char *pattern)
{
	return DatumGetBool(DirectFunctionCall2Coll(
		textlike, C_COLLATION_OID, CStringGetTextDatum(name),
		CStringGetTextDatum(like_pattern(pattern))));
}

static char *
name_with_schema(Oid relation)
{
	const char *schema = get_namespace_name(get_rel_namespace(relation));
	const char *table = get_rel_name(relation);

	return psprintf("%s.%s", schema != NULL ? schema : "",
					table != NULL ? table : "");
}

bool
pattern_given(const Catalog *catalog, SourceName source, const char *column,
			  ColumnPattern *pattern)
{
	CatalogQuery query = {.flags = QUERY_LOOKUP};
	Datum found;

	if (column == NULL || parse_column_list(column) != NIL ||
		(source.text == NULL && !OidIsValid(source.relation)))
		return false;
	pattern->source = OidIsValid(source.relation)
						  ? name_with_schema(source.relation)
						  : source.text;
	pattern->column = column;
	if (strchr(pattern->source, '*') == NULL && strchr(column, '*') == NULL)
		return false;
	query.sql = psprintf(
		"SELECT true FROM %s WHERE column_name = $2 AND "
		"($1 IN (table_name, schema_name || '.' || table_name) OR right(table_name, length($1) + 1) = '/' || $1) LIMIT 1",
		catalog->name);
	query_add_text(&query, pattern->source);
	query_add_text(&query, column);
	return !query_value(&query, &found);
}

static Oid
server_of(Oid relation)
{
	return get_rel_relkind(relation) == RELKIND_FOREIGN_TABLE
			   ? GetForeignTable(relation)->serverid
			   : InvalidOid;
}

bool
pattern_covers(const ColumnPattern *pattern, const Entry *target,
			   const Entry *column)
{
	SourceId source = column->source;

	if (column->part_count != 1 ||
		!is_like(column->column_name, pattern->column) ||
		(source.path == NULL) != (target->source.path == NULL) ||
		entry_same_columns(column, target))
		return false;
	if (source.path != NULL)
		return is_like(source.path, pattern->source) ||
			   is_like(source.path, psprintf("*/%s", pattern->source));
	return server_of(source.relation) == server_of(target->source.relation) &&
		   (is_like(column->table_name, pattern->source) ||
			is_like(name_with_schema(source.relation), pattern->source));
}

static void
add_column(TupleTableSlot *row, void *state)
{
	PatternSearch *search = state;
	SourceId source = source_at(row, 0);
	Entry *column =
		entry_of_names(search->catalog, source, list_make1(row_text(row, 2)));

	if (column != NULL &&
		pattern_covers(search->pattern, search->target, column))
		search->found = lappend(search->found, column);
}

List *
pattern_columns(Catalog *catalog, const ColumnPattern *pattern,
				const Entry *target)
{
	PatternSearch search = {catalog, pattern, target, NIL};
	CatalogQuery query = {
		.sql = psprintf(
			"SELECT %s.lshensemble_ref_table(relation), table_name, column_name FROM %s "
			"WHERE column_number IS NOT NULL AND column_name LIKE $1 ORDER BY entry_id",
			catalog->extension, catalog->name),
		.handler = add_column,
		.state = &search};

	query_add_text(&query, like_pattern(pattern->column));
	query_run(&query);
	return search.found;
}
