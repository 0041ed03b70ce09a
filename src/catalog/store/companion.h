/*
 * companion.h
 *		The tables that stand beside a catalog, and are named after it.
 *
 * They are tables of their own so that they outlast it: sketches can be made
 * again, but a person's decisions and options cannot.
 */
#ifndef LSHENSEMBLE_CATALOG_STORE_COMPANION_H
#define LSHENSEMBLE_CATALOG_STORE_COMPANION_H

#include "catalog/store/catalog.h"

typedef enum Companion
{
	COMPANION_DECISIONS, /* see match/decision.c */
	COMPANION_PATHS,	 /* see source/file/paths.c */
	COMPANION_COUNTS,	 /* see match/kept.c */
	COMPANION_SEEN		 /* see export/seen.c */
} Companion;

/*
 * InvalidOid if there is none.  A table of its name that is not it gets a
 * message of this level.
 */
extern Oid companion_find(const Catalog *catalog, Companion companion,
						  int level);

/* Creates it if need be.  Needs query_pin. */
extern Oid companion_open(const Catalog *catalog, Companion companion);

#endif /* LSHENSEMBLE_CATALOG_STORE_COMPANION_H */
