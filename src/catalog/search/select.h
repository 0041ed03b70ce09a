/*
 * select.h
 *		The query that gives a source's rows with the columns of a target.
 */
#ifndef LSHENSEMBLE_CATALOG_SEARCH_SELECT_H
#define LSHENSEMBLE_CATALOG_SEARCH_SELECT_H

#include "catalog/search/key.h"

/*
 * `columns` are the target's for the key.  `added`, a List of its Entries, is
 * cut to those that the query has.  Raises an error unless both sides can be
 * read.
 */
extern char *enriched_rows_sql(const SourceKey *key, const Source *target,
							   const Entry *const *columns, KeyForm form,
							   List **added);

#endif /* LSHENSEMBLE_CATALOG_SEARCH_SELECT_H */
