/*
 * rows.h
 *		Getting at the present rows of an entry, in a table or in a file.
 */
#ifndef LSHENSEMBLE_CATALOG_ROWS_H
#define LSHENSEMBLE_CATALOG_ROWS_H

#include "catalog/store/lookup.h"
#include "catalog/source/table/column.h"

/* Whether it may have changed since it was sketched. */
extern Staleness entry_staleness(Catalog *catalog, const Entry *entry);

static inline Staleness
staleness_of_both(Staleness a, Staleness b)
{
	return Max(a, b);
}

/* As the column may_be_stale. */
extern void row_set_staleness(TupleTableSlot *row, int column,
							  Staleness staleness);

/* NULL if the caller can read its rows, or else a phrase on why not. */
extern const char *entry_unreadable(const Entry *entry);

/* A part of it.  A file's columns are read as their canonical texts. */
extern TableColumn entry_part(const Entry *entry, int part);

/* Its parts' values, with commas between them. */
extern char *entry_values_sql(const Entry *entry);

/*
 * A subquery, without an alias, that has the columns of some entries of one
 * source.  If `sampled` is given, a table that was sketched from a sample is
 * read from one again, and it says whether this is.
 */
extern char *entries_from_sql(const Catalog *catalog,
							  const Entry *const *entries, int count,
							  bool *sampled);

/*
 * The entry of a column or a stored key.  For another list, "(a, b)", this
 * reads the source to make a signature, if asked.  Raises an error that says
 * what to do if there is none.
 */
extern Entry *source_columns_named(Catalog *catalog, const Source *source,
								   const char *name, bool with_signature);

/* The same for a List of names. */
extern Entry *source_columns(Catalog *catalog, const Source *source,
							 List *names, bool with_signature);

#endif /* LSHENSEMBLE_CATALOG_ROWS_H */
