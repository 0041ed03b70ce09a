/*
 * scope.h
 *		The sources that the graph is limited to, and the joins that they
 *		declare.
 */
#ifndef LSHENSEMBLE_CATALOG_SOURCE_SCOPE_H
#define LSHENSEMBLE_CATALOG_SOURCE_SCOPE_H

#include "catalog/source/entry.h"

/*
 * A foreign key that a source declares.  The entries have names and no more.
 */
typedef struct DeclaredJoin
{
	const Entry *source;
	const Entry *target;
	const char *name;
	bool is_enforced;  /* so every row has a match */
	bool may_validate; /* it is NOT VALID, and would hold if none lacked one */
} DeclaredJoin;

extern void scope_init(void);

/* Obeys the setting lshensemble.scope from here on.  Needs query_pin. */
extern void scope_begin(Catalog *catalog);
extern bool scope_holds(const Catalog *catalog, SourceId source);

/* A SourceId for each source in scope of which the caller may know. */
extern List *scope_sources(Catalog *catalog);

/*
 * The DeclaredJoins from those, as far as the caller may read their columns.
 */
extern List *scope_declared_joins(Catalog *catalog);

/* Whether some source in the catalog declares neither types nor keys. */
extern bool catalog_has_untyped(const Catalog *catalog);

#endif /* LSHENSEMBLE_CATALOG_SOURCE_SCOPE_H */
