/*
 * names.h
 *		Between the names that a user types and reads, and the catalog's.
 */
#ifndef LSHENSEMBLE_CLI_NAMES_H
#define LSHENSEMBLE_CLI_NAMES_H

#include "cli/options.h"

/* A source's name as it is shown, for a query with these two columns. */
#define SHOWN_NAME_SQL "concat(schema_name || '.', table_name)"

/* A database, one table, or the files at and below a path. */
typedef struct Selection
{
	const char *database; /* only if it is all of one in the store */
	const char *schemas;  /* as the input of text[] */
	const char *table;
	const char *path;
} Selection;

/* Picks a selection's rows of the catalog. */
#define SELECTED_SQL                                                                  \
	"((schema_name = ANY ($1::text[]) AND table_name = coalesce($2, table_name)) OR " \
	" (source_kind = 'file' AND starts_with(table_name || '/', rtrim($3, '/') || '/')))"
#define SELECTED(selection)                                                   \
	PARAMETERS((selection).schemas, (selection).table, (selection).path)

/* Does it name a file on this machine, or a sheet or a member of one? */
extern bool names_is_file(const char *given);

/* Does it name, or partly name, any table or path that was added? */
extern bool names_is_known(const char *given);

/* One table or file, as the extension takes it.  A file is sketched first. */
extern const char *names_source(const char *given, const Options *options);

/* Fails if the name is ambiguous or unknown. */
extern Selection names_select(const char *given);

/* Leaves out of a column's paths the folders that a user need not type. */
extern void names_shorten(PGresult *rows, int column);

/* The same, but only so that they still are paths from the current folder. */
extern void names_make_relative(PGresult *rows, int column);

#endif /* LSHENSEMBLE_CLI_NAMES_H */
