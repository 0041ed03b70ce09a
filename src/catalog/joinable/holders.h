/*
 * holders.h
 *		The tables and files that may hold a key, from the catalog's indexes.
 */
#ifndef LSHENSEMBLE_CATALOG_JOINABLE_HOLDERS_H
#define LSHENSEMBLE_CATALOG_JOINABLE_HOLDERS_H

#include "catalog/joinable/key.h"

/* Called in a memory context that is then reset. */
typedef void (*HolderHandler)(const Source *holder, void *state);

/*
 * Visits each other source that has a column for the key's rarest part.  With
 * `unseen`, also some whose signatures cannot tell.
 */
extern void holders_find(const SourceKey *key, bool unseen,
						 HolderHandler handler, void *state);

#endif /* LSHENSEMBLE_CATALOG_JOINABLE_HOLDERS_H */
