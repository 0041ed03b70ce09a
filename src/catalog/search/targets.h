/*
 * targets.h
 *		The tables and files that may hold a key, from the catalog's indexes.
 */
#ifndef LSHENSEMBLE_CATALOG_SEARCH_TARGETS_H
#define LSHENSEMBLE_CATALOG_SEARCH_TARGETS_H

#include "catalog/search/key.h"

/* Called in a memory context that is then reset. */
typedef void (*TargetHandler)(const Source *target, void *state);

/*
 * Visits each other source that has a column for the key's rarest part.  With
 * `unseen`, also some whose signatures cannot tell.
 */
extern void targets_find(const SourceKey *key, bool unseen,
						 TargetHandler handler, void *state);

#endif /* LSHENSEMBLE_CATALOG_SEARCH_TARGETS_H */
