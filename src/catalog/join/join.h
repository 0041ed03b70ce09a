/*
 * join.h
 *		A join as it is planned: a source, and a step for each target.
 */
#ifndef LSHENSEMBLE_CATALOG_JOIN_JOIN_H
#define LSHENSEMBLE_CATALOG_JOIN_JOIN_H

#include "catalog/source/name.h"
#include "catalog/source/source.h"

/* How a row was matched.  The first three are also how far a step may go. */
typedef enum Tier
{
	TIER_EXACT,
	TIER_LOOSE,
	TIER_FUZZY,
	TIER_AMBIGUOUS,
	TIER_UNMATCHED,
	TIERS
} Tier;

#define TIER_NAMES                                                            \
	{                                                                         \
		"exact", "loose", "fuzzy", "ambiguous", "unmatched"                   \
	}

typedef enum Aggregation
{
	AGGREGATE_SUM,
	AGGREGATE_MEAN,
	AGGREGATE_MIN,
	AGGREGATE_MAX,
	AGGREGATE_COUNT,
	AGGREGATE_FIRST,
	AGGREGATE_NONE
} Aggregation;

#define AGGREGATION_NAMES                                                     \
	{                                                                         \
		"sum", "mean", "min", "max", "count", "first"                         \
	}

typedef struct JoinColumn
{
	const char *name; /* whole; in the result, unlike any other's */
	const SourceShape *shape;
	int place;			/* in that shape, or -1 for a count of rows */
	const Entry *entry; /* NULL unless it has been sketched */
	CellType cell;
	Oid written_type; /* of the cell that a scan gives unless asked for `clean`
					   */
} JoinColumn;

typedef struct JoinColumns
{
	JoinColumn *items;
	int count;
	const char *owner; /* for messages */
} JoinColumns;

/* Keeps the target's rows that have one of some values in a column. */
typedef struct RowFilter
{
	int place;
	List *values; /* of texts; an empty one stands for a blank */

	/* What has been met in the target. */
	Bitmapset *found;	 /* among the values */
	const char *example; /* of its cells */
} RowFilter;

/* A pair of columns of the key.  Either is -1 until it has been chosen. */
typedef struct KeyPair
{
	int from;		 /* among the join's columns */
	int to;			 /* among the target's */
	bool as_written; /* see column_key */
} KeyPair;

typedef struct JoinStep
{
	const Source *target;
	SourceShape *shape;
	JoinColumns offered; /* all of the target's */

	int part_count;
	KeyPair key[INDEX_MAX_KEYS];
	bool pairs_are_given; /* so the source's key has no say */
	List *wanted;		  /* places in the target; NIL for all but the key */
	List *filters;		  /* of RowFilter */
	Aggregation aggregation;
	Tier last_tier;
	bool is_inner;
	bool is_clean;

	/* The join's columns that it adds. */
	int first_column;
	int column_count;

	struct Lookup *lookup; /* once the target has been read */
} JoinStep;

typedef struct JoinPlan
{
	Catalog *catalog;
	const Source *source;
	SourceShape *shape;
	bool is_clean;		 /* the source's cells are */
	JoinColumns columns; /* the source's, and then those of each step */
	List *steps;
	int planned_steps; /* how many there will be */

	bool is_run;		  /* or else only its query is written */
	bool gives_cells;	  /* or else it only counts */
	bool lists_unmatched; /* the keys that were not matched exactly */
} JoinPlan;

static inline const ShapeColumn *
shape_column_of(const JoinColumn *column)
{
	return &column->shape->columns[column->place];
}

/* That of most of its cells.  Its type is text if any is of another kind. */
static inline ValueKind
usual_kind_of(const JoinColumn *column)
{
	return column->entry != NULL ? column->entry->facts.kind
								 : shape_column_of(column)->kind;
}

/* When it was sketched.  A sample says only that it has many. */
static inline double
source_row_count(const Source *source)
{
	const ColumnFacts *facts =
		&((const SketchedColumn *) linitial(source->columns))->entry->facts;

	return facts->is_sample ? (double) PG_INT64_MAX : facts->rows;
}

#endif /* LSHENSEMBLE_CATALOG_JOIN_JOIN_H */
