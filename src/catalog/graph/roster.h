/*
 * roster.h
 *		The entries that take part in the graph, by number.
 *
 * They are numbered from 0, and those of one source lie together.
 */
#ifndef LSHENSEMBLE_CATALOG_ROSTER_H
#define LSHENSEMBLE_CATALOG_ROSTER_H

#include "catalog/search/estimate.h"

typedef struct Roster Roster;

/* Called for each entry in turn; it is left out unless the answer is true. */
typedef bool (*RosterFilter)(const Entry *entry, void *state);

/* Reads the catalog once.  What goes beyond `kilobytes` is kept in a file. */
extern Roster *roster_load(Catalog *catalog, int kilobytes,
						   RosterFilter filter, void *state);
extern void roster_end(Roster *roster);

/* Newly allocated. */
extern Entry *roster_entry(Roster *roster, int32 node);

/* The entry's signature, good until the next roster_trim. */
extern Sketch roster_sketch(Roster *roster, int32 node, const Entry *entry);
extern void roster_trim(Roster *roster);

#endif /* LSHENSEMBLE_CATALOG_ROSTER_H */
