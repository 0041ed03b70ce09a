/*
 * families.c
 *		join_families: the groups of columns that join with one another.
 *
 * One false link fuses two families, so links are few.  A table's integers
 * link only as edges of the graph, or every serial key would be in one family.
 * Labels link to columns of about their size, and to a much larger one only if
 * it is their best, or a column that mixes codes and names would fuse the two.
 * family_codes.c then unites those that are one kind of code after all.
 */
#include "postgres.h"

#include "catalog/pg_type.h"
#include "utils/builtins.h"
#include "utils/memutils.h"
#include "utils/timestamp.h"

#include "catalog/graph/edges.h"
#include "catalog/graph/family_codes.h"
#include "catalog/match/hits.h"
#include "catalog/match/score.h"
#include "catalog/store/arguments.h"
#include "catalog/source/source.h"
#include "catalog/store/sorter.h"
#include "compat.h"
#include "rank/components.h"

PG_FUNCTION_INFO_V1(join_families);

/* Labels of about one size cover this much of each other. */
#define MIN_COVERAGE 0.5

typedef struct Label
{
	int32 node;
	const Entry *entry;
} Label;

/* A member, for finding its family's name and size. */
enum
{
	MEMBER_ROOT,
	MEMBER_NAME,
	MEMBER_IS_BARE,
	MEMBER_DISTINCT,
	MEMBER_TABLE,
	MEMBER_IS_NEW_SOURCE,
	MEMBER_COLUMNS
};

enum
{
	FAMILY_SOURCES,
	FAMILY_DISTINCT,
	FAMILY_NAME,
	FAMILY_TABLE,
	FAMILY_ROOT,
	FAMILY_SIZE,
	FAMILY_COLUMNS
};

/*
 * The fields of join_family_member.  A family's heading has the first three.
 */
enum
{
	OUT_FAMILY,
	OUT_FAMILY_NAME,
	OUT_FAMILY_SIZE,
	OUT_SCHEMA_NAME,
	OUT_TABLE_NAME,
	OUT_COLUMN_NAME,
	OUT_DISTINCT_VALUES,
	OUT_IS_UNIQUE,
	OUT_SKETCHED_AT,
	OUT_MAY_BE_STALE,
	OUT_COLUMNS
};

typedef struct Tally
{
	int32 root;
	int32 size;
	int32 sources;
	int64 distinct;
	char *table; /* the first of its tables' names */

	/* The commonest name so far, and the one being counted. */
	char *name;
	int64 weight;
	char *current;
	int64 run;
} Tally;

typedef struct Families
{
	Graph *graph;
	int32 *parents;
	List *small_codes;

	/*
	 * By root: 0 while it is alone, then its last source, then its number.
	 */
	int32 *marks;
	MemoryContext scratch;
} Families;

static int
compare_labels(const void *a, const void *b)
{
	const Label *first = a;
	const Label *second = b;
	double difference =
		first->entry->facts.distinct - second->entry->facts.distinct;

	return difference != 0 ? (difference > 0) - (difference < 0)
						   : first->node - second->node;
}

static bool
shares_labels(Graph *graph, Column *column, const Label *label)
{
	const ColumnFacts *source = &column->entry->facts;
	const ColumnFacts *target = &label->entry->facts;
	Pairing pairing;
	Measure measure;
	Sketch sketch;
	Signs signs;

	if (pair_is_rejected(graph->catalog, column->entry, label->entry) ||
		!column_compare(graph, column, label->node, label->entry, &pairing,
						&measure) ||
		measure.lower < graph->options.threshold / 2)
		return false;
	if ((column_is_dated(source) || column_is_dated(target)) &&
		source->role != target->role)
		return false;
	sketch = entries_sketch(graph->entries, label->node, label->entry);
	pair_signs(column->seeker, label->entry, &sketch, measure.containment,
			   &signs);
	return sameness(&signs, TO_JOIN) >= graph->options.min_score;
}

