/*
 * schema.c
 *		The one model of a schema: its sources, and the edges between them.
 *
 * It is held in memory, as a database has about as many edges as tables.
 */
#include "postgres.h"

#include <math.h>

#include "catalog/pg_type.h"
#include "common/hashfn.h"
#include "miscadmin.h"
#include "utils/builtins.h"
#include "utils/guc.h"
#include "utils/memutils.h"

#include "catalog/export/schema.h"
#include "catalog/graph/edges.h"
#include "catalog/store/id_map.h"
#include "rank/model.h"

/*
 * The share of a source's values that a target has to hold, as in join_graph.
 */
#define THRESHOLD 0.95

#define DEFAULT_MIN_SCORE 0.5

/*
 * After so many graphs whose answer rested on an assumed edge, all are
 * verified.
 */
#define MAX_ROUNDS 8

typedef struct ShortName
{
	uint64 hash;
	SchemaTable *table;
} ShortName;

double schema_min_score = DEFAULT_MIN_SCORE;

void
schema_init(void)
{
	DefineCustomRealVariable(
		"lshensemble.min_score",
		"The least score of a suggested key in exports, paths and checks.",
		"At 1, only confirmed and declared keys count.", &schema_min_score,
		DEFAULT_MIN_SCORE, 0, 1, PGC_USERSET, GUC_NOT_IN_SAMPLE, NULL, NULL,
		NULL);
}

SchemaTable *
schema_table(SchemaModel *model, SourceId id)
{
	uint64 identity = source_identity(id);
	bool found;
	SchemaTable *table =
		hash_search(model->by_identity, &identity, HASH_ENTER, &found);

	if (!found)
	{
		*table = (SchemaTable){.identity = identity,
							   .id = id,
							   .place = list_length(model->tables)};
		model->tables = lappend(model->tables, table);
	}
	return table;
}

const ShapeKey *
schema_key_on(const SchemaTable *table, const Entry *columns)
{
	const ShapeKey *best = NULL;
	const ListCell *cell;

	foreach(cell, shape_keys_within(table->shape, columns))
	{
		const ShapeKey *key = lfirst(cell);

		if (key->count == columns->part_count &&
			(best == NULL || key->is_immediate))
			best = key;
	}
	return best;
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
	else if (source->facts.is_sample ||
			 (source->skipped != NULL && source->facts.rows > 0))
		return;
	else if (source->id != 0)
		edge->source_rows = source->value_count;
	else if (source->facts.kind == KIND_ROW && !source->facts.has_nulls)
		edge->source_rows = (int64) source->facts.rows;
}

bool
edge_is_of_array(const SchemaEdge *edge)
{
	return entry_element_kind(edge->source) != KIND_NONE;
}

/*
 * Only a person can have chosen a target that is not unique.  An array may
 * have any number of elements.
 */
static void
set_cardinality(SchemaEdge *edge, const Check *check)
{
	const ColumnFacts *source = &check->source->facts;
	int64 matched =
		check->all.values - check->orphans.values - check->placeholders.values;

	edge->source_is_unique =
		check->is_read && !check->is_sample
			? check->all.rows > 1 && check->all.values == check->all.rows
			: source->is_unique && check->source->value_count > 1;
	edge->target_is_unique =
		check->is_read
			? check->target_rows <= matched
			: edge->status != JOIN_CONFIRMED || check->target->facts.is_unique;
	edge->target_is_unique &= !edge_is_of_array(edge);
	edge->is_optional = source->has_nulls || edge_is_of_array(edge);
	edge->has_sketched_rows = source->rows > 0;
	edge->is_read = check->is_read;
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
		reason = edge->declared->name != NULL
					 ? psprintf("Constraint %s declares it.",
								quote_identifier(edge->declared->name))
					 : "Its source declares it.";
	if (check->source->type_column != NULL)
		reason = psprintf(
			"%sIt refers there in the rows whose %s names %s table.",
			edge->status == JOIN_SUGGESTED ? "" : psprintf("%s ", reason),
			quote_identifier(check->source->type_column),
			check->source->excludes_types ? "no other" : "that");
	else if (!entry_is_plain(check->source))
		reason = psprintf("%s The elements of its arrays refer.", reason);
	if (edge->status == JOIN_SUGGESTED && !check->measure.is_known)
		return psprintf(
			check->measure.is_verified
				? "%s It has no values, so this rests on names and types alone."
				: "%s No values were compared, so this rests on names and types alone.",
			reason);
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
	MemoryContext caller;
	SchemaEdge *edge;

	/* No guess is certain, however it is rounded. */
	if (found->status == JOIN_SUGGESTED && graph->options.min_score >= 1)
		return;
	if (decision_on(model->catalog, found->check->source,
					found->check->target) == JOIN_REJECTED)
		return;
	caller = MemoryContextSwitchTo(GetMemoryChunkContext(model));
	edge = palloc(sizeof(SchemaEdge));
	*edge = (SchemaEdge){.source = entry_copy_names(found->check->source),
						 .target = entry_copy_names(found->check->target),
						 .status = found->status,
						 .declared = found->declared,
						 .is_assumed = found->is_assumed,
						 .score = found->score,
						 .reason = reason_for(found)};
	edge->from = schema_table(model, edge->source->source);
	edge->to = schema_table(model, edge->target->source);
	edge->from->is_shown = edge->to->is_shown = true;
	set_counts(edge, found->check);
	set_cardinality(edge, found->check);
	model->edges = lappend(model->edges, edge);
	MemoryContextSwitchTo(caller);
}

