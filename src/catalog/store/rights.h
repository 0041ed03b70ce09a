/*
 * rights.h
 *		What the caller may be told of a table, and what it is like now.
 *
 * None of this locks the table or waits for it.
 */
#ifndef LSHENSEMBLE_CATALOG_STORE_RIGHTS_H
#define LSHENSEMBLE_CATALOG_STORE_RIGHTS_H

#include "access/attnum.h"

#include "catalog/store/catalog.h"

/* SQL's truth values, in an order that makes OR their maximum. */
typedef enum Staleness
{
	STALE_NO,
	STALE_UNKNOWN,
	STALE_MAYBE
} Staleness;

typedef struct TableView
{
	Oid relation;
	bool is_visible;  /* it exists, in a schema that the caller may use */
	bool is_readable; /* every column of it */
	NameData schema;
	NameData name; /* empty if the table is gone */

	/* If its rows depend on who asks, what decides them for the caller. */
	const char *viewpoint;

	bool has_state;
	const char *state;
} TableView;

/* Good until the next call of either function. */
extern const TableView *table_view(Catalog *catalog, Oid relation);
extern const char *table_state(Catalog *catalog, Oid relation);

/* For a caller that outlasts a transaction. */
extern void table_views_forget(Catalog *catalog);

/* Both are false of what is gone. */
extern bool may_read_column(Oid relation, AttrNumber attribute);
extern bool may_read_some_column(Oid relation);

#endif /* LSHENSEMBLE_CATALOG_STORE_RIGHTS_H */
