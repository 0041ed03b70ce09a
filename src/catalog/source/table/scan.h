/*
 * scan.h
 *		Reads a table into summaries.
 */
#ifndef LSHENSEMBLE_CATALOG_SCAN_H
#define LSHENSEMBLE_CATALOG_SCAN_H

#include "catalog/store/catalog.h"
#include "profile/role.h"

/* A column or a list of columns, and where its summary goes. */
typedef struct ScanItem
{
	const char *values_sql; /* with commas between them */
	ColumnProfile *column;
} ScanItem;

/* Summarizes the items in one scan of `from`, and returns the rows it had. */
extern int64 scan_items(const Catalog *catalog, const char *from,
						const ScanItem *items, int count,
						const SummaryPlan *plan);

/*
 * What follows FROM to read about so many of a table's rows.  NULL if the
 * table is known to have no more than those.  Locks the table against changes
 * to its definition.
 */
extern char *table_sample_sql(Oid relation, int64 rows);

/*
 * The columns and keys that the caller may read, as profile_source leaves
 * them.  `sample_rows` is 0 for all.  The caller has locked the table.
 */
extern SourceProfile *table_profile(const Catalog *catalog, Oid relation,
									int size, int64 sample_rows);

#endif /* LSHENSEMBLE_CATALOG_SCAN_H */
