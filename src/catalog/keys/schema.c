/*
 * schema.c
 *		The one model of a schema: its tables, and the edges between them.
 *
 * It is held in memory, as a database has about as many edges as tables.
 */
#include "postgres.h"

#include <math.h>

#include "access/htup_details.h"
#include "catalog/pg_class.h"
#include "catalog/pg_constraint.h"
#include "foreign/foreign.h"
#include "miscadmin.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"
#include "utils/memutils.h"
#include "utils/syscache.h"

#include "catalog/graph/edges.h"
#include "catalog/keys/schema.h"
#include "rank/model.h"

/*
 * The share of a source's values that a target has to hold, as in join_graph.
 */
#define THRESHOLD 0.95

/* Scores that differ by less are in the order of their names. */
#define SCORE_STEPS 1e6

SchemaTable *
schema_table(const SchemaModel *model, Oid relation)
{
	SchemaTable *table =
		hash_search(model->by_relation, &relation, HASH_FIND, NULL);

	if (table == NULL)
		ereport(ERROR, (errcode(ERRCODE_UNDEFINED_TABLE),
						errmsg("the table does not exist"),
						errhint("It may just have been dropped.")));
	return table;
}

static SchemaTable *
add_table(SchemaModel *model, Oid relation)
{
	bool found;
	SchemaTable *table =
		hash_search(model->by_relation, &relation, HASH_ENTER, &found);
	const TableView *view;

	if (found)
		return table;
	view = table_view(model->catalog, relation);
	*table = (SchemaTable){.relation = relation,
						   .schema = pstrdup(NameStr(view->schema)),
						   .name = pstrdup(NameStr(view->name)),
						   .sql_name = qualified_table_name(relation),
						   .is_readable = view->is_readable,
						   .kind = get_rel_relkind(relation),
						   .keys = table_keys(relation),
						   .remote = remote_table(relation)};
	table->persistence = get_rel_persistence(relation);
	if (table->remote != NULL)
	{
		table->kind = table->remote->kind;
		table->persistence = table->remote->persistence;
		table->server = GetForeignTable(relation)->serverid;
	}
	model->tables = lappend(model->tables, table);
	return table;
}

static void
add_sketched_table(TupleTableSlot *row, void *model)
{
	Oid relation = DatumGetObjectId(row->tts_values[0]);

	if (may_read_some_column(relation))
		add_table(model, relation);
}

const TableKey *
schema_key_on(const SchemaTable *table, const Entry *columns)
{
	const TableKey *best = NULL;
	const ListCell *cell;

	foreach(cell, table->keys)
	{
		const TableKey *key = lfirst(cell);

		if (key->count == columns->part_count &&
			table_key_lies_in(key, columns->attributes, columns->part_count) &&
			(best == NULL || key->is_immediate))
			best = key;
	}
	return best;
}

/* NULL if the caller has just lost the right to it. */
static const Entry *
copy_names(Catalog *catalog, const Entry *entry)
{
	size_t bytes = entry->part_count * sizeof(AttrNumber);

	return entry_of_table(catalog, entry->relation,
						  memcpy(palloc(bytes), entry->attributes, bytes),
						  entry->part_count);
}

/* What is verified without being read has no rows but those that match. */
static void
set_counts(SchemaEdge *edge, const Check *check)
{
	const Entry *source = check->source;

	edge->source_rows = edge->orphan_rows = edge->placeholder_rows =
		NOT_COUNTED;
	if (!check->measure.is_verified)
		return;
	edge->orphan_rows = check->orphans.rows;
	edge->placeholder_rows = check->placeholders.rows;
	if (check->is_read)
		edge->source_rows = check->all.rows;
	else if (source->facts.is_sample)
		return;
	else if (source->id != 0)
		edge->source_rows = source->value_count;
	else if (source->facts.kind == KIND_ROW && !source->facts.has_nulls)
		edge->source_rows = (int64) source->facts.rows;
}

static bool
may_be_null(const Entry *source)
{
	if (source->facts.rows > 0)
		return source->facts.has_nulls;
	for (int i = 0; i < source->part_count; i++)
	{
		HeapTuple tuple =
			SearchSysCacheCopyAttNum(source->relation, source->attributes[i]);

		if (tuple != NULL &&
			!((Form_pg_attribute) GETSTRUCT(tuple))->attnotnull)
			return true;
	}
	return false;
}

/* Only a person can have chosen a target that is not unique. */
static void
set_cardinality(SchemaEdge *edge, const Check *check)
{
	int64 matched =
		check->all.values - check->orphans.values - check->placeholders.values;
	bool looks_unique =
		check->is_read && !check->is_sample
			? check->all.rows > 1 && check->all.values == check->all.rows
			: check->source->facts.is_unique && check->source->value_count > 1;

	edge->source_is_unique =
		looks_unique || schema_key_on(edge->from, edge->source) != NULL;
	edge->target_is_unique =
		check->is_read ? check->target_rows <= matched
					   : edge->status != JOIN_CONFIRMED ||
							 check->target->facts.is_unique ||
							 schema_key_on(edge->to, edge->target) != NULL;
	edge->is_optional = may_be_null(check->source);
}

