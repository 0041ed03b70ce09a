/*
 * queries.h
 *		SQL on an edge's rows, which uses nothing of the extension.
 */
#ifndef LSHENSEMBLE_CATALOG_KEYS_QUERIES_H
#define LSHENSEMBLE_CATALOG_KEYS_QUERIES_H

#include "catalog/keys/schema.h"

/*
 * Whether a part's types differ on a foreign server in a way that is hidden.
 */
extern bool edge_part_is_retyped(const SchemaEdge *edge, int part);

/* The equalities, with AND between them.  The aliases are quoted here. */
extern char *edge_condition_sql(const SchemaEdge *edge, const char *from_alias,
								const char *to_alias);

/*
 * A condition that the source's column, written as `value`, is no placeholder.
 * NULL if the edge has no need of one.
 */
extern char *edge_no_placeholder_sql(const SchemaEdge *edge,
									 const char *value);

/* A SELECT of the rows that orphan_rows counts. */
extern char *edge_orphans_sql(const SchemaEdge *edge);

/* Quoted, with commas between them. */
extern char *entry_names_sql(const Entry *entry);

/* Each line of the text as a comment, without a last newline. */
extern char *comment_sql(const char *text);

#endif /* LSHENSEMBLE_CATALOG_KEYS_QUERIES_H */
