/*
 * constraints.c
 *		The statements that make an edge a foreign key.
 *
 * They are meant for the database that holds the rows, so they have its
 * names.  A unique key is an index with IF NOT EXISTS, so that the statements
 * of edges with one target run alone, together, and in any order.
 */
#include "postgres.h"

#include "commands/defrem.h"
#include "common/hashfn.h"
#include "miscadmin.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"

#include "catalog/export/constraints.h"
#include "catalog/export/obstacles.h"
#include "catalog/export/queries.h"

static const char *
columns_sql(const SchemaTable *table, const Entry *side)
{
	StringInfo names = makeStringInfo();

	for (int i = 0; i < side->part_count; i++)
		appendStringInfo(
			names, "%s%s", i > 0 ? ", " : "",
			quote_identifier(shape_part(table->shape, side, i)->home_name));
	return names->data;
}

char *
edge_definition_sql(const SchemaEdge *edge)
{
	return psprintf("FOREIGN KEY (%s) REFERENCES %s (%s)",
					columns_sql(edge->from, edge->source),
					edge->to->shape->home_sql,
					columns_sql(edge->to, edge->target));
}

static char *
joined_names(const Entry *columns)
{
	StringInfo parts = makeStringInfo();

	for (int i = 0; i < columns->part_count; i++)
		appendStringInfo(parts, "%s%s", i > 0 ? "_" : "",
						 columns->part_names[i]);
	return parts->data;
}

static bool
name_is_taken(const List *keys, Oid namespace, const char *name)
{
	const ListCell *cell;

	foreach(cell, keys)
		if (strcmp(((const NewKey *) lfirst(cell))->name, name) == 0)
			return true;
	return OidIsValid(get_relname_relid(name, namespace));
}

/*
 * Not "key", as PostgreSQL may have used that on a server that we cannot see.
 */
static const char *
choose_index_name(const List *keys, Oid namespace, const Entry *columns)
{
	const char *name;
	int attempt = 0;

	do
		name = makeObjectName(columns->table_name, joined_names(columns),
							  ++attempt > 1 ? psprintf("uniq%d", attempt)
											: "uniq");
	while (name_is_taken(keys, namespace, name));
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
	key->name =
		choose_index_name(*keys, edge->to->shape->namespace, edge->target);
	key->obstacle = unique_key_obstacle(edge);
	if (key->obstacle == NULL)
		key->sql =
			psprintf("CREATE UNIQUE INDEX IF NOT EXISTS %s ON %s (%s);",
					 quote_identifier(key->name), edge->to->shape->home_sql,
					 columns_sql(edge->to, edge->target));
	*keys = lappend(*keys, key);
	return key;
}

static bool
has_constraint(const SourceShape *shape, const char *name)
{
	const ListCell *cell;

	foreach(cell, shape->constraint_names)
		if (strcmp(lfirst(cell), name) == 0)
			return true;
	return false;
}

/*
 * PostgreSQL's own choice, if that is free.  Otherwise it has a hash of the
 * definition, and no counter, so that another script gives it to no other key.
 */
static const char *
choose_constraint_name(const SchemaEdge *edge)
{
	SourceShape *shape = edge->from->shape;
	const char *columns = joined_names(edge->source);
	const char *definition = edge_definition_sql(edge);
	char *name = psprintf("%s_%s_fkey", shape->name, columns);

	if (strlen(name) >= NAMEDATALEN || has_constraint(shape, name))
		name = makeObjectName(
			shape->name, columns,
			psprintf("fkey_%08x", hash_bytes((const uint8 *) definition,
											 (int) strlen(definition))));
	shape->constraint_names = lappend(shape->constraint_names, name);
	return name;
}

static void
plan_addition(List **keys, SchemaEdge *edge)
{
	const ShapeKey *present = schema_key_on(edge->to, edge->target);
	const char *obstacle = foreign_key_obstacle(edge);
	bool is_valid = edge_would_validate(edge);
	const char *clause;

	if (obstacle == NULL && !is_valid)
		obstacle = not_valid_obstacle(edge);
	if (obstacle == NULL && (present == NULL || !present->is_immediate))
	{
		const NewKey *key = plan_key(keys, edge);

		if ((obstacle = key->obstacle) == NULL)
			edge->new_key = key;
	}
	if (obstacle != NULL)
	{
		edge->constraint_sql =
			comment_sql(psprintf("No constraint is possible. %s", obstacle));
		return;
	}
	clause = psprintf("%s%s", edge_definition_sql(edge),
					  is_valid ? "" : " NOT VALID");
	edge->constraint_sql = psprintf("ALTER TABLE %s ADD %s;",
									edge->from->shape->home_sql, clause);
	edge->named_sql = psprintf(
		"ALTER TABLE %s ADD CONSTRAINT %s %s;", edge->from->shape->home_sql,
		quote_identifier(choose_constraint_name(edge)), clause);
}

static void
plan_validation(SchemaEdge *edge)
{
	if (edge->declared->may_validate && foreign_key_obstacle(edge) == NULL &&
		edge_would_validate(edge))
		edge->constraint_sql =
			psprintf("ALTER TABLE %s VALIDATE CONSTRAINT %s;",
					 edge->from->shape->home_sql,
					 quote_identifier(edge->declared->name));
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
