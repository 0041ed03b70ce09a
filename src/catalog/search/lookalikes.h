/*
 * lookalikes.h
 *		The tables and files that share words or values with a source, from the
 *		catalog's indexes.
 */
#ifndef LSHENSEMBLE_CATALOG_SEARCH_LOOKALIKES_H
#define LSHENSEMBLE_CATALOG_SEARCH_LOOKALIKES_H

#include "catalog/search/alignment.h"

typedef struct Lookalikes Lookalikes;

/*
 * `columns` are the source's UnionColumns.  It finds enough for the best
 * `limit` to be among them, or all for NO_LIMIT.
 */
extern Lookalikes *lookalikes_find(Catalog *catalog, const Source *source,
								   const List *columns, int32 limit);

/* The one that shares most of those that are left.  False after the last. */
extern bool lookalikes_next(Lookalikes *lookalikes, SourceId *id);

/* What one of the source's columns counts for: more if its name is rare. */
extern double lookalikes_weight(const Lookalikes *lookalikes,
								const UnionColumn *column);

/*
 * From 0 to 1: the cosine of the words in the source's headings and in those
 * of other UnionColumns.  A rare word counts for more.
 */
extern double lookalikes_headings(const Lookalikes *lookalikes,
								  const List *others);

#endif /* LSHENSEMBLE_CATALOG_SEARCH_LOOKALIKES_H */
