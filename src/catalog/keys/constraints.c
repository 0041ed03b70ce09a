/*
 * constraints.c
 *		The statements that make an edge a foreign key.
 *
 * Those for foreign tables are meant for the remote server, so they have its
 * names.  A unique key is an index with IF NOT EXISTS, so that the statements
 * of edges with one target run alone, together, and in any order.
 */
#include "postgres.h"

#include "access/htup_details.h"
#include "catalog/pg_constraint.h"
#include "commands/defrem.h"
#include "foreign/foreign.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"
#include "utils/syscache.h"

#include "catalog/keys/constraints.h"
#include "catalog/keys/obstacles.h"
#include "catalog/keys/queries.h"
#include "compat.h"

static const char *
option_or(const List *options, const char *name, const char *otherwise)
{
	const ListCell *cell;

	foreach(cell, options)
		if (strcmp(lfirst_node(DefElem, cell)->defname, name) == 0)
			return defGetString(lfirst(cell));
	return otherwise;
}

static const char *
table_sql(const SchemaTable *table)
{
	List *options = table->remote != NULL
						? GetForeignTable(table->relation)->options
						: NIL;

	return quote_qualified_identifier(
		option_or(options, "schema_name", table->schema),
		option_or(options, "table_name", table->name));
}

static const char *
columns_sql(const Entry *side)
{
	Entry there = *side;

	there.part_names = palloc(side->part_count * sizeof(char *));
	for (int i = 0; i < side->part_count; i++)
		there.part_names[i] = option_or(
			GetForeignColumnOptions(side->relation, side->attributes[i]),
			"column_name", side->part_names[i]);
	return entry_names_sql(&there);
}

char *
edge_definition_sql(const SchemaEdge *edge)
{
	return psprintf("FOREIGN KEY (%s) REFERENCES %s (%s)",
					columns_sql(edge->source), table_sql(edge->to),
					columns_sql(edge->target));
}

static bool
name_is_taken(const List *keys, const Entry *columns, const char *name)
{
	const ListCell *cell;

	foreach(cell, keys)
		if (strcmp(((const NewKey *) lfirst(cell))->name, name) == 0)
			return true;
	return OidIsValid(
		get_relname_relid(name, get_rel_namespace(columns->relation)));
}

/*
 * Not "key", as PostgreSQL may have used that on a server that we cannot see.
 */
static const char *
choose_index_name(const List *keys, const Entry *columns)
{
	StringInfo parts = makeStringInfo();
	const char *name;
	int attempt = 0;

	for (int i = 0; i < columns->part_count; i++)
		appendStringInfo(parts, "%s%s", i > 0 ? "_" : "",
						 columns->part_names[i]);
	do
		name = makeObjectName(columns->table_name, parts->data,
							  ++attempt > 1 ? psprintf("uniq%d", attempt)
											: "uniq");
	while (name_is_taken(keys, columns, name));
	return name;
}

/* Each is checked once, and added to `keys`. */
static const NewKey *
plan_key(List **keys, const SchemaEdge *edge)
{
	NewKey *key;
	ListCell *cell;

	foreach(cell, *keys)
		if (entry_same_columns(((const NewKey *) lfirst(cell))->columns,
							   edge->target))
			return lfirst(cell);
	key = palloc0(sizeof(NewKey));
	key->columns = edge->target;
	key->name = choose_index_name(*keys, edge->target);
	key->obstacle = unique_key_obstacle(edge);
	if (key->obstacle == NULL)
		key->sql = psprintf("CREATE UNIQUE INDEX IF NOT EXISTS %s ON %s (%s);",
							quote_identifier(key->name), table_sql(edge->to),
							columns_sql(edge->target));
	*keys = lappend(*keys, key);
	return key;
}

static void
plan_addition(List **keys, SchemaEdge *edge)
{
	const TableKey *present = schema_key_on(edge->to, edge->target);
	const char *obstacle = foreign_key_obstacle(edge);
	bool is_valid = edge_would_validate(edge);

	if (obstacle == NULL && !is_valid)
		obstacle = not_valid_obstacle(edge);
	if (obstacle == NULL && (present == NULL || !present->is_immediate))
	{
		const NewKey *key = plan_key(keys, edge);

		if ((obstacle = key->obstacle) == NULL)
			edge->new_key = key;
	}
	edge->constraint_sql =
		obstacle != NULL
			? comment_sql(psprintf("No constraint is possible. %s", obstacle))
			: psprintf("ALTER TABLE %s ADD %s%s;", table_sql(edge->from),
					   edge_definition_sql(edge),
					   is_valid ? "" : " NOT VALID");
}

/*
 * MATCH FULL also refuses a row with only some NULLs, which nothing counted.
 */
static bool
counts_decide(const SchemaEdge *edge, Form_pg_constraint constraint)
{
	const ListCell *cell;

	if (edge->from->remote == NULL)
		return compat_constraint_is_enforced(constraint) &&
			   (constraint->confmatchtype == FKCONSTR_MATCH_SIMPLE ||
				edge->source->part_count == 1);
	foreach(cell, edge->from->remote->foreign_keys)
	{
		const RemoteForeignKey *key = lfirst(cell);

		if (key->constraint == edge->constraint)
			return key->is_plain;
	}
	return false;
}

static void
plan_validation(SchemaEdge *edge)
{
	HeapTuple tuple =
		SearchSysCacheCopy1(CONSTROID, ObjectIdGetDatum(edge->constraint));
	Form_pg_constraint form;

	if (tuple == NULL)
		return;
	form = (Form_pg_constraint) GETSTRUCT(tuple);
	if (!form->convalidated && counts_decide(edge, form) &&
		foreign_key_obstacle(edge) == NULL && edge_would_validate(edge))
		edge->constraint_sql = psprintf(
			"ALTER TABLE %s VALIDATE CONSTRAINT %s;", table_sql(edge->from),
			quote_identifier(NameStr(form->conname)));
}

void
schema_plan_constraints(SchemaModel *model)
{
	List *keys = NIL;
	ListCell *cell;

	foreach(cell, model->edges)
	{
		SchemaEdge *edge = lfirst(cell);

		CHECK_FOR_INTERRUPTS();
		if (edge->status == JOIN_DECLARED)
			plan_validation(edge);
		else
			plan_addition(&keys, edge);
	}
}

const char *
edge_add_constraint(const SchemaEdge *edge)
{
	return edge->new_key != NULL
			   ? psprintf("%s\n%s", edge->new_key->sql, edge->constraint_sql)
			   : edge->constraint_sql;
}
