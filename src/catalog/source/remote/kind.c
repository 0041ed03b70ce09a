/*
 * kind.c
 *		A table in another database, as a source.
 *
 * Here it is a foreign table, which gives it a name in SQL and an identity for
 * decisions.  Its facts say what a foreign table cannot: keys, policies,
 * types.  If it is one of ours, counting is done there.  A user's own is only
 * read through its wrapper.
 */
#include "postgres.h"

#include "catalog/pg_class.h"
#include "catalog/pg_type.h"
#include "foreign/foreign.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"

#include "catalog/source/remote/facts.h"
#include "catalog/source/remote/kind.h"
#include "catalog/source/remote/state.h"
#include "catalog/source/table/kind.h"
#include "catalog/source/table/scan.h"
#include "catalog/store/document.h"
#include "compat.h"
#include "file/encoding.h"

/* A B-tree takes values of at most a third of a page, so no key is longer. */
#define MAX_AVERAGE_BYTES 2700
#define ROWS_MEASURED "200"
#define LEAST_MEASURED_BYTES "1048576"

static Staleness
staleness(Catalog *catalog, SourceId id, const char *sketched)
{
	return table_source.staleness(catalog, id, sketched);
}

static const char *
present_state(Catalog *catalog, SourceId id, const char *sketched)
{
	return table_source.state(catalog, id, sketched);
}

static bool
is_exact(const char *state)
{
	return table_source.is_exact(state);
}

static bool
answers(Catalog *catalog, SourceId id)
{
	const RemoteFault *fault;
	const char *subject;
	bool was_told;

	if (table_state(catalog, id.relation) != NULL ||
		(fault = remote_state_fault(id.relation, &was_told)) == NULL)
		return true;
	subject =
		fault->is_of_database
			? psprintf("database %s",
					   GetForeignServer(GetForeignTable(id.relation)->serverid)
						   ->servername)
			: remote_table_sql(id.relation);
	if (!was_told)
		ereport(
			WARNING,
			(errcode(fault->sqlstate),
			 errmsg("%s",
					file_for_client(psprintf(
						"%s was skipped, so its joins are not verified: %s",
						subject,
						fault->sqlstate == ERRCODE_LOCK_NOT_AVAILABLE
							? "another session holds a lock on it"
							: fault->message))),
			 fault->sqlstate == ERRCODE_UNDEFINED_TABLE ||
					 fault->sqlstate == ERRCODE_UNDEFINED_COLUMN
				 ? errhint("It has changed. Add its database again.")
				 : 0));
	return false;
}

static const char *
text_fact(Jsonb *facts, const char *key)
{
	return stored_string(stored_member(facts, key));
}

static bool
is_fact(Jsonb *facts, const char *key)
{
	return stored_truth(stored_member(facts, key));
}

/* Where a type exists only there, the column is text here. */
static void
apply_column_facts(ShapeColumn *column, Jsonb *facts, bool is_mirror)
{
	bool is_enum = text_fact(facts, "labels") != NULL;
	bool is_text_here = column->type == TEXTOID || column->type == VARCHAROID;

	column->type_name = text_fact(facts, "type");
	column->is_not_null = is_fact(facts, "is_not_null");
	column->is_virtual = is_fact(facts, "is_virtual");
	column->collation = text_fact(facts, "collation");
	column->collation_sql = "\"default\"";
	column->collates_loosely = is_fact(facts, "is_loose");
	column->is_enum_domain |= is_enum && is_fact(facts, "is_domain");
	column->is_citext |= is_text_here && is_fact(facts, "is_citext");
	if (text_fact(facts, "base") == NULL ||
		strcmp(text_fact(facts, "base"), format_type_be(column->type)) == 0 ||
		(column->is_citext && !is_text_here))
		return;

	column->base_type_name = text_fact(facts, "base");
	if (is_text_here)
		column->cast = "::text";
	else if (column->type == OIDOID)
		column->cast = "::pg_catalog.oid";
	if (is_mirror && is_text_here && !is_enum && !column->is_citext)
		column->kind = KIND_NONE;
}

