/*
 * joinable_tables.h
 *		The search for a source's key, for a join that names none.
 */
#ifndef LSHENSEMBLE_CATALOG_SEARCH_JOINABLE_TABLES_H
#define LSHENSEMBLE_CATALOG_SEARCH_JOINABLE_TABLES_H

#include "catalog/source/name.h"

/*
 * The names of the likely key that joins best to the target.  A notice tells
 * them.  Raises an error if nothing looks like a key.
 */
extern List *likely_key_for(Catalog *catalog, const Source *source,
							const Source *target);

#endif /* LSHENSEMBLE_CATALOG_SEARCH_JOINABLE_TABLES_H */