static void
link_labels(Graph *graph, Column *column, const Pair *pairs, int count,
			void *state)
{
	Families *families = state;
	Label *labels = palloc(count * sizeof(Label));
	int found = 0;
	bool is_linked = false;

	for (int i = 0; i < count; i++)
		if (pairs[i].origins & PAIR_OF_LABELS &&
			graph->nodes[pairs[i].target].first !=
				graph->nodes[column->node].first)
			labels[found++] =
				(Label){pairs[i].target, graph_entry(graph, pairs[i].target)};
	qsort(labels, found, sizeof(Label), compare_labels);

	for (int i = 0; i < found; i++)
	{
		if (is_linked && column->entry->facts.distinct <
							 MIN_COVERAGE * labels[i].entry->facts.distinct)
			break;
		if (component_of(families->parents, column->node) ==
				component_of(families->parents, labels[i].node) ||
			shares_labels(graph, column, &labels[i]))
		{
			component_link(families->parents, column->node, labels[i].node);
			is_linked = true;
		}
	}
}

static void
link_edge(Graph *graph, const Edge *edge, void *state)
{
	if (edge->source_node != NO_NODE && edge->target_node != NO_NODE)
		component_link(((Families *) state)->parents, edge->source_node,
					   edge->target_node);
}

/* A small code comes with the node of the column that holds it. */
static void
put_members(Families *families, Sorter *sorter,
			void (*fill)(Families *families, int32 node, const Entry *entry,
						 TupleTableSlot *row))
{
	Graph *graph = families->graph;
	MemoryContext caller = MemoryContextSwitchTo(families->scratch);

	for (int32 i = 0; i < graph->count + list_length(families->small_codes);
		 i++)
	{
		const SmallCode *small =
			i < graph->count
				? NULL
				: list_nth(families->small_codes, i - graph->count);
		int32 node = small != NULL ? small->node : i;
		const Entry *entry;

		if (families->marks[component_of(families->parents, node)] == 0)
			continue;
		entry = small != NULL ? entry_by_id(graph->catalog, small->id)
							  : graph_entry(graph, node);
		if (entry != NULL)
		{
			fill(families, node, entry, sorter_row(sorter));
			sorter_put(sorter);
		}
		MemoryContextReset(families->scratch);
	}
	MemoryContextSwitchTo(caller);
}

static void
fill_member(Families *families, int32 node, const Entry *entry,
			TupleTableSlot *row)
{
	int32 root = component_of(families->parents, node);

	/* Positive, and nearly always different for two sources. */
	int32 source = (int32) (source_identity(entry->source) % PG_INT32_MAX) + 1;

	row_set(row, MEMBER_ROOT, Int32GetDatum(root));
	row_set_text(row, MEMBER_NAME, entry->column_name);
	row_set(row, MEMBER_IS_BARE, BoolGetDatum(entry->facts.stem[0] == '\0'));
	row_set(row, MEMBER_DISTINCT,
			Int64GetDatum((int64) entry->facts.distinct));
	row_set_text(row, MEMBER_TABLE, entry->table_name);
	row_set(row, MEMBER_IS_NEW_SOURCE,
			BoolGetDatum(families->marks[root] != source));
	families->marks[root] = source;
}

static void
keep_text(char **text, const char *value)
{
	if (*text != NULL)
		pfree(*text);
	*text = pstrdup(value);
}

static void
count_member(Tally *tally, const TupleTableSlot *row)
{
	char *name = row_text(row, MEMBER_NAME);
	char *table = row_text(row, MEMBER_TABLE);
	int64 weight;

	tally->size++;
	tally->sources += DatumGetBool(row->tts_values[MEMBER_IS_NEW_SOURCE]);
	tally->distinct =
		Max(tally->distinct, DatumGetInt64(row->tts_values[MEMBER_DISTINCT]));
	if (tally->table == NULL || strcmp(table, tally->table) < 0)
		keep_text(&tally->table, table);
	if (tally->current == NULL || strcmp(name, tally->current) != 0)
	{
		keep_text(&tally->current, name);
		tally->run = 0;
	}

	/* A bare "id" says nothing of a family. */
	weight =
		++tally->run +
		(DatumGetBool(row->tts_values[MEMBER_IS_BARE]) ? 0 : PG_INT32_MAX);
	if (weight > tally->weight)
	{
		tally->weight = weight;
		keep_text(&tally->name, name);
	}
	pfree(name);
	pfree(table);
}

