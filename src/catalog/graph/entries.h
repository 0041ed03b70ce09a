/*
 * entries.h
 *		The entries that take part in the graph, by number.
 *
 * They are numbered from 0, and those of one source lie together.
 */
#ifndef LSHENSEMBLE_CATALOG_GRAPH_ENTRIES_H
#define LSHENSEMBLE_CATALOG_GRAPH_ENTRIES_H

#include "catalog/match/estimate.h"

typedef struct GraphEntries GraphEntries;

/* Called for each entry in turn; it is left out unless the answer is true. */
typedef bool (*EntryFilter)(const Entry *entry, void *state);

/* Reads the catalog once.  What goes beyond `kilobytes` is kept in a file. */
extern GraphEntries *entries_load(Catalog *catalog, int kilobytes,
								  EntryFilter filter, void *state);
extern void entries_end(GraphEntries *entries);

/* Newly allocated, but what it points to may be shared. */
extern Entry *entries_get(GraphEntries *entries, int32 node);

/* Tells the processor that it will soon be asked for. */
extern void entries_prefetch(const GraphEntries *entries, int32 node);

/* The entry's signature, or an empty one; good until entries_trim. */
extern Sketch entries_sketch(GraphEntries *entries, int32 node,
							 const Entry *entry);
extern void entries_trim(GraphEntries *entries);

#endif /* LSHENSEMBLE_CATALOG_GRAPH_ENTRIES_H */
