/*
 * queries.h
 *		SQL on an edge's rows, which uses nothing of the extension.
 */
#ifndef LSHENSEMBLE_CATALOG_EXPORT_QUERIES_H
#define LSHENSEMBLE_CATALOG_EXPORT_QUERIES_H

#include "catalog/export/schema.h"
#include "catalog/match/equality.h"

/* With the columns of a key, so many still fit in the list of a FROM item. */
#define MAX_SHOWN_COLUMNS 1500

/*
 * For SQL that is shown.  With `at_home`, a table of a database that was added
 * has the name that it has there.
 */
extern Side *table_side(const SchemaTable *table, const char *alias,
						bool at_home);

/*
 * A condition that the source's column is no placeholder.  NULL if the edge
 * has no need of one.
 */
extern const char *edge_no_placeholder_sql(const SchemaEdge *edge,
										   Operand value);

/* A SELECT of the rows that orphan_rows counts. */
extern char *edge_orphans_sql(const SchemaEdge *edge);

/* Quoted, with commas between them. */
extern char *entry_names_sql(const Entry *entry);

/* Each line of the text as a comment, without a last newline. */
extern char *comment_sql(const char *text);

#endif /* LSHENSEMBLE_CATALOG_EXPORT_QUERIES_H */