static void
put_family(Sorter *ranked, const Tally *tally)
{
	TupleTableSlot *row = sorter_row(ranked);

	row_set(row, FAMILY_SOURCES, Int32GetDatum(tally->sources));
	row_set(row, FAMILY_DISTINCT, Int64GetDatum(tally->distinct));
	row_set_text(row, FAMILY_NAME, tally->name);
	row_set_text(row, FAMILY_TABLE, tally->table);
	row_set(row, FAMILY_ROOT, Int32GetDatum(tally->root));
	row_set(row, FAMILY_SIZE, Int32GetDatum(tally->size));
	sorter_put(ranked);
}

/* Each family with its name and size, the most widespread first. */
static Sorter *
rank_families(Families *families)
{
	static const Oid member_types[MEMBER_COLUMNS] = {
		INT4OID, TEXTOID, BOOLOID, INT8OID, TEXTOID, BOOLOID};
	static const int member_keys[] = {MEMBER_ROOT, MEMBER_NAME};
	static const Oid types[FAMILY_COLUMNS] = {INT4OID, INT8OID, TEXTOID,
											  TEXTOID, INT4OID, INT4OID};
	static const int keys[] = {FAMILY_SOURCES | SORT_DESCENDING,
							   FAMILY_DISTINCT | SORT_DESCENDING, FAMILY_TABLE,
							   FAMILY_NAME, FAMILY_ROOT};
	int kilobytes = families->graph->kilobytes;
	Sorter *members =
		sorter_begin(&(SorterSpec){member_types, MEMBER_COLUMNS, member_keys,
								   lengthof(member_keys), kilobytes});
	Sorter *ranked = sorter_begin(
		&(SorterSpec){types, FAMILY_COLUMNS, keys, lengthof(keys), kilobytes});
	const TupleTableSlot *row;
	MemoryContext caller;

	put_members(families, members, fill_member);
	row = sorter_next(members);
	caller = MemoryContextSwitchTo(families->scratch);
	while (row != NULL)
	{
		Tally tally = {.root = DatumGetInt32(row->tts_values[MEMBER_ROOT])};

		for (; row != NULL &&
			   DatumGetInt32(row->tts_values[MEMBER_ROOT]) == tally.root;
			 row = sorter_next(members))
			count_member(&tally, row);
		put_family(ranked, &tally);
		MemoryContextReset(families->scratch);
	}
	MemoryContextSwitchTo(caller);
	sorter_end(members);
	return ranked;
}

static void
fill_answer(Families *families, int32 node, const Entry *entry,
			TupleTableSlot *row)
{
	row_set(
		row, OUT_FAMILY,
		Int32GetDatum(families->marks[component_of(families->parents, node)]));
	row_set_text(row, OUT_SCHEMA_NAME, entry->schema_name);
	row_set_text(row, OUT_TABLE_NAME, entry->table_name);
	row_set_text(row, OUT_COLUMN_NAME, entry->column_name);
	row_set(row, OUT_DISTINCT_VALUES,
			Int64GetDatum((int64) entry->facts.distinct));
	row_set(row, OUT_IS_UNIQUE, BoolGetDatum(entry->facts.is_unique));
	row_set(row, OUT_SKETCHED_AT, TimestampTzGetDatum(entry->sketched_at));
	row_set_staleness(row, OUT_MAY_BE_STALE,
					  entry_staleness(families->graph->catalog, entry));
}

