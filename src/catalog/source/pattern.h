/*
 * pattern.h
 *		Columns named by a pattern, such as *.created_by.
 */
#ifndef LSHENSEMBLE_CATALOG_SOURCE_PATTERN_H
#define LSHENSEMBLE_CATALOG_SOURCE_PATTERN_H

#include "catalog/source/name.h"

/*
 * In both, * stands for any characters.  `source` is tried on a table's name,
 * with and without its schema, and on the end of a file's path.
 */
typedef struct ColumnPattern
{
	const char *source;
	const char *column;
} ColumnPattern;

/* False if the names have no *, or are just those of a column that has one. */
extern bool pattern_given(const Catalog *catalog, SourceName source,
						  const char *column, ColumnPattern *pattern);

/*
 * A pattern covers only columns other than `target` that are in its database
 * or, if that is a file's, in files.
 */
extern bool pattern_covers(const ColumnPattern *pattern, const Entry *target,
						   const Entry *column);

/* Those in the catalog, as entries that have names and no more. */
extern List *pattern_columns(Catalog *catalog, const ColumnPattern *pattern,
							 const Entry *target);

#endif /* LSHENSEMBLE_CATALOG_SOURCE_PATTERN_H */
