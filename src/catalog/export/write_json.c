/*
 * write_json.c
 *		A schema as the JSON that tbls reads and writes.
 *
 * tbls's schema allows no fields of our own.  So each relation also has a
 * constraint in its table, with the same `def`, whose `comment` is a JSON
 * object of what suggest_foreign_keys says about it.
 */
#include "postgres.h"

#include "commands/dbcommands.h"
#include "miscadmin.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"
#include "utils/numeric.h"

#include "catalog/export/constraints.h"
#include "catalog/export/queries.h"
#include "catalog/export/writers.h"
#include "catalog/store/document.h"

static void
add_count(Document *json, const char *key, int64 count)
{
	if (count != NOT_COUNTED)
		document_add_integer(json, key, count);
	else
		document_add_text(json, key, NULL);
}

static void
add_names(Document *json, const char *key, const Entry *columns)
{
	document_open_array(json, key);
	for (int i = 0; i < columns->part_count; i++)
		document_add_text(json, NULL, columns->part_names[i]);
	document_close_array(json);
}

/* Unquoted, as tbls has it, unless two tables could then share it. */
static const char *
full_name(const SchemaTable *table)
{
	const SourceShape *shape = table->shape;

	return shape->schema == NULL || strpbrk(shape->schema, ".\"") != NULL ||
				   strpbrk(shape->name, ".\"") != NULL
			   ? shape->label
			   : psprintf("%s.%s", shape->schema, shape->name);
}

/* An alias is the same in every edge, so that edges can be chained. */
static Side *
chain_side(const SchemaTable *table, bool is_second_use)
{
	const SourceShape *shape = table->shape;

	return table_side(table,
					  table->has_namesake || is_second_use
						  ? psprintf("t%d_%s",
									 is_second_use ? 0 : table->place + 1,
									 shape->short_name)
						  : shape->short_name,
					  shape->catalog->scope != NULL);
}

static void
add_side(Document *json, const char *key, Side *side)
{
	const SourceShape *shape = side->shape;

	side->used = bms_add_range(
		side->used, 0, Min(shape->column_count, MAX_SHOWN_COLUMNS) - 1);
	document_open_object(json, key);
	document_open_array(json, "select");
	if (shape->is_whole)
		document_add_text(json, NULL,
						  psprintf("%s.*", quote_identifier(side->alias)));
	for (int i = 0; !shape->is_whole && i < shape->column_count; i++)
		document_add_text(json, NULL,
						  side_column_sql(side, &shape->columns[i]));
	document_close_array(json);
	document_add_text(json, "from", side_from_sql(side));
	document_close_object(json);
}

/* The pieces of SQL from which the map's page writes a chain of joins. */
static void
add_join(Document *json, const SchemaEdge *edge)
{
	Side *from = chain_side(edge->from, false);
	Side *to = chain_side(edge->to, edge->to == edge->from);

	document_open_object(json, "join");
	document_add_text(json, "on",
					  condition_sql(from, edge->source, to, edge->target));
	add_side(json, "source", from);
	add_side(json, "target", to);
	document_add_bool(json, "is_optional", edge->is_optional);
	if (edge->source->type_column != NULL)
		document_add_text(json, "type_column", edge->source->type_column);
	else if (!entry_is_plain(edge->source))
		document_add_bool(json, "is_array", true);
	document_close_object(json);
}

static const char *
evidence_of(const SchemaEdge *edge)
{
	Document *json = document_begin();
	Datum score = DirectFunctionCall2(
		numeric_round,
		DirectFunctionCall1(float8_numeric, Float8GetDatum(edge->score)),
		Int32GetDatum(4));

	document_add_text(json, "status", join_status_name(edge->status));
	document_add(json, "score",
				 &(JsonbValue){.type = jbvNumeric,
							   .val.numeric = DatumGetNumeric(score)});
	document_add_text(json, "reason", edge->reason);
	document_add_text(json, "cardinality", edge_cardinality(edge));
	add_count(json, "source_rows", edge->source_rows);
	add_count(json, "orphan_rows", edge->orphan_rows);
	add_count(json, "placeholder_rows", edge->placeholder_rows);
	document_add_text(json, "add_constraint", edge_add_constraint(edge));
	document_add_text(json, "orphan_query", edge_orphans_sql(edge));
	add_join(json, edge);
	return JsonbToCString(NULL, &document_end(json)->root, 0);
}

