/*
 * writer.h
 *		Stores the columns of a table or a file in a catalog.
 *
 * The caller has locked the catalog: see run.h.
 */
#ifndef LSHENSEMBLE_CATALOG_STORE_WRITER_H
#define LSHENSEMBLE_CATALOG_STORE_WRITER_H

#include "catalog/store/catalog.h"
#include "profile/role.h"

/* What is stored of a source besides its columns.  Any may be NULL. */
typedef struct SourceNotes
{
	const char *state;		  /* changes when the source does */
	const char *sketched_for; /* whose view of the rows this was */

	/*
	 * These are for a source without columns, which gets one row.  `skipped`
	 * may quote its content.  `cause` never does, so it can be passed on: it
	 * is a constant, or the format string of the error.
	 */
	const char *skipped;
	const char *cause;
	Jsonb *details;
} SourceNotes;

/*
 * Replaces the source's rows.  profile_source must have seen it.  Raises a
 * serialization failure if the transaction cannot see them all.
 */
extern void catalog_replace(const Catalog *catalog,
							const SourceProfile *source,
							const SourceNotes *notes);

/* Adds rows and removes none. */
extern void catalog_append(const Catalog *catalog, const SourceProfile *source,
						   const SourceNotes *notes);

/* Removes the rows of a table, or if that is InvalidOid, of the named file. */
extern void catalog_forget(const Catalog *catalog, Oid relation,
						   const char *name);

/* The condition for a source's rows.  Adds its one argument to the query. */
extern const char *catalog_source_condition(const Catalog *catalog,
											CatalogQuery *query, Oid relation,
											const char *name);

/* The word for a kind of relation; NULL if it has no rows to sketch. */
extern const char *source_kind_name(char relkind);

#endif /* LSHENSEMBLE_CATALOG_STORE_WRITER_H */
