/*
 * summarize.h
 *		Reads a source into summaries, through the executor.
 */
#ifndef LSHENSEMBLE_CATALOG_SOURCE_SUMMARIZE_H
#define LSHENSEMBLE_CATALOG_SOURCE_SUMMARIZE_H

#include "catalog/source/source.h"
#include "profile/role.h"

/* A column or a list of columns, and where its summary goes. */
typedef struct ScanItem
{
	const char *values_sql; /* from side_value_sql, with commas between them */
	ColumnProfile *column;
} ScanItem;

/* Summarizes the items in one scan, and returns the rows it had. */
extern int64 scan_items(Side *side, const ScanItem *items, int count,
						const SummaryPlan *plan);

/*
 * A relation's columns and keys that the caller may read, as profile_source
 * leaves them.  `sample_rows` is 0 for all.  The caller has locked it.
 */
extern SourceProfile *relation_profile(Catalog *catalog, Oid relation,
									   int size, int64 sample_rows);

#endif /* LSHENSEMBLE_CATALOG_SOURCE_SUMMARIZE_H */
