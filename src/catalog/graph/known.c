/*
 * known.c
 *		The joins that are not guessed: the confirmed, and the declared.
 *
 * Both take the place of whatever else their columns might refer to.  They
 * inform the guesses about other columns, and so do the rejected joins.
 */
#include "postgres.h"

#include "catalog/graph/conventions.h"
#include "catalog/graph/known.h"
#include "catalog/store/id_map.h"

typedef struct SourceJoins
{
	uint64 source;
	List *joins;
} SourceJoins;

typedef struct KnownNode
{
	uint64 column;
	int32 node;
} KnownNode;

bool
join_is_taken(const Graph *graph, const Entry *source, const Entry *target)
{
	uint64 identity;

	if (hash_get_num_entries(graph->taken) == 0)
		return false;
	identity = join_identity(source, target);
	return hash_search(graph->taken, &identity, HASH_FIND, NULL) != NULL;
}

void
join_mark_taken(Graph *graph, const Entry *source, const Entry *target)
{
	uint64 identity = join_identity(source, target);

	hash_search(graph->taken, &identity, HASH_ENTER, NULL);
}

static void
want_nodes(Graph *graph, const KnownJoin *join)
{
	const Entry *sides[] = {join->source, join->target};

	for (size_t i = 0; join->source->part_count == 1 && i < lengthof(sides);
		 i++)
	{
		uint64 identity = entry_part_identity(sides[i], 0);
		KnownNode *known =
			hash_search(graph->known_nodes, &identity, HASH_ENTER, NULL);

		known->node = NO_NODE;
	}
}

static void
add_join(Graph *graph, KnownJoin *join)
{
	uint64 source = source_identity(join->source->source);
	SourceJoins *group;
	bool found;

	if (join_is_taken(graph, join->source, join->target))
		return;
	join_mark_taken(graph, join->source, join->target);
	group = hash_search(graph->known, &source, HASH_ENTER, &found);
	group->joins = lappend(found ? group->joins : NIL, join);
	want_nodes(graph, join);
}

/* A pattern gives no second target to a column that declares one. */
static bool
is_overruled(const Graph *graph, const KnownJoin *join)
{
	uint64 source = source_identity(join->source->source);
	const SourceJoins *group =
		hash_search(graph->known, &source, HASH_FIND, NULL);
	const ListCell *cell;

	foreach(cell, join->is_by_pattern && group != NULL ? group->joins : NIL)
		if (entry_same_columns(((const KnownJoin *) lfirst(cell))->source,
							   join->source))
			return true;
	return false;
}

void
known_load(Graph *graph)
{
	ListCell *cell;

	graph->known = id_map_create("known joins", sizeof(SourceJoins));
	graph->known_nodes = id_map_create("known nodes", sizeof(KnownNode));
	graph->taken = id_map_create("taken joins", sizeof(uint64));
	foreach(cell, graph->options.with_declared
					  ? scope_declared_joins(graph->catalog)
					  : NIL)
	{
		const DeclaredJoin *declared = lfirst(cell);
		KnownJoin *join = palloc(sizeof(KnownJoin));

		*join = (KnownJoin){.source = declared->source,
							.target = declared->target,
							.status = JOIN_DECLARED,
							.declared = declared};
		add_join(graph, join);
	}
	foreach(cell, confirmed_joins(graph->catalog))
	{
		KnownJoin *join = lfirst(cell);

		if (!scope_holds(graph->catalog, join->source->source) ||
			!scope_holds(graph->catalog, join->target->source) ||
			is_overruled(graph, join))
			continue;
		add_join(graph, join);
	}
	foreach(cell, rejected_joins(graph->catalog))
		want_nodes(graph, lfirst(cell));
}

static KnownNode *
find_node(const Graph *graph, const Entry *column)
{
	uint64 identity;

	if (column->part_count != 1 ||
		hash_get_num_entries(graph->known_nodes) == 0)
		return NULL;
	identity = entry_part_identity(column, 0);
	return hash_search(graph->known_nodes, &identity, HASH_FIND, NULL);
}

bool
known_note_node(Graph *graph, const Entry *entry, int32 node)
{
	KnownNode *known = find_node(graph, entry);

	if (known != NULL)
		known->node = node;
	return known != NULL;
}

int32
known_node(const Graph *graph, const Entry *column)
{
	const KnownNode *known = find_node(graph, column);

	return known != NULL ? known->node : NO_NODE;
}

static void
link_nodes(Graph *graph, const KnownJoin *join)
{
	int32 source = known_node(graph, join->source);
	int32 target = known_node(graph, join->target);
	GraphNode *node;

	if (source == NO_NODE || target == NO_NODE ||
		decision_on(graph->catalog, join->source, join->target) ==
			JOIN_REJECTED)
		return;
	node = &graph->nodes[source];
	node->flags |= NODE_KNOWN;
	node->guess = target;
	node->chance = 1;
	if (graph_leads_to(graph, target, source))
		return;
	node->refers_to = target;
	node->odds = PG_INT16_MAX;
}

void
known_link_nodes(Graph *graph)
{
	HASH_SEQ_STATUS scan;
	const SourceJoins *group;
	const ListCell *cell;

	hash_seq_init(&scan, graph->known);
	while ((group = hash_seq_search(&scan)) != NULL)
		foreach(cell, group->joins)
			link_nodes(graph, lfirst(cell));
}

void
known_count_rejections(Graph *graph)
{
	const ListCell *cell;

	foreach(cell, rejected_joins(graph->catalog))
	{
		const KnownJoin *join = lfirst(cell);
		int32 source = known_node(graph, join->source);
		int32 target = known_node(graph, join->target);
		Likes likes;

		if (source == NO_NODE || target == NO_NODE)
			continue;
		likes = likes_of(graph, source, graph_entry(graph, source));
		conventions_reject(graph, &likes, target);
	}
}

List *
known_take(Graph *graph, const Entry *entry)
{
	uint64 source = source_identity(entry->source);
	const SourceJoins *group =
		hash_search(graph->known, &source, HASH_REMOVE, NULL);

	return group != NULL ? group->joins : NIL;
}

List *
known_take_rest(Graph *graph)
{
	HASH_SEQ_STATUS scan;
	const SourceJoins *group;
	List *rest = NIL;

	hash_seq_init(&scan, graph->known);
	while ((group = hash_seq_search(&scan)) != NULL)
		rest = lappend(rest, group->joins);
	return rest;
}
