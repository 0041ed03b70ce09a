/*
 * twins.h
 *		The tables and files that number the same rows as a key does.
 */
#ifndef LSHENSEMBLE_CATALOG_SEARCH_TWINS_H
#define LSHENSEMBLE_CATALOG_SEARCH_TWINS_H

#include "catalog/search/key.h"

/* How sure it is then that their numbers mean what the key's do. */
#define TWIN_MEANING 0.95

/*
 * Finds those that may, by their signatures.  NULL unless the key has been
 * read and is one column of unique whole numbers.
 */
extern struct Twins *twins_find(const SourceKey *key);

/* Whether reading may show that the column numbers the key's rows. */
extern bool twins_may_number(const SourceKey *key, const Entry *column);

/* Whether it does.  False too if either side cannot be read. */
extern bool twins_number(const SourceKey *key, const Source *target,
						 const Entry *column);

#endif /* LSHENSEMBLE_CATALOG_SEARCH_TWINS_H */
