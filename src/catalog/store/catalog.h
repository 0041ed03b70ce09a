/*
 * catalog.h
 *		Finding, checking and creating a column catalog.
 */
#ifndef LSHENSEMBLE_CATALOG_STORE_CATALOG_H
#define LSHENSEMBLE_CATALOG_STORE_CATALOG_H

#include "catalog/store/fields.h"
#include "catalog/store/query.h"

typedef struct Catalog
{
	Oid relation;
	Oid owner;
	Oid namespace;
	const char *name;	   /* quoted and qualified, for SQL and messages */
	const char *extension; /* its schema, quoted */
	Oid extension_schema;
	Oid types[CAT_FIELDS];

	/*
	 * What one call has learnt.  Each is NULL until its own file needs it.
	 */
	struct TableCache *tables;
	struct Decisions *decisions;
	struct KeptCounts *counts;
	const struct Selection *scope;
} Catalog;

/*
 * Both look the name up on the caller's search_path, so they come before
 * query_pin.  The second creates the catalog if need be, and is followed by
 * catalog_lock.
 */
extern Catalog *catalog_find(const char *name);
extern Catalog *catalog_open(const char *name);

/*
 * Keeps other writers out until the transaction ends, checks that the caller
 * may write, and migrates a catalog of an older layout.  Needs query_pin.
 */
extern void catalog_lock(Catalog *catalog);

/* Builds the missing indexes of searches, if it can now.  Needs the lock. */
extern void catalog_index(const Catalog *catalog);

extern Oid extension_schema(void);

extern const char *catalog_field_name(CatalogField field);

/* Raises an error unless the caller has the rights of a table's owner. */
extern void catalog_check_owner(const char *name, Oid owner);

/* Makes other sessions wait before they create a table of this name. */
extern void catalog_lock_name(Oid namespace, const char *name);

/* A table's name, quoted and qualified.  Raises an error if it is gone. */
extern char *qualified_table_name(Oid relation);

#endif /* LSHENSEMBLE_CATALOG_STORE_CATALOG_H */
