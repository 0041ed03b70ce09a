/*
 * path.c
 *		join_path: a SELECT over the best chain of joins between two tables.
 *
 * The best chain is the cheapest.  Going up to a key and down again pairs rows
 * that merely share a country or a status, so it costs more than going down to
 * a table of pairs and up again.  The search therefore reaches each table in
 * several ways: on the way up or not, and in the rows of one type or in all.
 */
#include "postgres.h"

#include <math.h>

#include "lib/stringinfo.h"
#include "miscadmin.h"
#include "utils/builtins.h"

#include "catalog/export/queries.h"
#include "catalog/match/kept.h"
#include "catalog/store/arguments.h"

PG_FUNCTION_INFO_V1(join_path);

#define JOIN_COST 1.0

/*
 * Times the log of the score: at 0.6 an edge costs as much as two sure ones.
 */
#define DOUBT_COST 2.0

/* More than two further joins. */
#define TURN_COST 2.5

/* These only decide between chains that are otherwise alike. */
#define OPTIONAL_COST 0.1
#define SUGGESTED_COST 0.01

/* The bits that tell the ways to one table apart. */
#define WAY_UP 1
#define WAY_TYPED 2
#define WAYS 4

/* The end of a chain. */
typedef struct Arrival
{
	const SchemaTable *table;
	double cost;
	const SchemaEdge *edge; /* NULL at the start */
	const struct Arrival *previous;
} Arrival;

/* The cheapest that is known for each way to a table, or NULL. */
typedef const Arrival *Arrivals[WAYS];

typedef struct Chain
{
	SourceId source;
	SourceId target;
	const Arrival *end; /* NULL if there is none */
} Chain;

static double
edge_cost(const SchemaEdge *edge)
{
	return JOIN_COST - DOUBT_COST * log(edge->score) +
		   (edge->is_optional ? OPTIONAL_COST : 0) +
		   (edge->status == JOIN_SUGGESTED ? SUGGESTED_COST : 0);
}

static bool
has_visited(const Arrival *step, const SchemaTable *table)
{
	while (step != NULL && step->table != table)
		step = step->previous;
	return step != NULL;
}

/* No comment is on both a post and a photo, so no chain leads through one. */
static bool
types_exclude(const SchemaEdge *a, const SchemaEdge *b)
{
	return a != NULL && a->from == b->from && a->source->type_column != NULL &&
		   b->source->type_column != NULL &&
		   strcmp(a->source->type_column, b->source->type_column) == 0;
}

/* Returns whether that is a cheaper way to the edge's other end. */
static bool
follow(Arrivals *arrivals, const SchemaEdge *edge, bool is_forward, int way)
{
	const Arrival *here =
		arrivals[(is_forward ? edge->from : edge->to)->place][way];
	const SchemaTable *table = is_forward ? edge->to : edge->from;

	/* An array lists its targets, and does not just share a value. */
	bool is_to_key = edge->target_is_unique || edge_is_of_array(edge);
	bool merges = !(is_forward ? edge->source_is_unique : is_to_key);
	bool spreads = !(is_forward ? is_to_key : edge->source_is_unique);
	bool is_up = (way & WAY_UP) != 0 || merges;
	bool is_typed = !is_forward && edge->source->type_column != NULL;
	const Arrival **there =
		&arrivals[table->place][(is_up && !spreads ? WAY_UP : 0) |
								(is_typed ? WAY_TYPED : 0)];
	Arrival *step;
	double cost;

	if (here == NULL)
		return false;
	cost = here->cost + edge_cost(edge) + (is_up && spreads ? TURN_COST : 0);
	if ((*there != NULL && (*there)->cost <= cost) ||
		has_visited(here, table) ||
		(is_forward && types_exclude(here->edge, edge)))
		return false;
	*there = step = palloc(sizeof(Arrival));
	*step = (Arrival){table, cost, edge, here};
	return true;
}

/*
 * Bellman and Ford's search, since chains are short.  NULL if there is none.
 */
static const Arrival *
search(const SchemaModel *model, const SchemaTable *source,
	   const SchemaTable *target)
{
	Arrivals *arrivals =
		palloc0(list_length(model->tables) * sizeof(Arrivals));
	Arrival *start = palloc0(sizeof(Arrival));
	const Arrival *best = NULL;
	const ListCell *cell;

	start->table = source;
	arrivals[source->place][0] = start;
	for (bool has_changed = true; has_changed;)
	{
		CHECK_FOR_INTERRUPTS();
		has_changed = false;
		foreach(cell, model->edges)
			for (int i = 0; i < 2 * WAYS; i++)
				has_changed |=
					follow(arrivals, lfirst(cell), i < WAYS, i % WAYS);
	}
	for (int way = 0; way < WAYS; way++)
	{
		const Arrival *end = arrivals[target->place][way];

		if (end != NULL && (best == NULL || end->cost < best->cost))
			best = end;
	}
	return best;
}

/* From a table to itself, along its best edge to its own key. */
static const Arrival *
search_within(const SchemaModel *model, const SchemaTable *table)
{
	Arrival *steps = palloc0(2 * sizeof(Arrival));
	const ListCell *cell;

	steps[0].table = table;
	foreach(cell, model->edges)
	{
		const SchemaEdge *edge = lfirst(cell);

		if (edge->from == table && edge->to == table &&
			(steps[1].edge == NULL || edge->score > steps[1].edge->score))
			steps[1] = (Arrival){table, 0, edge, &steps[0]};
	}
	return steps[1].edge != NULL ? &steps[1] : NULL;
}

