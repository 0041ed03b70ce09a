/*
 * lists.c
 *		The lists of a table's columns that may refer to a key of several.
 *
 * A table has too many lists of columns to try them all.  So a list starts
 * from an anchor: a column that clearly stands for one part of a key, by its
 * name or its values.  Each other part then gets the column that suits it
 * best.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "catalog/graph/known.h"
#include "catalog/graph/lists.h"
#include "rank/naming.h"

/* Values make an anchor from here on. */
#define ANCHOR_BITS 12

/* The most lists of one table, and columns tried for one part. */
#define MAX_LISTS 256
#define MAX_TRIES 4

/* How well a column suits a part.  These only order the tries. */
#define SUITS_BY_NAME 4
#define SUITS_BY_PREFIX 4
#define SUITS_BY_TABLE 3
#define SUITS_BY_REFERENCE 4
#define SUITS_BY_PLACE 1

typedef struct TargetTable
{
	int32 first;
	List *keys;
} TargetTable;

/* A list in the making. */
typedef struct Draft
{
	const ListKey *key;
	int anchor;
	Column *columns[INDEX_MAX_KEYS];
	PartPairing parts[INDEX_MAX_KEYS];
} Draft;

static List *
keys_at(ListFinder *finder, int32 first)
{
	TargetTable *table;
	ListCell *cell;

	foreach(cell, finder->targets)
	{
		table = lfirst(cell);
		if (table->first == first)
			return table->keys;
	}
	table = palloc(sizeof(TargetTable));
	table->first = first;
	table->keys = keys_of_table(finder->graph, first,
								table_entries(finder->graph, first));
	finder->targets = lappend(finder->targets, table);
	return table->keys;
}

static void
compare_references(const Graph *graph, int32 source, const ListKey *key,
				   int place, PartPairing *pair)
{
	const ColumnFacts *facts = &key->parts[place]->facts;
	int32 part = key->nodes[place];
	int source_depth;
	int part_depth;
	int32 source_root = graph_root(graph, source, &source_depth);
	int32 part_root = graph_root(graph, part, &part_depth);

	pair->agrees = source_root == part_root && source != part &&
				   (part_depth > 0 || column_is_declared_key(facts));
	pair->conflicts =
		source_root != part_root && source_depth > 0 && part_depth > 0;
}

static bool
is_adjacent(const Draft *draft, const Column *column, int part)
{
	return column->entry->column_number -
			   draft->columns[draft->anchor]->entry->column_number ==
		   part - draft->anchor;
}

/* Puts the column in the draft, if the part may hold its values. */
static bool
place_column(Graph *graph, Draft *draft, Column *column, int part)
{
	const Entry *target = draft->key->parts[part];
	int32 node = draft->key->nodes[part];
	PartPairing *pair = &draft->parts[part];
	Measure measure;

	if (!column_compare(graph, column, node, target, &pair->pairing, &measure))
		return false;
	draft->columns[part] = column;
	pair->is_adjacent = is_adjacent(draft, column, part);
	compare_references(graph, column->node, draft->key, part, pair);
	pair->pairing.target_refers |=
		graph_names_table(graph, target->facts.stem) &&
		strcmp(target->facts.stem, target->facts.table_stem) != 0;
	return true;
}

static bool
is_anchor(const PartPairing *pair)
{
	Features features;

	features_of_pair(&pair->pairing, &features);
	return pair->agrees || features.bits >= ANCHOR_BITS ||
		   features.table_fit >= FIT_HEAD ||
		   features.column_fit >= FIT_SHORT ||
		   (pair->pairing.same_name && features.of[F_PARENT] > 0);
}

/* from_stop goes with from_line rather than to_line. */
static int
suitability(Graph *graph, const Draft *draft, Column *column, int part)
{
	const Pairing *anchor = &draft->parts[draft->anchor].pairing;
	const ColumnFacts *target = &draft->key->parts[part]->facts;
	const Referrer *source = column_referrer(graph, column);
	int length = part_qualifier(source, target);
	int wanted = Max(part_qualifier(anchor->source, anchor->target), 0);
	bool same_prefix =
		length == wanted &&
		strncmp(source->name.stem, anchor->source->name.stem, length) == 0;
	PartPairing pair;

	compare_references(graph, column->node, draft->key, part, &pair);
	return (length >= 0 && target->stem[0] != '\0') * SUITS_BY_NAME +
		   same_prefix * SUITS_BY_PREFIX + (length == 0) * SUITS_BY_PLACE +
		   (stem_fit(source->name.stem, target->table_stem) >= FIT_SHORT) *
			   SUITS_BY_TABLE +
		   (pair.agrees - pair.conflicts) * SUITS_BY_REFERENCE +
		   is_adjacent(draft, column, part) * SUITS_BY_PLACE;
}

static bool
is_free(const Draft *draft, const Column *column)
{
	for (int i = 0; i < draft->key->entry->part_count; i++)
		if (draft->columns[i] == column)
			return false;
	return column->entry->part_count == 1 && column->entry->skipped == NULL;
}

