/*
 * load.c
 *		Makes a node of each entry that can take part in the join graph.
 *
 * A folder of exports is a database that has lost its declarations.  So for
 * foreign keys, a column without a declared type gets the role and the key
 * that it would have had in a table, and one model judges all.
 */
#include "postgres.h"

#include "common/hashfn.h"
#include "miscadmin.h"
#include "utils/builtins.h"

#include "catalog/graph/conventions.h"
#include "catalog/graph/known.h"
#include "catalog/match/kept.h"
#include "profile/role.h"
#include "rank/model.h"

/* The entries take half, and the rest is for two sorts and a filter. */
#define MEMORY_SHARES 6
#define ENTRY_SHARES 3

/* The bins gain nothing from more: their file is written and read once. */
#define MAX_SORT_KILOBYTES (8 * 1024)

#define FIRST_CAPACITY 1024

typedef struct Loader
{
	Graph *graph;
	uint64 source; /* of the last entry */
	uint64 place;  /* of the last source */
	bool has_key;  /* of its own, among the entries so far */

	/* Of one source's columns so far, with those that got no node. */
	uint64 layout_source;
	uint32 layout;
	int columns;
} Loader;

/* Unless its name says so, a column of nothing but 0 refers to nothing. */
static bool
may_refer(const ColumnFacts *facts, const char *column_name)
{
	NameReading name;

	if (!kind_is_number(facts->kind))
		return true;
	name_read(column_name, &name);
	return !name.is_ordinal && (name.marks_key || !facts->has_range ||
								facts->least < -1 || facts->greatest > 0);
}

static int
flags_of_typed(const Graph *graph, const ColumnFacts *facts, const char *name)
{
	int flags = 0;

	if (facts->kind == KIND_ROW || facts->role == ROLE_MEASURE ||
		facts->kind == KIND_BOOLEAN)
		return 0;

	if (may_refer(facts, name))
		flags |= NODE_REFERRER;
	if (facts->is_unique && (facts->distinct > 1 || facts->key != KEY_NONE))
		flags |= NODE_KEY;
	if (graph->options.for_families && column_is_label(facts) &&
		(facts->kind == KIND_TEXT || facts->kind == KIND_UUID))
		flags |= NODE_LABEL;
	return flags;
}

/* A column without values, or of arrays, is judged by its name and type. */
static int
flags_of_empty(const Entry *entry)
{
	const ColumnFacts *facts = &entry->facts;
	int flags = facts->is_untyped ? NODE_AS_TYPED : 0;
	NameReading name;

	if (entry_element_kind(entry) != KIND_NONE)
		return NODE_ARRAY | NODE_REFERRER;
	if (facts->kind == KIND_ROW || facts->kind == KIND_BOOLEAN ||
		entry->skipped != NULL)
		return flags;
	name_read(entry->column_name, &name);
	if (!name.is_measure && !name.is_ordinal && facts->kind != KIND_DATETIME)
		flags |= NODE_REFERRER;
	if (facts->rows > 0)
		return flags;
	if (facts->key == KEY_NONE && entry->column_number == 1 &&
		name.marks_key &&
		(name.stem[0] == '\0' ||
		 stem_fit(name.stem, facts->table_stem) == FIT_SAME))
		flags |= NODE_AS_KEY | NODE_KEY;
	return facts->is_unique ? flags | NODE_KEY : flags;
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
	return flags | flags_of_typed(loader->graph, &facts, entry->column_name);
}

static bool
add_node(const Entry *entry, Loader *loader)
{
	Graph *graph = loader->graph;
	const ColumnFacts *facts = &entry->facts;
	uint64 source = source_identity(entry->source);
	bool is_first = graph->count == 0 || source != loader->source;
	bool is_label_only = facts->is_untyped && graph->options.for_families;
	int flags;

	if (!scope_holds(graph->catalog, entry->source) ||
		(entry->signature == 0 && graph->options.for_families))
		return false;
	loader->has_key &= !is_first;
	if (entry->signature == 0)
		flags = flags_of_empty(entry);
	else if (is_label_only)
		flags = flags_of_untyped(facts);
	else
		flags = facts->is_untyped
					? flags_as_if_typed(loader, entry)
					: flags_of_typed(graph, facts, entry->column_name);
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
					.guess = NO_NODE,
					.flags = flags};
	graph->count++;
	loader->source = source;
	if (entry->part_count == 1 &&
		(column_is_own_key(facts) || flags & NODE_AS_KEY))
		graph_count_key(graph, facts->stem);
	if (is_first && !is_label_only)
	{
		graph_count_table(graph, facts->table_stem);
		graph->has_schemas |=
			loader->place != 0 && loader->place != entry_place(entry);
		loader->place = entry_place(entry);
	}
	return true;
}

/*
 * A file's measures get no nodes, but those of its empty copy do.  So the
 * layout counts every column.
 */
static void
add_to_layout(Loader *loader, const Entry *entry)
{
	Graph *graph = loader->graph;
	uint64 source = source_identity(entry->source);

	if (source != loader->layout_source)
		loader->layout = loader->columns = 0;
	loader->layout_source = source;
	loader->layout += hash_bytes((const uint8 *) entry->column_name,
								 (int) strlen(entry->column_name));
	if (++loader->columns > 1 && graph->count > 0 && source == loader->source)
		graph->nodes[graph->nodes[graph->count - 1].first].layout =
			loader->layout;
}

static bool
take_entry(const Entry *entry, void *state)
{
	Loader *loader = state;
	bool has_node = add_node(entry, loader);

	if (entry->part_count == 1 &&
		!(entry->facts.is_untyped && loader->graph->options.for_families))
		add_to_layout(loader, entry);
	return has_node;
}

void
graph_review_node(Graph *graph, int32 node, Entry *entry)
{
	GraphNode *own = &graph->nodes[node];
	const ColumnFacts *facts = &entry->facts;

	/* In a key of (id, locale), the id is not the table's own. */
	if (own->flags & NODE_AS_KEY && own->traits & TRAIT_PART &&
		entry->signature == 0)
		own->flags &= ~(NODE_AS_KEY | NODE_KEY);

	/* An area is no measure where there is a table of areas. */
	else if (!(own->flags & NODE_REFERRER) && facts->kind == KIND_INTEGER &&
			 entry->skipped == NULL &&
			 (entry->signature == 0 || facts->role == ROLE_MEASURE) &&
			 graph_names_table(graph, facts->stem))
		own->flags |= NODE_REFERRER;
	else
		return;
	*entry = *graph_entry(graph, node);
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
	graph->key_names = palloc0(GRAPH_FILTER_SLOTS);
	conventions_begin(graph);
	scope_begin(catalog);
	if (!options->for_families)
		kept_begin(catalog, options->wants != NULL);
	known_load(graph);
	graph->entries = entries_load(catalog, ENTRY_SHARES * graph->kilobytes,
								  take_entry, &loader);
	known_link_nodes(graph);
	return graph;
}

void
graph_end(Graph *graph)
{
	entries_end(graph->entries);
}
