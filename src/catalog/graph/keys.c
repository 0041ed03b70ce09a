/*
 * keys.c
 *		A table's keys of several columns, declared or guessed.
 *
 * People put a key's columns first, or just after a serial number.  So where
 * no index declares one, the first two, three and four are taken for keys.
 * That costs nothing until some other table seems to refer to them.
 */
#include "postgres.h"

#include "catalog/graph/keys.h"
#include "catalog/match/count.h"

#define MAX_GUESSED_PARTS 4

/* The counts of distinct values are estimates. */
#define COUNT_ERROR 0.1

Entry **
table_entries(const Graph *graph, int32 first)
{
	int count = graph_source_end(graph, first) - first;
	Entry **entries = palloc(count * sizeof(Entry *));

	for (int i = 0; i < count; i++)
		entries[i] = graph_entry(graph, first + i);
	return entries;
}

/* NULL if the caller cannot use all its columns. */
static ListKey *
declared_key(Entry *entry, int32 first, Entry *const *entries, int count)
{
	ListKey *key = palloc0(sizeof(ListKey));

	key->entry = entry;
	for (int part = 0; part < entry->part_count; part++)
	{
		for (int i = 0; i < count; i++)
			if (entries[i]->column_number == entry->attributes[part])
			{
				key->nodes[part] = first + i;
				key->parts[part] = entries[i];
			}
		if (key->parts[part] == NULL)
			return NULL;
	}
	return key;
}

static bool
may_be_part(const ColumnFacts *facts)
{
	return facts->distinct > 0 && !facts->has_nulls && !facts->is_sample &&
		   facts->kind != KIND_ROW && facts->kind != KIND_BOOLEAN &&
		   facts->role != ROLE_MEASURE;
}

static List *
guessed_keys(int32 first, Entry *const *entries, int count)
{
	int start = entries[0]->facts.is_unique;
	double combinations = 1;
	ListKey key = {0};
	List *keys = NIL;

	for (int width = 1; width <= MAX_GUESSED_PARTS && start + width <= count;
		 width++)
	{
		const Entry *part = entries[start + width - 1];

		if (!may_be_part(&part->facts) || (part->facts.is_unique && start > 0))
			break;
		key.nodes[width - 1] = first + start + width - 1;
		key.parts[width - 1] = part;
		combinations *= part->facts.distinct;
		if (width == 1 || combinations < (1 - COUNT_ERROR) * part->facts.rows)
			continue;
		key.entry = entry_of_list(key.parts, width);
		key.entry->facts.key = KEY_PRESUMED;
		key.entry->facts.distinct = part->facts.rows;
		keys = lappend(keys, memcpy(palloc(sizeof(key)), &key, sizeof(key)));
		if (part->facts.is_unique)
			break;
	}
	return keys;
}

List *
keys_of_table(const Graph *graph, int32 first, Entry *const *entries)
{
	int count = graph_source_end(graph, first) - first;
	List *keys = NIL;

	for (int i = 0; i < count; i++)
	{
		ListKey *key;

		if (entries[i]->part_count > 1 && entries[i]->facts.is_unique &&
			(key = declared_key(entries[i], first, entries, count)) != NULL)
			keys = lappend(keys, key);
	}
	return keys != NIL ? keys : guessed_keys(first, entries, count);
}

void
keys_mark_parts(Graph *graph, int32 first, Entry *const *entries)
{
	ListCell *cell;

	foreach(cell, keys_of_table(graph, first, entries))
	{
		const ListKey *key = lfirst(cell);

		for (int i = 0; i < key->entry->part_count; i++)
		{
			graph->nodes[key->nodes[i]].flags |= NODE_PART;
			if (key->entry->id != 0)
				graph->nodes[key->nodes[i]].traits |= TRAIT_PART;
		}
	}
}

bool
key_is_unique(Graph *graph, const ListKey *key)
{
	int last = key->entry->part_count - 1;
	GraphNode *node = &graph->nodes[key->nodes[last]];

	if (key->entry->id != 0 || key->parts[last]->facts.is_unique)
		return true;
	if (!(node->flags & NODE_LIST_READ) &&
		entry_verify_unique(graph->catalog, key->entry))
		node->flags |= NODE_LIST_UNIQUE;
	node->flags |= NODE_LIST_READ;
	return node->flags & NODE_LIST_UNIQUE;
}