static bool
fill_part(ListFinder *finder, Draft *draft, int part)
{
	int *suits = palloc(finder->count * sizeof(int));
	bool placed = false;

	for (int i = 0; i < finder->count; i++)
		suits[i] =
			is_free(draft, &finder->columns[i])
				? suitability(finder->graph, draft, &finder->columns[i], part)
				: 0;
	for (int tries = 0; tries < MAX_TRIES && !placed; tries++)
	{
		int best = 0;

		for (int i = 1; i < finder->count; i++)
			if (suits[i] > suits[best])
				best = i;
		if (suits[best] <= 0)
			break;
		suits[best] = 0;
		placed =
			place_column(finder->graph, draft, &finder->columns[best], part);
	}
	pfree(suits);
	return placed;
}

/* How the list lies in its own table's first key of several columns. */
static void
find_own_key(ListFinder *finder, Candidate *candidate)
{
	int32 first = finder->columns[0].node;
	int count = candidate->list.count;
	ListCell *cell;

	foreach(cell, keys_at(finder, first))
	{
		const ListKey *key = lfirst(cell);
		int held = 0;

		for (int i = 0; i < key->entry->part_count; i++)
			for (int j = 0; j < count; j++)
				held += key->nodes[i] == candidate->source_nodes[j];
		if (held < count)
			continue;
		candidate->list.source_key = key->entry->facts.key;
		candidate->list.is_whole_key |= key->entry->part_count == count;
	}
}

static bool
is_found(const ListFinder *finder, const Draft *draft)
{
	ListCell *cell;

	foreach(cell, finder->candidates)
	{
		const Candidate *candidate = lfirst(cell);
		bool same = candidate->key == draft->key;

		for (int i = 0; same && i < candidate->list.count; i++)
			same = candidate->source_nodes[i] == draft->columns[i]->node;
		if (same)
			return true;
	}
	return false;
}

/*
 * A row that refers within its table does so by other columns than its key's.
 */
static bool
repeats_own_row(const Draft *draft)
{
	int widest = 0;

	for (int i = 1; i < draft->key->entry->part_count; i++)
		if (draft->key->parts[i]->facts.distinct >
			draft->key->parts[widest]->facts.distinct)
			widest = i;
	return draft->columns[widest]->node == draft->key->nodes[widest];
}

static void
add_candidate(ListFinder *finder, const Draft *draft)
{
	Graph *graph = finder->graph;
	const Entry *target = draft->key->entry;
	int count = target->part_count;
	const Entry *parts[INDEX_MAX_KEYS];
	Candidate *candidate = palloc0(sizeof(Candidate));
	double combinations = 1;
	Entry *source;

	for (int i = 0; i < count; i++)
	{
		parts[i] = draft->columns[i]->entry;
		candidate->source_nodes[i] = draft->columns[i]->node;
		combinations *= parts[i]->facts.distinct;
		if (parts[i]->facts.distinct > parts[candidate->lead]->facts.distinct)
			candidate->lead = i;
	}
	source = entry_of_list(parts, count);
	if (repeats_own_row(draft) ||
		decision_on(graph->catalog, source, target) == JOIN_REJECTED)
		return;

	candidate->check = (Check){.source = source, .target = target};
	candidate->target_node = draft->key->nodes[0];
	candidate->key = draft->key;
	candidate->is_by_name = combinations == 0;
	candidate->list = (ListPairing){
		.parts = memcpy(palloc(count * sizeof(PartPairing)), draft->parts,
						count * sizeof(PartPairing)),
		.count = count,
		.source_distinct = Min(Min(combinations, source->facts.rows),
							   Max(target->facts.distinct, 1)),
		.target_distinct = target->facts.distinct,
		.target_key = target->facts.key};
	find_own_key(finder, candidate);
	candidate_weigh(graph, candidate);
	finder->candidates = lappend(finder->candidates, candidate);
}

static void
try_key(ListFinder *finder, Column *anchor, const ListKey *key, int part)
{
	Draft draft = {.key = key, .anchor = part};

	draft.columns[part] = anchor;
	if (!place_column(finder->graph, &draft, anchor, part) ||
		!is_anchor(&draft.parts[part]))
		return;
	for (int i = 0; i < key->entry->part_count; i++)
		if (i != part && !fill_part(finder, &draft, i))
			return;
	if (!is_found(finder, &draft))
		add_candidate(finder, &draft);
}

void
lists_find(ListFinder *finder, Column *anchor, int32 part)
{
	ListCell *cell;

	CHECK_FOR_INTERRUPTS();
	if (list_length(finder->candidates) >= MAX_LISTS ||
		anchor->entry->skipped != NULL ||
		graph_are_twins(finder->graph, anchor->node, part))
		return;
	foreach(cell, keys_at(finder, finder->graph->nodes[part].first))
	{
		const ListKey *key = lfirst(cell);

		for (int i = 0; i < key->entry->part_count; i++)
			if (key->nodes[i] == part)
				try_key(finder, anchor, key, i);
	}
}
