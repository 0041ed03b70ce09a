/*
 * load.c
 *		Makes a node of each entry that can take part in the join graph.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "utils/builtins.h"

#include "catalog/graph/known.h"
#include "rank/model.h"

/*
 * The nodes, the roster, and two sorts at a time with what they leave behind.
 */
#define MEMORY_SHARES 6

/* Runs that stay in the processor's cache sort faster than one long one. */
#define MAX_SORT_KILOBYTES (8 * 1024)

#define FIRST_CAPACITY 1024

typedef struct Loader
{
	Graph *graph;
	uint64 source;	 /* of the last entry */
	NameData schema; /* of the last table */
} Loader;

static int
flags_in_table(const Graph *graph, const ColumnFacts *facts)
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
flags_in_file(const Graph *graph, const ColumnFacts *facts)
{
	if (graph->options.tables_only)
		return 0;
	if (column_is_label(facts))
		return NODE_REFERRER | NODE_LABEL;
	return graph->options.for_families && column_is_series(facts) ? NODE_LABEL
																  : 0;
}

static bool
add_node(const Entry *entry, void *state)
{
	Loader *loader = state;
	Graph *graph = loader->graph;
	const ColumnFacts *facts = &entry->facts;
	uint64 source = entry_source_identity(entry);
	bool is_first = graph->count == 0 || source != loader->source;
	int flags = facts->is_untyped ? flags_in_file(graph, facts)
								  : flags_in_table(graph, facts);

	/* Any column of a table may be part of a key. */
	if (!known_note_node(graph, entry, graph->count) && facts->is_untyped &&
		flags == 0)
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
	if (is_first && !facts->is_untyped)
	{
		graph_count_table(graph, facts->table_stem);
		graph->has_schemas |=
			NameStr(loader->schema)[0] != '\0' &&
			namestrcmp(&loader->schema, entry->schema_name) != 0;
		namestrcpy(&loader->schema, entry->schema_name);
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
	known_load(graph);
	graph->roster = roster_load(catalog, graph->kilobytes, add_node, &loader);
	known_link_nodes(graph);
	return graph;
}

void
graph_end(Graph *graph)
{
	roster_end(graph->roster);
}
