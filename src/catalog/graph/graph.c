/*
 * graph.c
 *		The nodes of the join graph, and what is known of the catalog as a
 *		whole.
 */
#include "postgres.h"

#include "common/hashfn.h"

#include "catalog/graph/graph.h"

/* So many tables make a first word a prefix, as in auth_user. */
#define MIN_PREFIXED 3

/* A chain of references is followed no further. */
#define MAX_DEPTH 64

/* However few rows they fill, more strange values than this are no orphans. */
#define LEAST_BY_ROWS 0.7

static uint8 *
slot_for(uint8 *filter, const char *text, size_t length)
{
	return &filter[hash_bytes((const uint8 *) text, (int) length) %
				   GRAPH_FILTER_SLOTS];
}

void
graph_count_table(Graph *graph, const char *stem)
{
	size_t first = strcspn(stem, " ");
	uint8 *prefixed = slot_for(graph->table_prefixes, stem, first);

	*slot_for(graph->table_names, stem, strlen(stem)) = true;
	if (stem[first] != '\0' && *prefixed < MIN_PREFIXED)
		++*prefixed;
}

bool
graph_names_table(const Graph *graph, const char *stem)
{
	return stem[0] != '\0' &&
		   *slot_for(graph->table_names, stem, strlen(stem));
}

/* The first word of order_lines is no prefix if there is a table of orders. */
int
graph_table_prefix(const Graph *graph, const char *stem)
{
	size_t first = strcspn(stem, " ");

	if (stem[first] == '\0' ||
		*slot_for(graph->table_prefixes, stem, first) < MIN_PREFIXED ||
		*slot_for(graph->table_names, stem, first))
		return 0;
	return (int) first + 1;
}

Entry *
graph_entry(const Graph *graph, int32 node)
{
	Entry *entry = entries_get(graph->entries, node);

	graph_judge(&entry->facts, graph->nodes[node].flags);
	return entry;
}

void
graph_judge(ColumnFacts *facts, int flags)
{
	if (flags & NODE_AS_TYPED)
		facts->is_untyped = false;
	if (flags & NODE_AS_KEY)
		facts->key = KEY_PRESUMED;
	if (flags & NODE_AS_CODE)
		facts->role = facts->is_unique ? ROLE_KEY : ROLE_CODE;
}

double
graph_admission(const Graph *graph)
{
	return graph->options.by_rows
			   ? Min(graph->options.threshold, LEAST_BY_ROWS)
			   : graph->options.threshold;
}

int32
graph_source_end(const Graph *graph, int32 first)
{
	int32 end = first;

	while (end < graph->count && graph->nodes[end].first == first)
		end++;
	return end;
}

int32
graph_root(const Graph *graph, int32 node, int *depth)
{
	for (*depth = 0;
		 *depth < MAX_DEPTH && graph->nodes[node].refers_to != NO_NODE;
		 ++*depth)
		node = graph->nodes[node].refers_to;
	return node;
}

bool
graph_leads_to(const Graph *graph, int32 from, int32 to)
{
	for (int depth = 0; depth < MAX_DEPTH && from != NO_NODE && from != to;
		 depth++)
		from = graph->nodes[from].refers_to;
	return from == to;
}