static SchemaModel *
build_model(Catalog *catalog, const GraphOptions *options)
{
	SchemaModel *model = palloc(sizeof(SchemaModel));
	Graph *graph = graph_begin(catalog, options);

	*model = (SchemaModel){
		.catalog = catalog,
		.by_identity = id_map_create("schema tables", sizeof(SchemaTable))};
	graph_edges(graph, graph_guess(graph, NULL, NULL), add_edge, model);
	graph_end(graph);
	return model;
}

static uint64
pair_identity(SourceId from, SourceId to)
{
	return hash_combine64(source_identity(from), source_identity(to));
}

static bool
is_wanted(SourceId from, SourceId to, void *wanted)
{
	uint64 pair = pair_identity(from, to);

	return hash_search(wanted, &pair, HASH_FIND, NULL) != NULL;
}

/* No rows are counted twice, as the counts are kept from round to round. */
SchemaModel *
schema_load(Catalog *catalog, double min_score, SchemaDepth depth,
			SchemaUse use, void *state)
{
	MemoryContext round = AllocSetContextCreate(
		CurrentMemoryContext, "lshensemble model", ALLOCSET_DEFAULT_SIZES);
	GraphOptions options = {
		.threshold = THRESHOLD,
		.min_score = min_score,
		.verify = depth != SCHEMA_ESTIMATED,
		.by_rows = depth != SCHEMA_ESTIMATED,
		.doubts_constraints = depth == SCHEMA_RECOUNTED,
		.with_declared = true,
		.with_caveats = true,
		.wants = use != NULL ? is_wanted : NULL,
		.wants_state = id_map_create("wanted sources", sizeof(uint64))};

	for (int rounds = 1;; rounds++)
	{
		MemoryContext caller = MemoryContextSwitchTo(round);
		SchemaModel *model = build_model(catalog, &options);
		List *used = use != NULL ? use(model, state) : NIL;
		bool is_sound = true;
		ListCell *cell;

		MemoryContextSwitchTo(caller);
		foreach(cell, used)
		{
			const SchemaEdge *edge = lfirst(cell);
			uint64 pair = pair_identity(edge->from->id, edge->to->id);

			hash_search(options.wants_state, &pair, HASH_ENTER, NULL);
			is_sound &= !edge->is_assumed;
		}
		if (is_sound)
			return model;
		if (rounds == MAX_ROUNDS)
			options.wants = NULL;
		MemoryContextReset(round);
	}
}

SourceId
schema_source_named(Catalog *catalog, SourceName name)
{
	if (name.text == NULL && !OidIsValid(name.relation))
		ereport(ERROR, (errcode(ERRCODE_NULL_VALUE_NOT_ALLOWED),
						errmsg("a table's name must not be null"),
						errhint("Write a table as schema.table.")));
	return source_find(catalog, name)->id;
}

