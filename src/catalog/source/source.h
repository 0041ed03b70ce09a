/*
 * source.h
 *		A table, a file or a table in another database, behind one interface.
 */
#ifndef LSHENSEMBLE_CATALOG_SOURCE_SOURCE_H
#define LSHENSEMBLE_CATALOG_SOURCE_SOURCE_H

#include "executor/tuptable.h"
#include "lib/stringinfo.h"

#include "catalog/source/entry.h"

/* Whether the entry's source may have changed since it was sketched. */
extern Staleness entry_staleness(Catalog *catalog, const Entry *entry);

static inline Staleness
staleness_of_both(Staleness a, Staleness b)
{
	return Max(a, b);
}

/* As the column may_be_stale. */
extern void row_set_staleness(TupleTableSlot *row, int column,
							  Staleness staleness);

/* Whether the entry surely describes all the rows that are there now. */
extern bool entry_is_current(Catalog *catalog, const Entry *entry);

/* These three call their namesakes in SourceKind. */
extern const char *entry_state(Catalog *catalog, const Entry *entry);
extern const char *entry_obstacle(const Entry *entry);
extern bool entry_answers(Catalog *catalog, const Entry *entry);

/* Reads no rows.  Raises an error if the source is gone. */
extern SourceShape *source_describe(Catalog *catalog, SourceId id);
extern void shape_load_keys(SourceShape *shape);

/* The column of this name, or NULL.  `number` is where to look first. */
extern const ShapeColumn *shape_find(const SourceShape *shape,
									 const char *name, int number);

/* The column for a part of an entry.  Raises an error if it is gone. */
extern const ShapeColumn *shape_part(const SourceShape *shape,
									 const Entry *entry, int part);

/* The declared keys that lie within the entry's columns.  Loads the keys. */
extern List *shape_keys_within(SourceShape *shape, const Entry *entry);

extern const char *column_type_name(const ShapeColumn *column);

/* For SQL that is about to run.  Raises an error if it cannot be read. */
extern Side *side_open(Catalog *catalog, SourceId id, const char *alias);

/* For SQL that is only shown, or for another use of an open side's shape. */
extern Side *side_of(SourceShape *shape, const char *alias);

/* Has it read from a sample, if that is how the entry was sketched. */
extern void side_sample_as(Side *side, const Entry *entry);

/* Each notes that columns are used.  The values have commas between them. */
extern char *side_column_sql(Side *side, const ShapeColumn *column);
extern char *side_value_sql(Side *side, const ShapeColumn *column);
extern char *side_values_sql(Side *side, const Entry *entry);

/*
 * The item of FROM.  It comes last, as it has only the columns noted so far.
 */
extern char *side_from_sql(Side *side);

/* The type in which a scan gives the cells of a column. */
extern CellType shape_cell_type(const SourceShape *shape, int place,
								bool clean);

/* Starts to read the shape of an open side, in the current memory context. */
extern RowScan *shape_scan(const SourceShape *shape, const ScanNeeds *needs);

/*
 * Whether a query on both can run where they are, and only counts come back.
 */
extern bool shapes_count_together(const SourceShape *a, const SourceShape *b);

/*
 * Runs a query whose columns are all bigint and not NULL: in the side's own
 * database if it is at_home, and else here.  The query has no handler yet.
 */
extern void side_count(const Side *side, CatalogQuery *query,
					   CountHandler handler, void *state);

#endif /* LSHENSEMBLE_CATALOG_SOURCE_SOURCE_H */