/* Leaves the object open. */
static void
open_constraint(Document *json, const SchemaTable *table, const Entry *columns,
				const char *type, const char *definition)
{
	document_open_object(json, NULL);
	document_add_text(json, "name",
					  psprintf("%s %s", type, columns->column_name));
	document_add_text(json, "type", type);
	document_add_text(json, "def", definition);
	document_add_text(json, "table", full_name(table));
	add_names(json, "columns", columns);
}

/* NULL unless the caller may read all its columns. */
static const Entry *
key_columns(const SourceShape *shape, const ShapeKey *key)
{
	List *names = NIL;

	for (int i = 0; i < key->count; i++)
		for (int j = 0; j < shape->column_count; j++)
			if (shape->columns[j].number == key->attributes[i])
				names = lappend(names, pstrdup(shape->columns[j].name));
	return list_length(names) == key->count
			   ? entry_of_names(shape->catalog, shape->id, names)
			   : NULL;
}

static void
add_constraints(Document *json, const SchemaTable *table)
{
	const ListCell *cell;

	document_open_array(json, "constraints");
	foreach(cell, table->shape->keys)
	{
		const ShapeKey *key = lfirst(cell);
		const char *type = key->kind == KEY_PRIMARY ? "PRIMARY KEY" : "UNIQUE";
		const Entry *columns = key_columns(table->shape, key);

		if (columns == NULL)
			continue;
		open_constraint(json, table, columns, type,
						psprintf("%s (%s)", type, entry_names_sql(columns)));
		document_close_object(json);
	}
	foreach(cell, table->edges)
	{
		const SchemaEdge *edge = lfirst(cell);

		open_constraint(json, table, edge->source, "FOREIGN KEY",
						edge_definition_sql(edge));
		document_add_text(json, "referenced_table", full_name(edge->to));
		add_names(json, "referenced_columns", edge->target);
		document_add_text(json, "comment", evidence_of(edge));
		document_close_object(json);
	}
	document_close_array(json);
}

static void
add_table(Document *json, const SchemaTable *table)
{
	CHECK_FOR_INTERRUPTS();
	document_open_object(json, NULL);
	document_add_text(json, "name", full_name(table));
	document_add_text(json, "type", table->shape->type_name);
	if (table->shape->comment != NULL)
		document_add_text(json, "comment", table->shape->comment);
	document_open_array(json, "columns");
	for (int i = 0; i < table->shape->column_count; i++)
	{
		const ShapeColumn *column = &table->shape->columns[i];

		document_open_object(json, NULL);
		document_add_text(json, "name", column->name);
		document_add_text(json, "type", column_type_name(column));
		document_add_bool(json, "nullable", column_is_nullable(table, i));
		if (column->comment != NULL)
			document_add_text(json, "comment", column->comment);
		document_close_object(json);
	}
	document_close_array(json);
	add_constraints(json, table);
	document_close_object(json);
}

static void
add_relation(Document *json, const SchemaEdge *edge)
{
	static const char *const parents[2][2] = {{"one_or_more", "zero_or_more"},
											  {"exactly_one", "zero_or_one"}};

	document_open_object(json, NULL);
	document_add_text(json, "table", full_name(edge->from));
	add_names(json, "columns", edge->source);
	document_add_text(json, "cardinality",
					  edge->source_is_unique ? "zero_or_one" : "zero_or_more");
	document_add_text(json, "parent_table", full_name(edge->to));
	add_names(json, "parent_columns", edge->target);
	document_add_text(json, "parent_cardinality",
					  parents[edge->target_is_unique][edge->is_optional]);
	document_add_text(json, "def", edge_definition_sql(edge));
	document_add_bool(json, "virtual", edge->status != JOIN_DECLARED);
	document_close_object(json);
}

void
schema_write_json(SchemaModel *model, StringInfo out)
{
	const Selection *scope = model->catalog->scope;
	Document *json = document_begin();
	const ListCell *cell;

	schema_plan_constraints(model);
	document_add_text(json, "name",
					  scope != NULL && scope->database != NULL
						  ? scope->database
						  : get_database_name(MyDatabaseId));
	document_open_object(json, "driver");
	document_add_text(json, "name", "postgres");
	document_close_object(json);
	document_open_array(json, "tables");
	foreach(cell, model->tables)
		add_table(json, lfirst(cell));
	document_close_array(json);
	document_open_array(json, "relations");
	foreach(cell, model->edges)
		add_relation(json, lfirst(cell));
	document_close_array(json);
	JsonbToCStringIndent(out, &document_end(json)->root, 0);
	appendStringInfoChar(out, '\n');
}