static ShapeColumn *
column_named_there(const SourceShape *shape, const char *name, int first)
{
	for (int i = 0; name != NULL && i < shape->column_count; i++)
	{
		ShapeColumn *column =
			&shape->columns[(first + i) % shape->column_count];

		if (strcmp(column->home_name, name) == 0)
			return column;
	}
	return NULL;
}

static void
describe(SourceShape *shape)
{
	Oid relation = shape->id.relation;
	Jsonb *facts = remote_facts(relation);
	ListCell *cell;

	table_source.describe(shape);
	shape->home = GetForeignTable(relation)->serverid;
	shape->home_sql = remote_table_sql(relation);
	shape->counts_at_home = remote_is_mirror(relation);
	shape->hides_rows = is_fact(facts, "hides_rows");
	if (stored_member(facts, "is_whole") != NULL)
		shape->is_whole &= is_fact(facts, "is_whole");
	if (!stored_integer(stored_member(facts, "version"),
						&shape->server_version))
		shape->server_version = 0;
	for (int i = 0; i < shape->column_count; i++)
	{
		ShapeColumn *column = &shape->columns[i];

		column->home_name =
			remote_column_name(relation, (AttrNumber) column->number);
		shape->counts_at_home &= strcmp(column->home_name, column->name) == 0;
		if (shape->server_version > 0)
			column->server_version = shape->server_version;
	}
	foreach(cell, stored_items(stored_member(facts, "columns")))
	{
		Jsonb *there = stored_object(lfirst(cell));
		ShapeColumn *column = column_named_there(
			shape, text_fact(there, "name"), foreach_current_index(cell));

		if (column != NULL)
			apply_column_facts(column, there, shape->counts_at_home);
	}
}

/* A key is left out unless all its columns are here. */
static void
add_key(SourceShape *shape, Jsonb *facts)
{
	List *names = stored_strings(stored_member(facts, "columns"));
	ShapeKey *key = palloc0(sizeof(ShapeKey));
	Bitmapset *seen = NULL;
	ListCell *cell;

	foreach(cell, names)
	{
		const ShapeColumn *column = column_named_there(shape, lfirst(cell), 0);

		if (column == NULL || key->count == INDEX_MAX_KEYS)
			return;
		if (!bms_is_member(column->number, seen))
			key->attributes[key->count++] = (AttrNumber) column->number;
		seen = bms_add_member(seen, column->number);
	}
	key->kind = is_fact(facts, "is_primary") ? KEY_PRIMARY : KEY_UNIQUE;
	key->is_immediate =
		is_fact(facts, "is_immediate") && key->count == list_length(names);
	if (key->count > 0)
		shape->keys = keys_add(shape->keys, key);
}

static bool
is_postgres_server(Oid server)
{
	const char *handler = get_func_name(
		GetForeignDataWrapper(GetForeignServer(server)->fdwid)->fdwhandler);

	return remote_server_is_ours(server) ||
		   (handler != NULL && strcmp(handler, "postgres_fdw_handler") == 0);
}

/* The foreign table's own come first. */
static void
load_comments(SourceShape *shape, Jsonb *facts)
{
	ListCell *cell;

	relation_load_comments(shape);
	if (shape->comment == NULL)
		shape->comment = text_fact(facts, "comment");
	foreach(cell, stored_items(stored_member(facts, "columns")))
	{
		Jsonb *there = stored_object(lfirst(cell));
		ShapeColumn *column = column_named_there(
			shape, text_fact(there, "name"), foreach_current_index(cell));

		if (column != NULL && column->comment == NULL)
			column->comment = text_fact(there, "comment");
	}
}

