/*
 * list.h
 *		The entry for several columns of a source, which the catalog may lack.
 */
#ifndef LSHENSEMBLE_CATALOG_SOURCE_LIST_H
#define LSHENSEMBLE_CATALOG_SOURCE_LIST_H

#include "catalog/source/name.h"
#include "catalog/source/source.h"

/*
 * The entry of a column or a stored key.  For another list, "(a, b)", this
 * reads the source to make a signature, if asked.  Raises an error that says
 * what to do if there is none.
 */
extern Entry *source_columns_named(Catalog *catalog, const Source *source,
								   const char *name, bool with_signature);

/* The same for a List of names. */
extern Entry *source_columns(Catalog *catalog, const Source *source,
							 List *names, bool with_signature);

#endif /* LSHENSEMBLE_CATALOG_SOURCE_LIST_H */
