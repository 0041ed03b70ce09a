/*
 * keys.h
 *		A table's keys of several columns, declared or guessed.
 */
#ifndef LSHENSEMBLE_CATALOG_GRAPH_KEYS_H
#define LSHENSEMBLE_CATALOG_GRAPH_KEYS_H

#include "catalog/graph/graph.h"

typedef struct ListKey
{
	Entry *entry; /* its key is KEY_PRESUMED if it is a guess */
	int32 nodes[INDEX_MAX_KEYS];
	const Entry *parts[INDEX_MAX_KEYS];
} ListKey;

/* The entries of the source whose first node this is. */
extern Entry **table_entries(const Graph *graph, int32 first);

/* A List of ListKey. */
extern List *keys_of_table(const Graph *graph, int32 first,
						   Entry *const *entries);
extern void keys_mark_parts(Graph *graph, int32 first, Entry *const *entries);

/* Reads the table for a guessed key, the first time that it is asked. */
extern bool key_is_unique(Graph *graph, const ListKey *key);

#endif /* LSHENSEMBLE_CATALOG_GRAPH_KEYS_H */