/* Without facts, it counts as an ordinary table without keys. */
static void
describe_keys(SourceShape *shape)
{
	Jsonb *facts = remote_facts(shape->id.relation);
	const char *relkind = text_fact(facts, "kind");
	const char *persistence = text_fact(facts, "persistence");
	ListCell *cell;

	foreach(cell, stored_items(stored_member(facts, "keys")))
		add_key(shape, stored_object(lfirst(cell)));
	foreach(cell, stored_strings(stored_member(facts, "partition_columns")))
	{
		const ShapeColumn *column = column_named_there(shape, lfirst(cell), 0);

		shape->partition_columns =
			lappend(shape->partition_columns,
					pstrdup(column != NULL ? column->name : ""));
	}
	load_comments(shape, facts);
	shape->constraint_names =
		stored_strings(stored_member(facts, "constraints"));
	shape->keys_hold = !is_fact(facts, "has_children");
	shape->persistence =
		(char) (persistence != NULL ? persistence[0]
									: RELPERSISTENCE_PERMANENT);
	shape->namespace = get_rel_namespace(shape->id.relation);
	relation_note_kind(shape,
					   (char) (!is_postgres_server(shape->home)
								   ? RELKIND_FOREIGN_TABLE
							   : relkind != NULL ? relkind[0]
												 : RELKIND_RELATION),
					   is_fact(facts, "has_foreign_partition"));
}

/* Documents and pictures are most of many a database, and join nothing. */
static Bitmapset *
long_columns(const SourceShape *shape)
{
	StringInfo averages = makeStringInfo();
	StringInfo names = makeStringInfo();
	List *places = NIL;
	Bitmapset *found = NULL;
	const PGresult *rows;
	ListCell *cell;

	for (int i = 0; shape->counts_at_home && i < shape->column_count; i++)
	{
		const ShapeColumn *column = &shape->columns[i];

		if (column->kind != KIND_TEXT || column->base_type_name != NULL ||
			(column->type != BYTEAOID && column->type != TEXTOID &&
			 column->type != VARCHAROID))
			continue;
		appendStringInfo(averages, "%savg(octet_length(%s)) > %d",
						 places != NIL ? ", " : "",
						 quote_identifier(column->home_name),
						 MAX_AVERAGE_BYTES);
		appendStringInfo(names, "%s%s", places != NIL ? ", " : "",
						 quote_identifier(column->home_name));
		places = lappend_int(places, i);
	}
	if (places == NIL)
		return NULL;

	remote_check_waited(shape->id.relation);
	rows = remote_query(
		shape->home,
		psprintf(
			"SELECT %s FROM (SELECT %s FROM %s WHERE (SELECT relkind = 'p' OR pg_table_size(oid) > " LEAST_MEASURED_BYTES
			" FROM pg_class WHERE oid = %s::regclass) LIMIT " ROWS_MEASURED
			") first_rows",
			averages->data, names->data, shape->home_sql,
			quote_literal_cstr(shape->home_sql)),
		NULL);
	foreach(cell, places)
	{
		const char *is_long =
			remote_text(rows, 0, foreach_current_index(cell));

		if (is_long != NULL && is_long[0] == 't')
			found = bms_add_member(found, lfirst_int(cell));
	}
	return found;
}

static char *
from_sql(Side *side)
{
	const char *name = side->at_home
						   ? side->shape->home_sql
						   : qualified_table_name(side->shape->id.relation);

	side->is_sampled = side->is_first_rows = side->sample_rows > 0;
	return relation_from_sql(
		side, side->is_sampled
				  ? psprintf("%s LIMIT " INT64_FORMAT, name, side->sample_rows)
				  : name);
}

static void
count(const SourceShape *shape, const char *sql, CountHandler handler,
	  void *state)
{
	const PGresult *rows = remote_query(shape->home, sql, NULL);

	for (int row = 0; row < PQntuples(rows); row++)
	{
		int64 counts[MAX_COUNTS] = {0};

		for (int i = 0; i < Min(PQnfields(rows), MAX_COUNTS); i++)
			counts[i] = strtoll(PQgetvalue(rows, row, i), NULL, 10);
		handler(counts, state);
	}
}

const SourceKind remote_source = {.staleness = staleness,
								  .state = present_state,
								  .is_exact = is_exact,
								  .answers = answers,
								  .describe = describe,
								  .describe_keys = describe_keys,
								  .long_columns = long_columns,
								  .from_sql = from_sql,
								  .cell_type = relation_cell_type,
								  .scan = relation_scan,
								  .count = count};
