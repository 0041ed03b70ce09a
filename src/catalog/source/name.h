/*
 * name.h
 *		From the names that a caller gives to entries of the catalog.
 */
#ifndef LSHENSEMBLE_CATALOG_SOURCE_NAME_H
#define LSHENSEMBLE_CATALOG_SOURCE_NAME_H

#include "fmgr.h"
#include "nodes/pg_list.h"

#include "catalog/source/entry.h"

/* A table or a file as the caller names it. */
typedef struct SourceName
{
	const char *text; /* NULL if it was given as a regclass */
	Oid relation;	  /* what the text means to SQL, if anything */
} SourceName;

typedef struct SketchedColumn
{
	Entry *entry;
	EntryStatus status; /* not ENTRY_GONE */
} SketchedColumn;

typedef struct Source
{
	SourceId id;
	const char *name;	 /* for messages; in full */
	const char *skipped; /* why its last sketching failed, or NULL */
	List *columns;		 /* of SketchedColumn, keys too, in their order */
} Source;

/*
 * Reads an argument that is a text or a regclass, which may be NULL.  It uses
 * the caller's search_path, so it comes before query_pin.
 */
extern SourceName source_name_argument(FunctionCallInfo fcinfo, int argument);
extern SourceName source_name(const char *text);

/*
 * Raises an error that says what to do, unless the source is in the catalog.
 */
extern Source *source_find(Catalog *catalog, SourceName name);

/* Raises an error that says why, if its sketching gave no column. */
extern void source_require_columns(const Source *source);

/* As source_find, for a file.  The end of its path will do. */
extern const char *file_full_name(Catalog *catalog, const char *given);

/* NULL if it is not in the catalog, or is a table that was dropped. */
extern Source *source_load(Catalog *catalog, SourceId id);

/* Like source_find, but a database, a schema or a folder will do too. */
extern Selection *selection_find(const Catalog *catalog, SourceName name);

/* The column or stored key of this name, or NULL. */
extern const SketchedColumn *source_column(const Source *source,
										   const char *name);

/* The same, but raises an error unless it is there and usable. */
extern Entry *source_entry(const Catalog *catalog, const Source *source,
						   const char *name);

/* For ereport: a detail that lists the columns. */
extern int source_columns_detail(const Source *source);

/* The names in "(a, b)"; NIL if it is not such a list. */
extern List *parse_column_list(const char *text);

#endif /* LSHENSEMBLE_CATALOG_SOURCE_NAME_H */
