/*
 * kind.h
 *		A table or a view of this database, as a source.
 */
#ifndef LSHENSEMBLE_CATALOG_SOURCE_TABLE_KIND_H
#define LSHENSEMBLE_CATALOG_SOURCE_TABLE_KIND_H

#include "catalog/source/kind.h"

extern const SourceKind table_source;

/* The rest is for foreign tables, which are relations too. */

/* Adds a key to a list, or makes its twin there the surer of the two. */
extern List *keys_add(List *keys, ShapeKey *key);

/* Sets type_name, and no_constraint unless a constraint is possible. */
extern void relation_note_kind(SourceShape *shape, char relkind,
							   bool has_foreign_partition);

/* `rows` follows FROM, and is the relation's name or a sample of it. */
extern char *relation_from_sql(const Side *side, const char *rows);

extern void relation_load_comments(SourceShape *shape);

#endif /* LSHENSEMBLE_CATALOG_SOURCE_TABLE_KIND_H */