/* What is in no schema comes last. */
static int
compare_tables(const ListCell *a, const ListCell *b)
{
	const SourceShape *first = ((const SchemaTable *) lfirst(a))->shape;
	const SourceShape *second = ((const SchemaTable *) lfirst(b))->shape;
	int order = first->schema != NULL && second->schema != NULL
					? strcmp(first->schema, second->schema)
					: (first->schema == NULL) - (second->schema == NULL);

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

void
title_note(TitleRule *rule, const char *schema, const char *name)
{
	if (schema != NULL)
	{
		rule->has_schemas |=
			rule->schema != NULL && strcmp(rule->schema, schema) != 0;
		rule->schema = schema;
		return;
	}
	if (rule->path == NULL)
	{
		rule->path = name;
		rule->folder_bytes = (int) strlen(name) - 1;
	}
	while (rule->folder_bytes > 0 &&
		   (rule->path[rule->folder_bytes - 1] != '/' ||
			strncmp(rule->path, name, rule->folder_bytes) != 0))
		rule->folder_bytes--;
}

const char *
title_for(const TitleRule *rule, const char *schema, const char *name)
{
	if (schema != NULL)
		return rule->has_schemas ? psprintf("%s.%s", schema, name) : name;
	return name + rule->folder_bytes;
}

static void
mark_columns(SchemaTable *table, const Entry *side, ColumnMark mark)
{
	for (int i = 0; i < side->part_count; i++)
		table->marks[shape_part(table->shape, side, i) -
					 table->shape->columns] |= mark;
}

static void
describe_table(Catalog *catalog, SchemaTable *table)
{
	SourceShape *shape = source_describe(catalog, table->id);
	ListCell *cell;

	CHECK_FOR_INTERRUPTS();
	shape_load_keys(shape);
	table->shape = shape;
	table->marks = palloc0(shape->column_count);
	foreach(cell, shape->keys)
	{
		const ShapeKey *key = lfirst(cell);

		for (int i = 0; key->kind == KEY_PRIMARY && i < key->count; i++)
			for (int j = 0; j < shape->column_count; j++)
				if (shape->columns[j].number == key->attributes[i])
					table->marks[j] |= MARK_PRIMARY;
	}
}

static void
note_short_name(HTAB *names, SchemaTable *table)
{
	const char *name = table->shape->short_name;
	uint64 hash = hash_bytes_extended((const uint8 *) name, (int) strlen(name),
									  table->shape->schema != NULL);
	bool found;
	ShortName *first = hash_search(names, &hash, HASH_ENTER, &found);

	if (found)
		first->table->has_namesake = table->has_namesake = true;
	first->table = table;
}

/* A key does not cover the rows that its table inherits. */
static bool
is_kept_unique(const SchemaTable *table, const Entry *columns)
{
	return table->shape->keys_hold && schema_key_on(table, columns) != NULL;
}

/*
 * Whether what is counted as an orphan is one to a constraint too.  A count
 * compares canonical texts, and sees only what a policy shows.
 */
static bool
counts_as_constraint(const SchemaEdge *edge)
{
	for (int i = 0; i < edge->source->part_count; i++)
	{
		const ShapeColumn *from =
			shape_part(edge->from->shape, edge->source, i);
		const ShapeColumn *to = shape_part(edge->to->shape, edge->target, i);
		bool is_alike =
			from->type == to->type ||
			(from->kind == KIND_INTEGER && to->kind == KIND_INTEGER) ||
			((from->type == TEXTOID || from->type == VARCHAROID) &&
			 (to->type == TEXTOID || to->type == VARCHAROID));

		if (!is_alike || from->collates_loosely || to->collates_loosely)
			return false;
	}
	return !edge->from->shape->hides_rows && !edge->to->shape->hides_rows;
}

/* Adds what the two shapes say of it. */
static void
describe_edge(SchemaEdge *edge)
{
	const SchemaTable *sides[] = {edge->from, edge->to};

	mark_columns(edge->from, edge->source, MARK_REFERS);
	mark_columns(edge->to, edge->target, MARK_REFERRED);
	if (!edge_is_of_array(edge))
	{
		edge->source_is_unique |= is_kept_unique(edge->from, edge->source);
		edge->target_is_unique |=
			!edge->is_read && is_kept_unique(edge->to, edge->target);
	}
	edge->is_believed = edge->declared != NULL &&
						edge->declared->is_enforced &&
						!(edge->is_read && counts_as_constraint(edge));
	if (edge->is_believed)
		edge->orphan_rows = edge->placeholder_rows = 0;
	for (int i = 0; !edge->has_sketched_rows && i < edge->source->part_count;
		 i++)
		edge->is_optional |=
			!shape_part(edge->from->shape, edge->source, i)->is_not_null;
	for (int i = 0; i < (edge->from != edge->to ? 2 : 1); i++)
		if (sides[i]->shape->hides_rows)
			edge->reason = psprintf(
				"%s A policy hides rows of %s, which were not counted.",
				edge->reason, sides[i]->shape->label);
}

void
schema_describe(SchemaModel *model)
{
	HTAB *names = id_map_create("short names", sizeof(ShortName));
	TitleRule rule = {0};
	ListCell *cell;

	foreach(cell, model->tables)
	{
		SchemaTable *table = lfirst(cell);

		describe_table(model->catalog, table);
		note_short_name(names, table);
		if (table->is_shown || table->shape->schema == NULL)
			title_note(&rule, table->shape->schema, table->shape->name);
	}
	list_sort(model->tables, compare_tables);
	foreach(cell, model->tables)
	{
		SchemaTable *table = lfirst(cell);

		table->place = foreach_current_index(cell);
		table->title =
			title_for(&rule, table->shape->schema, table->shape->name);
	}
	list_sort(model->edges, compare_edges);
	foreach(cell, model->edges)
	{
		SchemaEdge *edge = lfirst(cell);

		describe_edge(edge);
		edge->from->edges = lappend(edge->from->edges, edge);
	}
}

const char *
edge_cardinality(const SchemaEdge *edge)
{
	return psprintf("%s-to-%s", edge->source_is_unique ? "one" : "many",
					edge->target_is_unique ? "one" : "many");
}
