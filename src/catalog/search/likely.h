/*
 * likely.h
 *		The columns that may be a source's key, for a caller who names none.
 */
#ifndef LSHENSEMBLE_CATALOG_SEARCH_LIKELY_H
#define LSHENSEMBLE_CATALOG_SEARCH_LIKELY_H

#include "catalog/source/name.h"

/* A few Lists of names, the likeliest first.  It may scan the source once. */
extern List *likely_keys(Catalog *catalog, const Source *source);

#endif /* LSHENSEMBLE_CATALOG_SEARCH_LIKELY_H */