/* A SchemaUse that leaves in the model only the best chain. */
static List *
keep_best_chain(SchemaModel *model, void *state)
{
	Chain *chain = state;
	SchemaTable *source = schema_table(model, chain->source);
	SchemaTable *target = schema_table(model, chain->target);

	chain->end = source == target ? search_within(model, source)
								  : search(model, source, target);
	model->tables = model->edges = NIL;
	for (const Arrival *step = chain->end; step != NULL; step = step->previous)
	{
		model->tables = list_append_unique_ptr(
			model->tables, unconstify(SchemaTable *, step->table));
		if (step->edge != NULL)
			model->edges =
				lappend(model->edges, unconstify(SchemaEdge *, step->edge));
	}
	return model->edges;
}

/* The table's name, unless an earlier table has it. */
static const char *
choose_alias(const List *aliases, const SchemaTable *table)
{
	const char *alias = table->shape->short_name;
	int number = list_length(aliases);

	for (int i = 0; i < list_length(aliases); i++)
		if (strcmp(alias, list_nth(aliases, i)) == 0)
		{
			alias = psprintf("t%d", ++number);
			i = -1;
		}
	return alias;
}

static void
select_columns(StringInfo sql, Side *side)
{
	const SourceShape *shape = side->shape;

	side->used = bms_add_range(
		side->used, 0, Min(shape->column_count, MAX_SHOWN_COLUMNS) - 1);
	if (shape->is_whole)
		appendStringInfo(sql, "%s%s.*", sql->len > 0 ? ", " : "",
						 quote_identifier(side->alias));
	for (int i = 0; !shape->is_whole && i < shape->column_count; i++)
		appendStringInfo(sql, "%s%s", sql->len > 0 ? ", " : "",
						 side_column_sql(side, &shape->columns[i]));
}

/* Within a scope, it has the names that the tables have in their database. */
static char *
chain_sql(const Catalog *catalog, const Arrival *end)
{
	StringInfo columns = makeStringInfo();
	StringInfo from = makeStringInfo();
	List *steps = NIL;
	List *aliases = NIL;
	List *sides = NIL;
	List *conditions = NIL;
	Side *previous = NULL;
	ListCell *cell;
	ListCell *condition;

	for (const Arrival *step = end; step != NULL; step = step->previous)
		steps = lcons(unconstify(Arrival *, step), steps);
	foreach(cell, steps)
	{
		const Arrival *step = lfirst(cell);
		const SchemaEdge *edge = step->edge;
		Side *side =
			table_side(step->table, choose_alias(aliases, step->table),
					   catalog->scope != NULL);

		select_columns(columns, side);
		conditions = lappend(
			conditions,
			edge == NULL ? NULL
			: edge->to == step->table
				? condition_sql(previous, edge->source, side, edge->target)
				: condition_sql(side, edge->source, previous, edge->target));
		previous = side;
		aliases = lappend(aliases, pstrdup(side->alias));
		sides = lappend(sides, side);
	}
	forboth(cell, sides, condition, conditions)
		if (lfirst(condition) == NULL)
			appendStringInfo(from, "FROM %s", side_from_sql(lfirst(cell)));
		else
			appendStringInfo(from, "\nJOIN %s ON %s",
							 side_from_sql(lfirst(cell)),
							 (const char *) lfirst(condition));
	return psprintf("SELECT %s\n%s", columns->data, from->data);
}

static void
refuse_unjoined(Catalog *catalog, const Chain *chain)
{
	const char *source = source_describe(catalog, chain->source)->label;

	if (source_identity(chain->source) == source_identity(chain->target))
		ereport(
			ERROR,
			(errcode(ERRCODE_NO_DATA_FOUND),
			 errmsg("%s does not refer to itself", source),
			 errhint(
				 "Name two tables, or add the join with confirm_join().")));
	ereport(
		ERROR,
		(errcode(ERRCODE_NO_DATA_FOUND),
		 errmsg("no chain of joins leads from %s to %s", source,
				source_describe(catalog, chain->target)->label),
		 errhint(
			 "Look for weaker joins with suggest_foreign_keys(min_score => 0.1), and add one with confirm_join().")));
}

Datum
join_path(PG_FUNCTION_ARGS)
{
	SourceName from = source_name_argument(fcinfo, 0);
	SourceName to = source_name_argument(fcinfo, 1);
	Catalog *catalog = catalog_find(text_argument(fcinfo, 2));
	int pin = query_pin();
	Chain chain = {.source = schema_source_named(catalog, from)};
	SchemaModel *model;
	char *sql;

	chain.target = schema_source_named(catalog, to);
	model = schema_load(catalog, schema_min_score, SCHEMA_VERIFIED,
						keep_best_chain, &chain);
	if (chain.end == NULL)
		refuse_unjoined(catalog, &chain);
	schema_describe(model);
	sql = chain_sql(catalog, chain.end);
	kept_end(catalog);
	query_unpin(pin);
	PG_RETURN_TEXT_P(cstring_to_text(sql));
}
