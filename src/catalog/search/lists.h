/*
 * lists.h
 *		The lists of columns that may hold a source's list, and have no
 *		signature in the catalog.
 */
#ifndef LSHENSEMBLE_CATALOG_SEARCH_LISTS_H
#define LSHENSEMBLE_CATALOG_SEARCH_LISTS_H

#include "catalog/match/hits.h"
#include "catalog/source/name.h"

/*
 * Reads each to give it a signature.  Between two tables there are none: their
 * declared keys have signatures, and are what a list refers to.
 */
extern void unstored_lists_find(Catalog *catalog, const Source *source,
								const Entry *list, double threshold,
								HitHandler handler, void *state);

#endif /* LSHENSEMBLE_CATALOG_SEARCH_LISTS_H */
