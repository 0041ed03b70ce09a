/*
 * schema.h
 *		The one model of a schema: its tables, and the edges between them.
 */
#ifndef LSHENSEMBLE_CATALOG_KEYS_SCHEMA_H
#define LSHENSEMBLE_CATALOG_KEYS_SCHEMA_H

#include "utils/hsearch.h"

#include "catalog/store/decision.h"
#include "catalog/store/lookup.h"
#include "catalog/source/table/remote.h"

/* For the functions that have no min_score. */
#define SCHEMA_MIN_SCORE 0.5

#define NOT_COUNTED (-1)

typedef struct SchemaColumn
{
	AttrNumber attribute;
	const char *name;
	const char *type;
	bool is_nullable;
	bool is_primary;  /* or a part of the primary key */
	bool refers;	  /* along one of the model's edges */
	bool is_referred; /* the same */
} SchemaColumn;

typedef struct SchemaTable
{
	Oid relation; /* first, as the key of a hash table */
	int place;	  /* in the model's list */
	const char *schema;
	const char *name;
	const char *sql_name; /* quoted and qualified */
	bool is_readable;	  /* every column of it */
	bool is_shown;		  /* it has an edge, or was asked for */

	/* Of a foreign table, these describe the table that it stands for. */
	char kind;
	char persistence;
	List *keys; /* of TableKey */
	const RemoteTable *remote;
	Oid server; /* InvalidOid for this database */

	/*
	 * The SchemaColumns that the caller may read, after schema_load_columns.
	 */
	List *columns;
} SchemaTable;

/* A unique index that foreign keys would need. */
typedef struct NewKey
{
	const Entry *columns;
	const char *name;
	const char *sql;	  /* NULL if there is an obstacle */
	const char *obstacle; /* as foreign_key_obstacle gives one */
} NewKey;

typedef struct SchemaEdge
{
	SchemaTable *from;
	SchemaTable *to;
	const Entry *source; /* both have names and no more */
	const Entry *target;

	JoinStatus status;
	Oid constraint; /* if it is declared */
	double score;
	const char *reason;
	bool source_is_unique;
	bool target_is_unique;
	bool is_optional; /* some rows have NULL */

	/* Of the whole table, or else NOT_COUNTED. */
	int64 source_rows;
	int64 orphan_rows;
	int64 placeholder_rows;

	/* After schema_plan_constraints.  Either may be NULL. */
	const NewKey *new_key;
	const char *constraint_sql; /* a statement, or a comment on why not */
} SchemaEdge;

typedef struct SchemaModel
{
	Catalog *catalog;
	HTAB *by_relation;
	List *tables;	  /* by name */
	List *edges;	  /* best first */
	bool has_schemas; /* more than one */
} SchemaModel;

/* All that the caller may know.  Needs query_pin. */
extern SchemaModel *schema_load(Catalog *catalog, double min_score,
								bool verify);

/* The table that a caller means.  Raises an error that says what to do. */
extern Oid schema_relation_named(Catalog *catalog, SourceName name);
extern SchemaTable *schema_table(const SchemaModel *model, Oid relation);

/* Keeps what is within so many edges of some tables. */
extern void schema_narrow(SchemaModel *model, const List *relations,
						  int distance);

extern void schema_load_columns(SchemaModel *model);

/* The table's key on just these columns, in any order; or NULL. */
extern const TableKey *schema_key_on(const SchemaTable *table,
									 const Entry *columns);

/* Such as "many-to-one". */
extern const char *edge_cardinality(const SchemaEdge *edge);

/* Unquoted, and with its schema if there are several. */
extern const char *schema_table_label(const SchemaModel *model,
									  const SchemaTable *table);

#endif /* LSHENSEMBLE_CATALOG_KEYS_SCHEMA_H */
