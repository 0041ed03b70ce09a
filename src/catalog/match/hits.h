/*
 * hits.h
 *		The entries that may hold a source's values, from the catalog's
 *		indexes.
 */
#ifndef LSHENSEMBLE_CATALOG_MATCH_HITS_H
#define LSHENSEMBLE_CATALOG_MATCH_HITS_H

#include "catalog/match/estimate.h"

/*
 * Called in a memory context that is then reset, for each entry that the
 * caller may use.  It may come to see some that fall short of the threshold.
 */
typedef void (*HitHandler)(const Entry *target, void *state);

/* `field` is CAT_SIGNATURE or CAT_LOOSE_SIGNATURE. */
extern void hits_find(Catalog *catalog, CatalogField field,
					  const Seeker *seeker, double threshold,
					  HitHandler handler, void *state);

/*
 * The columns of the source's kind whose signatures see a smaller share of all
 * values than `window`, and so may not meet the source's: a key of millions,
 * against a handful.  Only a few hundred are looked at, those that see least.
 */
extern void hits_find_unseen(Catalog *catalog, CatalogField field,
							 ValueKind own, double window, HitHandler handler,
							 void *state);

/* The columns of fewer than so many values that the seeker holds in full. */
extern void hits_find_within(Catalog *catalog, const Seeker *seeker,
							 int values, HitHandler handler, void *state);

/* A few of the columns whose names have this stem. */
extern void hits_find_named(Catalog *catalog, const char *stem,
							HitHandler handler, void *state);

/*
 * With fewer of a source's values expected in its window, a target is unseen.
 */
#define MIN_VALUES_SEEN 5

/* Whether kinds and ranges allow the source's values to lie in the target. */
extern bool may_lie_within(const ColumnFacts *source,
						   const ColumnFacts *target);

/* The entry of this id, or NULL if the caller cannot use it. */
extern Entry *entry_by_id(Catalog *catalog, int64 id);

#endif /* LSHENSEMBLE_CATALOG_MATCH_HITS_H */
