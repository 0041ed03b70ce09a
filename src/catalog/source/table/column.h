/*
 * column.h
 *		A table's columns and keys, as the system catalogs have them now.
 */
#ifndef LSHENSEMBLE_CATALOG_COLUMN_H
#define LSHENSEMBLE_CATALOG_COLUMN_H

#include "access/attnum.h"
#include "nodes/pg_list.h"

#include "rank/column.h"

typedef struct TableColumn
{
	const char *name;
	const char *value_sql; /* quoted, and cast if it has to be */
	Oid declared_type;
	int32 modifier;
	Oid type; /* of value_sql, and beneath any domain */
	Oid collation;
	ValueKind kind;
} TableColumn;

typedef struct TableKey
{
	KeyKind kind;
	bool is_immediate; /* not deferrable, so a foreign key can use it */
	int count;
	AttrNumber attributes[INDEX_MAX_KEYS];
} TableKey;

extern TableColumn column_of_type(const char *name, Oid type, int32 modifier,
								  Oid collation);

/* Whether its collation takes some different texts for equal. */
extern bool column_collates_loosely(const TableColumn *column);

/* Raises an error if the column is gone. */
extern TableColumn table_column(Oid relation, AttrNumber attribute);

/*
 * The lists of columns that the table's indexes keep unique, as TableKeys,
 * each once.  A foreign table has those of its remote one.  It takes no lock.
 */
extern List *table_keys(Oid relation);

/* Whether some columns include all of the key's. */
extern bool table_key_lies_in(const TableKey *key,
							  const AttrNumber *attributes, int count);

/* An index does not cover the rows that its table inherits. */
extern bool table_keys_hold(Oid relation);

#endif /* LSHENSEMBLE_CATALOG_COLUMN_H */
