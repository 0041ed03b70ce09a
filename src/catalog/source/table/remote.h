/*
 * remote.h
 *		What is known of the table that a foreign table stands for.
 */
#ifndef LSHENSEMBLE_CATALOG_REMOTE_H
#define LSHENSEMBLE_CATALOG_REMOTE_H

#include "catalog/source/table/column.h"

typedef struct RemoteForeignKey
{
	Oid constraint; /* has its name, and is valid if it is */
	bool is_plain;	/* enforced, and MATCH SIMPLE */
	int count;
	AttrNumber attributes[INDEX_MAX_KEYS];
	Oid target; /* a foreign table */
	AttrNumber target_attributes[INDEX_MAX_KEYS];
} RemoteForeignKey;

typedef struct RemoteTable
{
	char kind; /* as in pg_class */
	char persistence;
	bool has_children;
	int server_version;

	List *keys;			/* of TableKey */
	List *foreign_keys; /* of RemoteForeignKey */

	/* The columns that have another type there, and those types' names. */
	List *retyped_columns;
	List *types;
} RemoteTable;

/*
 * What lshensemble_import_keys has recorded, or else an ordinary table without
 * keys.  NULL unless this is a foreign table.  It takes no lock.
 */
extern RemoteTable *remote_table(Oid relation);

/* The column's type there, if that is not its type here; or NULL. */
extern const char *remote_type(const RemoteTable *table, const char *column);

#endif /* LSHENSEMBLE_CATALOG_REMOTE_H */
