/*
 * clause.h
 *		The SQL that a person would write to join two tables.
 *
 * It uses nothing of the extension, and matches the values that signatures do.
 */
#ifndef LSHENSEMBLE_CATALOG_CLAUSE_H
#define LSHENSEMBLE_CATALOG_CLAUSE_H

#include "catalog/store/entry.h"

/* The equalities, with AND between them.  The aliases are quoted here. */
extern char *join_condition_sql(const Entry *source, const char *source_alias,
								const Entry *target, const char *target_alias);

/* What follows FROM source. */
extern char *join_clause_sql(const Entry *source, const Entry *target);

#endif /* LSHENSEMBLE_CATALOG_CLAUSE_H */
