/*
 * load.c
 *		Makes a node of each entry that can take part in the join graph.
 *
 * A folder of exports is a database that has lost its declarations.  So for
 * foreign keys, a column without a declared type gets the role and the key
 * that it would have had in a table, and one model judges all.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "utils/builtins.h"

#include "catalog/graph/known.h"
#include "catalog/match/kept.h"
#include "profile/role.h"
#include "rank/model.h"

/*
 * The nodes, the entries, and two sorts at a time with what they leave behind.
 */
#define MEMORY_SHARES 6

/* Runs that stay in the processor's cache sort faster than one long one. */
#define MAX_SORT_KILOBYTES (8 * 1024)

#define FIRST_CAPACITY 1024

typedef struct Loader
{
	Graph *graph;
	uint64 source; /* of the last entry */
	uint64 place;  /* of the last source */
	bool has_key;  /* of its own, among the entries so far */
} Loader;

static int
flags_of_typed(const Graph *graph, const ColumnFacts *facts)
{
	int flags = 0;

	if (facts->kind == KIND_ROW || facts->role == ROLE_MEASURE ||
		facts->kind == KIND_BOOLEAN)
		return 0;

	/* A column of nothing but 0 or -1 refers to nothing. */
	if (facts->role != ROLE_FLAG &&
		!(facts->has_range && facts->least >= -1 && facts->greatest <= 0))
		flags |= NODE_REFERRER;
	if (facts->is_unique && (facts->distinct > 1 || facts->key != KEY_NONE))
		flags |= NODE_KEY;
	if (graph->options.for_families && column_is_label(facts) &&
		(facts->kind == KIND_TEXT || facts->kind == KIND_UUID))
		flags |= NODE_LABEL;
	return flags;
}

static int
flags_of_untyped(const ColumnFacts *facts)
{
	if (column_is_label(facts))
		return NODE_REFERRER | NODE_LABEL;
	return column_is_series(facts) ? NODE_LABEL : 0;
}

/* What profile_source would have made of it, had it been a table's. */
static int
flags_as_if_typed(const Loader *loader, const Entry *entry)
{
	ColumnFacts facts = entry->facts;
	int flags = NODE_AS_TYPED;
	NameReading name;

	if (!loader->has_key &&
		column_may_be_presumed(&facts, entry->column_number == 1))
		flags |= NODE_AS_KEY;
	graph_judge(&facts, flags);
	if (facts.role == ROLE_MEASURE ||
		(facts.role == ROLE_LABEL && facts.key != KEY_NONE))
	{
		ColumnRole role;

		name_read(entry->column_name, &name);
		role = profile_role(&facts, &name, false);
		if (role == ROLE_KEY || role == ROLE_CODE)
			flags |= NODE_AS_CODE;
	}
	graph_judge(&facts, flags);
	return flags | flags_of_typed(loader->graph, &facts);
}

static bool
add_node(const Entry *entry, void *state)
{
	Loader *loader = state;
	Graph *graph = loader->graph;
	const ColumnFacts *facts = &entry->facts;
	uint64 source = source_identity(entry->source);
	bool is_first = graph->count == 0 || source != loader->source;
	bool is_label_only = facts->is_untyped && graph->options.for_families;
	int flags;

	if (!scope_holds(graph->catalog, entry->source))
		return false;
	loader->has_key &= !is_first;
	if (is_label_only)
		flags = flags_of_untyped(facts);
	else
		flags = facts->is_untyped ? flags_as_if_typed(loader, entry)
								  : flags_of_typed(graph, facts);
	loader->has_key |= (flags & NODE_AS_KEY) != 0;

	/*
	 * Any column of a table may be part of a key, but a file has many
	 * measures.
	 */
	if (!known_note_node(graph, entry, graph->count) && facts->is_untyped &&
		(is_label_only ? flags == 0 : facts->kind == KIND_NUMBER))
		return false;

	if (graph->count == graph->capacity)
	{
		graph->capacity += graph->capacity / 2;
		graph->nodes =
			repalloc_huge(graph->nodes, graph->capacity * sizeof(GraphNode));
	}
	graph->nodes[graph->count] =
		(GraphNode){.first = is_first ? graph->count
									  : graph->nodes[graph->count - 1].first,
					.refers_to = NO_NODE,
					.flags = flags};
	graph->count++;
	loader->source = source;
	if (is_first && !is_label_only)
	{
		graph_count_table(graph, facts->table_stem);
		graph->has_schemas |=
			loader->place != 0 && loader->place != entry_place(entry);
		loader->place = entry_place(entry);
	}
	return true;
}

Graph *
graph_begin(Catalog *catalog, const GraphOptions *options)
{
	Graph *graph = palloc0(sizeof(Graph));
	Loader loader = {.graph = graph};

	graph->catalog = catalog;
	graph->options = *options;
	if (options->weights == NULL)
		graph->options.weights = model_weights;
	graph->kilobytes = maintenance_work_mem / MEMORY_SHARES;
	graph->sort_kilobytes = Min(graph->kilobytes, MAX_SORT_KILOBYTES);
	graph->capacity = FIRST_CAPACITY;
	graph->nodes = palloc(graph->capacity * sizeof(GraphNode));
	graph->table_names = palloc0(GRAPH_FILTER_SLOTS);
	graph->table_prefixes = palloc0(GRAPH_FILTER_SLOTS);
	scope_begin(catalog);
	if (!options->for_families)
		kept_begin(catalog, options->wants != NULL);
	known_load(graph);
	graph->entries =
		entries_load(catalog, graph->kilobytes, add_node, &loader);
	known_link_nodes(graph);
	return graph;
}

void
graph_end(Graph *graph)
{
	entries_end(graph->entries);
}