static const char *
reason_for(const Edge *edge)
{
	const Check *check = edge->check;
	char weighed[REASON_BYTES];
	const char *reason = "A person has confirmed it.";

	if (edge->status == JOIN_SUGGESTED)
	{
		model_reason(edge->features, weighed);
		reason = weighed;
	}
	else if (edge->status == JOIN_DECLARED)
	{
		const char *name = get_constraint_name(edge->constraint);

		reason = psprintf("Constraint %s declares it.",
						  quote_identifier(name != NULL ? name : ""));
	}
	if (check->is_sample)
		return psprintf("%s It rests on a sample of " INT64_FORMAT
						" rows, with " INT64_FORMAT
						" orphaned and " INT64_FORMAT
						" holding a placeholder.",
						reason, check->all.rows, check->orphans.rows,
						check->placeholders.rows);
	if (check->measure.is_verified)
		return pstrdup(reason);
	return psprintf(check->source->facts.is_sample
						? "%s It rests on a sample, and is not verified."
						: "%s It is not verified.",
					reason);
}

static void
add_edge(Graph *graph, const Edge *found, void *state)
{
	SchemaModel *model = state;
	MemoryContext caller = MemoryContextSwitchTo(GetMemoryChunkContext(model));
	SchemaEdge *edge = palloc0(sizeof(SchemaEdge));

	edge->source = copy_names(model->catalog, found->check->source);
	edge->target = copy_names(model->catalog, found->check->target);
	if (edge->source != NULL && edge->target != NULL &&
		decision_on(model->catalog, edge->source, edge->target) !=
			JOIN_REJECTED)
	{
		edge->from = add_table(model, edge->source->relation);
		edge->to = add_table(model, edge->target->relation);
		edge->from->is_shown = edge->to->is_shown = true;
		edge->status = found->status;
		edge->constraint = found->constraint;
		edge->score = found->score;
		edge->reason = reason_for(found);
		set_counts(edge, found->check);
		set_cardinality(edge, found->check);
		model->edges = lappend(model->edges, edge);
	}
	MemoryContextSwitchTo(caller);
}

static int
compare_tables(const ListCell *a, const ListCell *b)
{
	const SchemaTable *first = lfirst(a);
	const SchemaTable *second = lfirst(b);
	int order = strcmp(first->schema, second->schema);

	return order != 0 ? order : strcmp(first->name, second->name);
}

static int
compare_edges(const ListCell *a, const ListCell *b)
{
	const SchemaEdge *first = lfirst(a);
	const SchemaEdge *second = lfirst(b);
	int order = (int) (rint(second->score * SCORE_STEPS) -
					   rint(first->score * SCORE_STEPS));

	if (order == 0)
		order = first->from->place - second->from->place;
	if (order == 0)
		order =
			strcmp(first->source->column_name, second->source->column_name);
	if (order == 0)
		order = first->to->place - second->to->place;
	return order != 0 ? order
					  : strcmp(first->target->column_name,
							   second->target->column_name);
}

static void
number_tables(SchemaModel *model)
{
	const char *schema = NULL;
	ListCell *cell;

	model->has_schemas = false;
	foreach(cell, model->tables)
	{
		SchemaTable *table = lfirst(cell);

		table->place = foreach_current_index(cell);
		if (!table->is_shown)
			continue;
		model->has_schemas |=
			schema != NULL && strcmp(schema, table->schema) != 0;
		schema = table->schema;
	}
}

SchemaModel *
schema_load(Catalog *catalog, double min_score, bool verify)
{
	SchemaModel *model = palloc0(sizeof(SchemaModel));
	GraphOptions options = {.threshold = THRESHOLD,
							.min_score = min_score,
							.verify = verify,
							.by_rows = verify,
							.with_declared = true,
							.tables_only = true};
	HASHCTL control = {.keysize = sizeof(Oid),
					   .entrysize = sizeof(SchemaTable),
					   .hcxt = CurrentMemoryContext};
	CatalogQuery tables = {
		.sql = psprintf("SELECT DISTINCT %s.lshensemble_ref_table(relation) "
						"FROM %s WHERE relation IS NOT NULL",
						catalog->extension, catalog->name),
		.handler = add_sketched_table,
		.state = model};
	Graph *graph = graph_begin(catalog, &options);

	model->catalog = catalog;
	model->by_relation = hash_create("lshensemble schema", 64, &control,
									 HASH_ELEM | HASH_BLOBS | HASH_CONTEXT);
	graph_edges(graph, graph_survey(graph, NULL, NULL), add_edge, model);
	graph_end(graph);
	query_run(&tables);

	list_sort(model->tables, compare_tables);
	number_tables(model);
	list_sort(model->edges, compare_edges);
	return model;
}

