/*
 * targets.h
 *		The tables and files that may hold a key, from the catalog's indexes.
 */
#ifndef LSHENSEMBLE_CATALOG_SEARCH_TARGETS_H
#define LSHENSEMBLE_CATALOG_SEARCH_TARGETS_H

#include "catalog/match/hits.h"
#include "catalog/search/settle.h"

typedef struct Targets Targets;

/* The part of the key that the fewest columns are likely to hold. */
extern const KeyPart *rarest_part(const SourceKey *key);

/* Visits the columns that hold a share of a part's values, in either form. */
extern void part_hits_find(const SourceKey *key, const KeyPart *part,
						   double share, HitHandler handler, void *state);

/*
 * The other sources that have a column for the key's rarest part.  They stay
 * in the current memory context.
 */
extern Targets *targets_begin(const SourceKey *key, const TableSearch *search);

/*
 * None that is yet to come matches more than this share of the source's rows.
 * Negative after the last.
 */
extern double targets_bound(const Targets *targets);

/*
 * The one with that bound, in the current memory context.  NULL if this step
 * has only lowered the bound.
 */
extern const Source *targets_next(Targets *targets);

#endif /* LSHENSEMBLE_CATALOG_SEARCH_TARGETS_H */
