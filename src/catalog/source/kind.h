/*
 * kind.h
 *		What a kind of source has to provide, and the shape that it describes.
 *
 * Only source/ includes a kind's own header.  Everything above goes through
 * source.h, and looks at what a shape says, never at whose it is.
 */
#ifndef LSHENSEMBLE_CATALOG_SOURCE_KIND_H
#define LSHENSEMBLE_CATALOG_SOURCE_KIND_H

#include "access/attnum.h"
#include "nodes/bitmapset.h"
#include "nodes/pg_list.h"

#include "catalog/source/scan.h"
#include "catalog/store/rights.h"
#include "rank/column.h"

/* A source, as the catalog's rows refer to it.  One of the two is set. */
typedef struct SourceId
{
	Oid relation;
	const char *path;
} SourceId;

/* A column as it is now. */
typedef struct ShapeColumn
{
	const char *name;
	int number;
	const char *identifier; /* its name in the FROM item, unquoted */
	const char *home_name;	/* and in the database that holds the rows */
	const char *comment;	/* after shape_load_keys; or NULL */

	/* Its value is the identifier followed by `cast`, and has this type. */
	const char *cast;
	Oid type;
	ValueKind kind; /* KIND_NONE if the type has no canonical text */
	bool is_citext;

	/* Its type as declared.  The names are set where these numbers mislead. */
	Oid declared_type;
	int32 modifier;
	const char *type_name;
	const char *base_type_name;
	bool is_enum_domain;

	/* NULL for the default.  The second is what to write after COLLATE. */
	const char *collation;
	const char *collation_sql;
	bool collates_loosely; /* it takes some different texts for equal */

	bool is_not_null;
	bool is_virtual;
	int server_version; /* of the database whose SQL has to compare it */
} ShapeColumn;

/* Columns that the source declares unique. */
typedef struct ShapeKey
{
	KeyKind kind;
	bool is_immediate; /* not deferrable, so a foreign key can use it */
	int count;
	AttrNumber attributes[INDEX_MAX_KEYS];
} ShapeKey;

typedef struct SourceShape
{
	Catalog *catalog;
	SourceId id;
	const struct SourceKind *kind;

	const char *schema; /* as answers show it; NULL if it is in none */
	const char *name;
	const char *label;		/* both, for messages */
	const char *short_name; /* without schema, folders or ending */

	/*
	 * The database that holds its rows: a foreign server, or InvalidOid for
	 * this one.  There, it goes by `home_sql`.
	 */
	Oid home;
	int server_version;
	const char *home_sql;
	bool counts_at_home; /* SQL can be sent there, for counts to come back */

	bool hides_rows; /* by a policy */

	/* Those that the caller may read, and whether it has no other. */
	bool is_whole;
	int column_count;
	ShapeColumn *columns;

	/* The rest is there after shape_load_keys. */
	bool has_keys;
	bool keys_hold; /* not if it has rows that its indexes do not cover */
	bool is_partitioned;
	char persistence;
	Oid namespace;			   /* where a new index's name has to be free */
	List *keys;				   /* of ShapeKey, each once */
	const char *type_name;	   /* in the words of information_schema */
	const char *comment;	   /* or NULL */
	List *constraint_names;	   /* as far as they are known */
	List *partition_columns;   /* their names; "" for an expression */
	const char *no_constraint; /* why it can have none, and the remedy */
} SourceShape;

/* A source as one item of FROM. */
typedef struct Side
{
	SourceShape *shape;
	const char *alias; /* not quoted */
	Bitmapset *used;   /* places in the shape's columns */
	bool at_home;	   /* the SQL will run in the source's own database */
	int64 sample_rows; /* about so many are wanted; 0 for all */

	/* side_from_sql sets these. */
	bool is_sampled;
	bool is_first_rows; /* so a sample that falls short has them all */
} Side;

/* Takes one row of a query whose columns, at most so many, are all bigint. */
#define MAX_COUNTS 16
typedef void (*CountHandler)(const int64 *counts, void *state);

/*
 * All run under query_pin, with the caller's rights.  `sketched` is the state
 * that the catalog has of the source, or NULL.  Those marked optional may be
 * NULL.
 */
typedef struct SourceKind
{
	/* Whether the rows may differ from those that were sketched. */
	Staleness (*staleness)(Catalog *catalog, SourceId id,
						   const char *sketched);

	/*
	 * A text that changes when the rows do, or how they are read.  NULL if
	 * nothing would bear witness to that.
	 */
	const char *(*state)(Catalog *catalog, SourceId id, const char *sketched);

	/* Whether a state of this form shows every change at once. */
	bool (*is_exact)(const char *state);

	/*
	 * Optional.  Why the caller cannot read its rows, as a clause; or NULL.
	 * This is cheap, and raises no error.
	 */
	const char *(*obstacle)(SourceId id, const char *sketched);

	/*
	 * Optional.  False, after one warning, if it does not answer just now.
	 * This may take as long as waiting for it.
	 */
	bool (*answers)(Catalog *catalog, SourceId id);

	/* Fills the shape from what is known, without reading rows. */
	void (*describe)(SourceShape *shape);
	void (*describe_keys)(SourceShape *shape);

	/*
	 * Optional.  Makes the columns those that reading will give.  Raises an
	 * error if it cannot be read.
	 */
	void (*prepare)(SourceShape *shape);

	/* Optional.  The places of columns that are not worth their transport. */
	Bitmapset *(*long_columns)(const SourceShape *shape);

	/* An item of FROM, with its alias, that has at least the used columns. */
	char *(*from_sql)(Side *side);

	/* See shape_cell_type and shape_scan in source.h. */
	CellType (*cell_type)(const SourceShape *shape, int place, bool clean);
	RowScan *(*scan)(const SourceShape *shape, const ScanNeeds *needs);

	/* For a shape that counts_at_home: runs a query there. */
	void (*count)(const SourceShape *shape, const char *sql,
				  CountHandler handler, void *state);
} SourceKind;

#endif /* LSHENSEMBLE_CATALOG_SOURCE_KIND_H */
