/*
 * side.h
 *		A table or a file as one side of a join, with its columns' own types.
 */
#ifndef LSHENSEMBLE_CATALOG_JOINABLE_SIDE_H
#define LSHENSEMBLE_CATALOG_JOINABLE_SIDE_H

#include "nodes/bitmapset.h"

#include "catalog/search/clause.h"
#include "catalog/store/lookup.h"

typedef struct Side
{
	const Catalog *catalog;
	const Source *source;
	const char *alias;
	struct StoredFile *file; /* NULL for a table */

	/* The places, from 0, of the file's columns that were asked for. */
	Bitmapset *used;
} Side;

/* Raises an error if it is a file that cannot be read again. */
extern Side *side_open(Catalog *catalog, const Source *source,
					   const char *alias);

/* Columns are numbered from 1 up to this, as they are now. */
extern int side_width(const Side *side);

/* False if it is dropped, or the caller may not read it. */
extern bool side_has(const Side *side, int number);

/* The present number of a sketched column, or 0 if a changed file lacks it. */
extern int side_number(const Side *side, const Entry *column);

/* Both note the column for side_from_sql.  The second raises an error if it is
 * gone. */
extern JoinOperand side_operand(Side *side, int number);
extern JoinOperand side_operand_of(Side *side, const Entry *column);

/* An item of FROM, with its alias, that has the columns noted so far. */
extern char *side_from_sql(const Side *side);

/*
 * The same, and in `order` what ORDER BY takes to keep a file's rows in their
 * order, or NULL.
 */
extern char *side_ordered_from_sql(const Side *side, const char **order);

#endif /* LSHENSEMBLE_CATALOG_JOINABLE_SIDE_H */
