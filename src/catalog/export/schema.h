/*
 * schema.h
 *		The one model of a schema: its sources, and the edges between them.
 */
#ifndef LSHENSEMBLE_CATALOG_EXPORT_SCHEMA_H
#define LSHENSEMBLE_CATALOG_EXPORT_SCHEMA_H

#include "utils/hsearch.h"

#include "catalog/match/decision.h"

#include "catalog/source/name.h"
#include "catalog/source/source.h"

/*
 * The setting lshensemble.min_score, for functions that have no such argument.
 */
extern double schema_min_score;

extern void schema_init(void);

#define NOT_COUNTED (-1)

/* What a column is to the model. */
typedef enum ColumnMark
{
	MARK_PRIMARY = 1 << 0, /* or a part of the primary key */
	MARK_REFERS = 1 << 1,  /* along one of the model's edges */
	MARK_REFERRED = 1 << 2
} ColumnMark;

typedef struct SchemaTable
{
	uint64 identity; /* first, as the key of a hash table */
	SourceId id;
	SourceShape *shape; /* with its keys; NULL until schema_describe */
	int place;			/* in the model's list */
	bool is_shown;		/* it has an edge, or was asked for */

	/* These are there after schema_describe too. */
	const char
		*title; /* unquoted, and only as long as tells it from the rest */
	bool has_namesake; /* another has the same short name */
	uint8 *marks;	   /* for each of the shape's columns */
	List *edges;	   /* that start at it */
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
	const DeclaredJoin *declared; /* or NULL */
	bool is_assumed;			  /* see SchemaUse */
	double score;
	const char *reason;

	bool source_is_unique;
	bool target_is_unique;
	bool is_optional;		/* some rows have NULL */
	bool has_sketched_rows; /* which show that */
	bool is_read;
	bool is_believed; /* a validated constraint stands in for the count */

	/* Of the whole table, or else NOT_COUNTED. */
	int64 source_rows;
	int64 orphan_rows;
	int64 placeholder_rows;

	/* After schema_plan_constraints.  Each may be NULL. */
	const NewKey *new_key;
	const char *constraint_sql; /* a statement, or a comment on why not */
	const char *named_sql;		/* the statement with a name, if it adds one */
} SchemaEdge;

typedef struct SchemaModel
{
	Catalog *catalog;
	HTAB *by_identity;
	List *tables;
	List *edges;
} SchemaModel;

/*
 * Says which edges of a model an answer uses, as a List.  Until those have
 * been verified, the model assumes the best of them and of their rivals.  It
 * may be called several times, and the last answer has no assumed edge.
 */
typedef List *(*SchemaUse)(SchemaModel *model, void *state);

typedef enum SchemaDepth
{
	SCHEMA_ESTIMATED,
	SCHEMA_VERIFIED,
	SCHEMA_RECOUNTED /* also what a validated constraint declares */
} SchemaDepth;

/*
 * The edges that the caller may know, and the tables that they join.  Without
 * `use`, `depth` holds for every edge.  Needs query_pin.
 */
extern SchemaModel *schema_load(Catalog *catalog, double min_score,
								SchemaDepth depth, SchemaUse use, void *state);

/* Adds the source to the model, if no edge has. */
extern SchemaTable *schema_table(SchemaModel *model, SourceId id);

/* The source that a caller means.  Raises an error that says what to do. */
extern SourceId schema_source_named(Catalog *catalog, SourceName name);

/*
 * Describes the model's tables, and sorts them by name and the edges best
 * first.  It is the last step before the model is written.
 */
extern void schema_describe(SchemaModel *model);

/* The table's key on just these columns, in any order; or NULL. */
extern const ShapeKey *schema_key_on(const SchemaTable *table,
									 const Entry *columns);

/* A title leaves out the schema, or the folder, that all share. */
typedef struct TitleRule
{
	const char *schema;
	bool has_schemas;
	const char *path;
	int folder_bytes;
} TitleRule;

/* The first is called for each source, and then the second. */
extern void title_note(TitleRule *rule, const char *schema, const char *name);
extern const char *title_for(const TitleRule *rule, const char *schema,
							 const char *name);

/* Whether it is the elements of arrays that refer. */
extern bool edge_is_of_array(const SchemaEdge *edge);

/* Such as "many-to-one". */
extern const char *edge_cardinality(const SchemaEdge *edge);

#endif /* LSHENSEMBLE_CATALOG_EXPORT_SCHEMA_H */
