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

/* A key is still a key when a third of its values are orphans. */
#define LEAST_DIRTY 0.6

static uint8 *
slot_for(uint8 *filter, const char *text, size_t length)
{
	return &filter[hash_bytes((const uint8 *) text, (int) length) %
				   GRAPH_FILTER_SLOTS];
}

static void
count_in(uint8 *filter, const char *text, size_t length)
{
	uint8 *count = slot_for(filter, text, length);

	*count += *count < PG_UINT8_MAX;
}

void
graph_count_table(Graph *graph, const char *stem)
{
	count_in(graph->table_names, stem, strlen(stem));
	for (const char *end = stem; (end = strchr(end, ' ')) != NULL; end++)
		count_in(graph->table_prefixes, stem, end - stem);
	graph->table_count++;
}

float
graph_prefix_share(const Graph *graph, const char *stem)
{
	return (float) *slot_for(graph->table_prefixes, stem, strcspn(stem, " ")) /
		   (float) Max(Min(graph->table_count, PG_UINT8_MAX), 1);
}

void
graph_count_key(Graph *graph, const char *stem)
{
	count_in(graph->key_names, stem, strlen(stem));
}

int
graph_keys_named(const Graph *graph, const char *stem)
{
	return *slot_for(graph->key_names, stem, strlen(stem));
}

bool
graph_names_table(const Graph *graph, const char *stem)
{
	return stem[0] != '\0' &&
		   *slot_for(graph->table_names, stem, strlen(stem));
}

bool
graph_has_parent(const Graph *graph, const char *stem)
{
	for (const char *end = stem; (end = strchr(end, ' ')) != NULL; end++)
		if (*slot_for(graph->table_names, stem, end - stem))
			return true;
	return false;
}

int
graph_children(const Graph *graph, const char *stem)
{
	return *slot_for(graph->table_prefixes, stem, strlen(stem));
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

	if (graph->nodes[node].flags & NODE_ARRAY)
		entry->facts.kind = entry_element_kind(entry);
	graph_judge(&entry->facts, graph->nodes[node].flags);
	return entry;
}

void
graph_judge(ColumnFacts *facts, int flags)
{
	if (flags & NODE_AS_TYPED)
		facts->is_untyped = false;
	if (flags & NODE_AS_KEY)
	{
		facts->key = KEY_PRESUMED;
		facts->is_unique = true;
	}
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

double
graph_dirty_admission(const Graph *graph)
{
	return Min(graph->options.threshold, LEAST_DIRTY);
}

bool
graph_are_twins(const Graph *graph, int32 a, int32 b)
{
	const GraphNode *first = &graph->nodes[graph->nodes[a].first];
	const GraphNode *second = &graph->nodes[graph->nodes[b].first];

	return first != second && first->layout != 0 &&
		   first->layout == second->layout;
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