Oid
schema_relation_named(Catalog *catalog, SourceName name)
{
	const Source *source;

	if (name.text == NULL && !OidIsValid(name.relation))
		ereport(ERROR, (errcode(ERRCODE_NULL_VALUE_NOT_ALLOWED),
						errmsg("a table's name must not be null"),
						errhint("Write a table as schema.table.")));
	source = source_find(catalog, name);
	if (!OidIsValid(source->relation))
		ereport(
			ERROR,
			(errcode(ERRCODE_WRONG_OBJECT_TYPE),
			 errmsg("%s is a file, not a table", source->name),
			 errhint(
				 "Make a table of it with load_file(), and sketch that table.")));
	return source->relation;
}

/*
 * For each table, the edges to the nearest of these; -1 if that is too many.
 */
static int *
measure_distances(const SchemaModel *model, const List *relations, int limit)
{
	size_t bytes = list_length(model->tables) * sizeof(int);
	int *steps = memset(palloc(bytes), -1, bytes);
	bool has_grown = true;
	const ListCell *cell;

	foreach(cell, relations)
		steps[schema_table(model, lfirst_oid(cell))->place] = 0;
	for (int step = 0; step < limit && has_grown; step++)
	{
		CHECK_FOR_INTERRUPTS();
		has_grown = false;
		foreach(cell, model->edges)
		{
			const SchemaEdge *edge = lfirst(cell);
			int *from = &steps[edge->from->place];
			int *to = &steps[edge->to->place];

			if (Max(*from, *to) == step && Min(*from, *to) < 0)
			{
				*(*from < 0 ? from : to) = step + 1;
				has_grown = true;
			}
		}
	}
	return steps;
}

void
schema_narrow(SchemaModel *model, const List *relations, int distance)
{
	const int *steps = measure_distances(model, relations, distance);
	List *tables = NIL;
	List *edges = NIL;
	ListCell *cell;

	foreach(cell, model->tables)
	{
		SchemaTable *table = lfirst(cell);

		if ((table->is_shown = steps[table->place] >= 0))
			tables = lappend(tables, table);
	}
	foreach(cell, model->edges)
	{
		SchemaEdge *edge = lfirst(cell);

		if (edge->from->is_shown && edge->to->is_shown)
			edges = lappend(edges, edge);
	}
	model->tables = tables;
	model->edges = edges;
	number_tables(model);
}

static bool
is_in_primary_key(const SchemaTable *table, AttrNumber attribute)
{
	const ListCell *cell;

	foreach(cell, table->keys)
	{
		const TableKey *key = lfirst(cell);

		for (int i = 0; key->kind == KEY_PRIMARY && i < key->count; i++)
			if (key->attributes[i] == attribute)
				return true;
	}
	return false;
}

static void
load_columns(SchemaTable *table)
{
	HeapTuple class =
		SearchSysCacheCopy1(RELOID, ObjectIdGetDatum(table->relation));
	int count =
		class != NULL ? ((Form_pg_class) GETSTRUCT(class))->relnatts : 0;

	CHECK_FOR_INTERRUPTS();
	for (int i = 1; i <= count; i++)
	{
		AttrNumber attribute = (AttrNumber) i;
		HeapTuple tuple = SearchSysCacheCopyAttNum(table->relation, attribute);
		Form_pg_attribute form;
		SchemaColumn *column;

		if (tuple == NULL || !may_read_column(table->relation, attribute))
			continue;
		form = (Form_pg_attribute) GETSTRUCT(tuple);
		column = palloc0(sizeof(SchemaColumn));
		column->attribute = attribute;
		column->name = NameStr(form->attname);
		column->type = remote_type(table->remote, column->name);
		if (column->type == NULL)
			column->type =
				format_type_with_typemod(form->atttypid, form->atttypmod);
		column->is_primary = is_in_primary_key(table, attribute);
		column->is_nullable = !form->attnotnull && !column->is_primary;
		table->columns = lappend(table->columns, column);
	}
}

static void
mark_columns(const SchemaTable *table, const Entry *side, bool is_source)
{
	const ListCell *cell;

	foreach(cell, table->columns)
	{
		SchemaColumn *column = lfirst(cell);

		for (int i = 0; i < side->part_count; i++)
			if (column->attribute == side->attributes[i])
				*(is_source ? &column->refers : &column->is_referred) = true;
	}
}

void
schema_load_columns(SchemaModel *model)
{
	ListCell *cell;

	foreach(cell, model->tables)
		load_columns(lfirst(cell));
	foreach(cell, model->edges)
	{
		const SchemaEdge *edge = lfirst(cell);

		mark_columns(edge->from, edge->source, true);
		mark_columns(edge->to, edge->target, false);
	}
}

const char *
edge_cardinality(const SchemaEdge *edge)
{
	return psprintf("%s-to-%s", edge->source_is_unique ? "one" : "many",
					edge->target_is_unique ? "one" : "many");
}

const char *
schema_table_label(const SchemaModel *model, const SchemaTable *table)
{
	return model->has_schemas ? psprintf("%s.%s", table->schema, table->name)
							  : table->name;
}
