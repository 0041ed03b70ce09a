/*
 * write_json.c
 *		A schema as the JSON that tbls reads and writes.
 *
 * tbls's schema allows no fields of our own.  So each relation also has a
 * constraint in its table, with the same `def`, whose `comment` is a JSON
 * object of what suggest_foreign_keys says about it.
 */
#include "postgres.h"

#include "catalog/pg_class.h"
#include "commands/dbcommands.h"
#include "miscadmin.h"
#include "utils/json.h"
#include "utils/lsyscache.h"

#include "catalog/keys/constraints.h"
#include "catalog/keys/queries.h"
#include "catalog/keys/writers.h"

/* Before any item but the first of its array or object. */
static void
separate(StringInfo out)
{
	if (strchr("[{", out->data[out->len - 1]) == NULL)
		appendStringInfoString(out, ", ");
}

static void
begin_item(StringInfo out, int indent)
{
	appendStringInfo(out, "%s\n%*s{",
					 out->data[out->len - 1] == '[' ? "" : ",", indent, "");
}

static void
write_raw(StringInfo out, const char *key, const char *json)
{
	separate(out);
	appendStringInfo(out, "\"%s\": %s", key, json);
}

static void
write_text(StringInfo out, const char *key, const char *value)
{
	write_raw(out, key, value != NULL ? "" : "null");
	if (value != NULL)
		escape_json(out, value);
}

static void
write_count(StringInfo out, const char *key, int64 count)
{
	write_raw(out, key,
			  count != NOT_COUNTED ? psprintf(INT64_FORMAT, count) : "null");
}

static void
write_names(StringInfo out, const char *key, const Entry *columns)
{
	write_raw(out, key, "[");
	for (int i = 0; i < columns->part_count; i++)
	{
		separate(out);
		escape_json(out, columns->part_names[i]);
	}
	appendStringInfoChar(out, ']');
}

/* Unquoted, as tbls has it, unless two tables could then share it. */
static const char *
full_name(const SchemaTable *table)
{
	return strpbrk(table->schema, ".\"") != NULL ||
				   strpbrk(table->name, ".\"") != NULL
			   ? table->sql_name
			   : psprintf("%s.%s", table->schema, table->name);
}

static const char *
kind_name(const SchemaTable *table)
{
	switch (table->kind)
	{
		case RELKIND_VIEW:
			return "VIEW";
		case RELKIND_MATVIEW:
			return "MATERIALIZED VIEW";
		case RELKIND_FOREIGN_TABLE:
			return "FOREIGN TABLE";
		default:
			return "BASE TABLE";
	}
}

static const char *
evidence_of(const SchemaEdge *edge)
{
	StringInfo out = makeStringInfo();

	appendStringInfoChar(out, '{');
	write_text(out, "status", join_status_name(edge->status));
	write_raw(out, "score", psprintf("%.4f", edge->score));
	write_text(out, "reason", edge->reason);
	write_text(out, "cardinality", edge_cardinality(edge));
	write_count(out, "source_rows", edge->source_rows);
	write_count(out, "orphan_rows", edge->orphan_rows);
	write_count(out, "placeholder_rows", edge->placeholder_rows);
	write_text(out, "add_constraint", edge_add_constraint(edge));
	write_text(out, "orphan_query", edge_orphans_sql(edge));
	appendStringInfoChar(out, '}');
	return out->data;
}

/* Leaves the object open. */
static void
begin_constraint(StringInfo out, const SchemaTable *table,
				 const Entry *columns, const char *type,
				 const char *definition)
{
	begin_item(out, 6);
	write_text(out, "name", psprintf("%s %s", type, columns->column_name));
	write_text(out, "type", type);
	write_text(out, "def", definition);
	write_text(out, "table", full_name(table));
	write_names(out, "columns", columns);
}

static void
write_constraints(const SchemaModel *model, const SchemaTable *table,
				  StringInfo out)
{
	const ListCell *cell;

	foreach(cell, table->keys)
	{
		const TableKey *key = lfirst(cell);
		const char *type = key->kind == KEY_PRIMARY ? "PRIMARY KEY" : "UNIQUE";
		const Entry *columns = entry_of_table(model->catalog, table->relation,
											  key->attributes, key->count);

		if (columns == NULL)
			continue;
		begin_constraint(out, table, columns, type,
						 psprintf("%s (%s)", type, entry_names_sql(columns)));
		appendStringInfoChar(out, '}');
	}
	foreach(cell, model->edges)
	{
		const SchemaEdge *edge = lfirst(cell);

		if (edge->from != table)
			continue;
		begin_constraint(out, table, edge->source, "FOREIGN KEY",
						 edge_definition_sql(edge));
		write_text(out, "referenced_table", full_name(edge->to));
		write_names(out, "referenced_columns", edge->target);
		write_text(out, "comment", evidence_of(edge));
		appendStringInfoChar(out, '}');
	}
}

static void
write_table(const SchemaModel *model, const SchemaTable *table, StringInfo out)
{
	const ListCell *cell;

	CHECK_FOR_INTERRUPTS();
	begin_item(out, 4);
	write_text(out, "name", full_name(table));
	write_text(out, "type", kind_name(table));
	write_raw(out, "columns", "[");
	foreach(cell, table->columns)
	{
		const SchemaColumn *column = lfirst(cell);

		begin_item(out, 6);
		write_text(out, "name", column->name);
		write_text(out, "type", column->type);
		write_raw(out, "nullable", column->is_nullable ? "true}" : "false}");
	}
	appendStringInfoChar(out, ']');
	write_raw(out, "constraints", "[");
	write_constraints(model, table, out);
	appendStringInfoString(out, "]}");
}

static void
write_relation(const SchemaEdge *edge, StringInfo out)
{
	static const char *const parents[2][2] = {{"one_or_more", "zero_or_more"},
											  {"exactly_one", "zero_or_one"}};

	begin_item(out, 4);
	write_text(out, "table", full_name(edge->from));
	write_names(out, "columns", edge->source);
	write_text(out, "cardinality",
			   edge->source_is_unique ? "zero_or_one" : "zero_or_more");
	write_text(out, "parent_table", full_name(edge->to));
	write_names(out, "parent_columns", edge->target);
	write_text(out, "parent_cardinality",
			   parents[edge->target_is_unique][edge->is_optional]);
	write_text(out, "def", edge_definition_sql(edge));
	write_raw(out, "virtual",
			  edge->status == JOIN_DECLARED ? "false}" : "true}");
}

void
schema_write_json(SchemaModel *model, StringInfo out)
{
	const ListCell *cell;

	schema_plan_constraints(model);
	appendStringInfoChar(out, '{');
	write_text(out, "name", get_database_name(MyDatabaseId));
	write_raw(out, "driver", "{\"name\": \"postgres\"}");
	appendStringInfoString(out, ",\n  \"tables\": [");
	foreach(cell, model->tables)
		write_table(model, lfirst(cell), out);
	appendStringInfoString(out, "],\n  \"relations\": [");
	foreach(cell, model->edges)
		write_relation(lfirst(cell), out);
	appendStringInfoString(out, "]}\n");
}
