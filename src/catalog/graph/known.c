/*
 * known.c
 *		The joins that are not guessed: the confirmed, and the declared.
 *
 * Both take the place of whatever else their columns might refer to.  Only the
 * confirmed also inform the guesses about other columns.
 */
#include "postgres.h"

#include "catalog/pg_type.h"
#include "utils/array.h"

#include "catalog/graph/known.h"
#include "catalog/source/table/remote.h"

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

static HTAB *
new_table(size_t entry_size)
{
	HASHCTL control = {.keysize = sizeof(uint64),
					   .entrysize = entry_size,
					   .hcxt = CurrentMemoryContext};

	return hash_create("known joins", 64, &control,
					   HASH_ELEM | HASH_BLOBS | HASH_CONTEXT);
}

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
add_join(Graph *graph, KnownJoin *join)
{
	uint64 source = entry_source_identity(join->source);
	SourceJoins *group;
	bool found;

	if (join_is_taken(graph, join->source, join->target))
		return;
	join_mark_taken(graph, join->source, join->target);
	group = hash_search(graph->known, &source, HASH_ENTER, &found);
	group->joins = lappend(found ? group->joins : NIL, join);
}

static Entry *
constraint_side(Catalog *catalog, Datum relation, Datum columns)
{
	ArrayType *numbers = DatumGetArrayTypePCopy(columns);

	return entry_of_table(
		catalog, DatumGetObjectId(relation),
		(const AttrNumber *) ARR_DATA_PTR(numbers),
		ArrayGetNItems(ARR_NDIM(numbers), ARR_DIMS(numbers)));
}

static void
add_declared(TupleTableSlot *row, void *state)
{
	Graph *graph = state;
	const Datum *values = row->tts_values;
	KnownJoin *join = palloc(sizeof(KnownJoin));

	*join = (KnownJoin){constraint_side(graph->catalog, values[1], values[2]),
						constraint_side(graph->catalog, values[3], values[4]),
						JOIN_DECLARED, DatumGetObjectId(values[0])};
	if (join->source != NULL && join->target != NULL)
		add_join(graph, join);
}

static void
add_remote(TupleTableSlot *row, void *state)
{
	Graph *graph = state;
	Oid relation = DatumGetObjectId(row->tts_values[0]);
	const RemoteTable *table = remote_table(relation);
	ListCell *cell;

	foreach(cell, table != NULL ? table->foreign_keys : NIL)
	{
		const RemoteForeignKey *key = lfirst(cell);
		KnownJoin *join = palloc(sizeof(KnownJoin));

		*join = (KnownJoin){entry_of_table(graph->catalog, relation,
										   key->attributes, key->count),
							entry_of_table(graph->catalog, key->target,
										   key->target_attributes, key->count),
							JOIN_DECLARED, key->constraint};
		if (join->source != NULL && join->target != NULL)
			add_join(graph, join);
	}
}

/* Those of the tables in the catalog, less the copies for partitions. */
static void
load_declared(Graph *graph)
{
	CatalogQuery query = {
		.sql = psprintf(
			"SELECT oid, conrelid, conkey, confrelid, confkey FROM pg_constraint "
			"WHERE contype = 'f' AND conparentid = 0 "
			"AND conrelid IN (SELECT %s.lshensemble_ref_table(relation) FROM %s "
			"WHERE relation IS NOT NULL) ORDER BY conrelid, conname",
			graph->catalog->extension, graph->catalog->name),
		.handler = add_declared,
		.state = graph};

	query_run(&query);
	query.sql = psprintf(
		"SELECT ftrelid FROM pg_foreign_table WHERE ftrelid IN "
		"(SELECT %s.lshensemble_ref_table(relation) FROM %s) ORDER BY 1",
		graph->catalog->extension, graph->catalog->name);
	query.handler = add_remote;
	query_run(&query);
}

static void
want_node(Graph *graph, const Entry *column)
{
	uint64 identity = entry_part_identity(column, 0);
	KnownNode *known =
		hash_search(graph->known_nodes, &identity, HASH_ENTER, NULL);

	known->node = NO_NODE;
}

void
known_load(Graph *graph)
{
	ListCell *cell;

	graph->known = new_table(sizeof(SourceJoins));
	graph->known_nodes = new_table(sizeof(KnownNode));
	graph->taken = new_table(sizeof(uint64));
	if (graph->options.with_declared)
		load_declared(graph);
	foreach(cell, confirmed_joins(graph->catalog))
	{
		KnownJoin *join = lfirst(cell);

		if (graph->options.tables_only &&
			(join->source->facts.is_untyped || join->target->facts.is_untyped))
			continue;
		add_join(graph, join);
		if (join->source->part_count > 1)
			continue;
		want_node(graph, join->source);
		want_node(graph, join->target);
	}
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

void
known_link_nodes(Graph *graph)
{
	ListCell *cell;

	foreach(cell, confirmed_joins(graph->catalog))
	{
		const KnownJoin *join = lfirst(cell);
		int32 source = known_node(graph, join->source);
		int32 target = known_node(graph, join->target);

		if (source == NO_NODE || target == NO_NODE)
			continue;
		graph->nodes[source].flags |= NODE_CONFIRMED;
		if (graph_leads_to(graph, target, source))
			continue;
		graph->nodes[source].refers_to = target;
		graph->nodes[source].odds = PG_INT16_MAX;
	}
}

List *
known_take(Graph *graph, const Entry *entry)
{
	uint64 source = entry_source_identity(entry);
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