/* NULL sorts last, so a family's heading comes before its members. */
static Sorter *
sort_answer(Families *families, Sorter *ranked)
{
	static const Oid types[OUT_COLUMNS] = {
		INT4OID, TEXTOID, INT4OID, TEXTOID,		   TEXTOID,
		TEXTOID, INT8OID, BOOLOID, TIMESTAMPTZOID, BOOLOID};
	static const int keys[] = {OUT_FAMILY,
							   OUT_FAMILY_SIZE,
							   OUT_DISTINCT_VALUES | SORT_DESCENDING,
							   OUT_IS_UNIQUE | SORT_DESCENDING,
							   OUT_SCHEMA_NAME,
							   OUT_TABLE_NAME,
							   OUT_COLUMN_NAME};
	Sorter *answer = sorter_begin(&(SorterSpec){
		types, OUT_COLUMNS, keys, lengthof(keys), families->graph->kilobytes});
	const TupleTableSlot *family;

	for (int32 number = 1; (family = sorter_next(ranked)) != NULL; number++)
	{
		TupleTableSlot *row = sorter_row(answer);

		families->marks[DatumGetInt32(family->tts_values[FAMILY_ROOT])] =
			number;
		row_set(row, OUT_FAMILY, Int32GetDatum(number));
		row_set(row, OUT_FAMILY_NAME, family->tts_values[FAMILY_NAME]);
		row_set(row, OUT_FAMILY_SIZE, family->tts_values[FAMILY_SIZE]);
		sorter_put(answer);
	}
	sorter_end(ranked);
	put_members(families, answer, fill_answer);
	return answer;
}

static void
return_members(FunctionCallInfo fcinfo, Sorter *answer)
{
	TupleTableSlot *row;
	text *name = NULL;
	Datum size = 0;

	while ((row = sorter_next(answer)) != NULL)
	{
		if (row->tts_isnull[OUT_FAMILY_SIZE])
		{
			row_set(row, OUT_FAMILY_NAME, PointerGetDatum(name));
			row_set(row, OUT_FAMILY_SIZE, size);
			row_return(fcinfo, row);
			continue;
		}
		if (name != NULL)
			pfree(name);
		name = DatumGetTextPCopy(row->tts_values[OUT_FAMILY_NAME]);
		size = row->tts_values[OUT_FAMILY_SIZE];
	}
	sorter_end(answer);
}

static int32 *
array_for_nodes(const Graph *graph)
{
	return palloc_extended((graph->count + 1) * sizeof(int32),
						   MCXT_ALLOC_HUGE | MCXT_ALLOC_ZERO);
}

Datum
join_families(PG_FUNCTION_ARGS)
{
	Catalog *catalog = catalog_find(text_argument(fcinfo, 2));
	GraphOptions options = {
		.threshold = fraction_argument(fcinfo, 0, "threshold"),
		.min_score = fraction_argument(fcinfo, 1, "min_score"),
		.for_families = true};
	int pin = query_pin();
	Graph *graph = graph_begin(catalog, &options);
	Families families = {
		.graph = graph,
		.parents = array_for_nodes(graph),
		.marks = array_for_nodes(graph),
		.scratch = AllocSetContextCreate(CurrentMemoryContext, "family member",
										 ALLOCSET_DEFAULT_SIZES)};

	InitMaterializedSRF(fcinfo, 0);
	for (int32 node = 0; node < graph->count; node++)
		families.parents[node] = node;
	graph_edges(graph, graph_guess(graph, link_labels, &families), link_edge,
				&families);
	families.small_codes = codes_unite(graph, families.parents);
	for (int32 node = 0; node < graph->count; node++)
		if (component_of(families.parents, node) != node)
			families.marks[component_of(families.parents, node)] = -1;

	return_members(fcinfo, sort_answer(&families, rank_families(&families)));
	graph_end(graph);
	query_unpin(pin);
	return (Datum) 0;
}
