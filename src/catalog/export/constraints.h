/*
 * constraints.h
 *		The statements that make an edge a foreign key.
 */
#ifndef LSHENSEMBLE_CATALOG_EXPORT_CONSTRAINTS_H
#define LSHENSEMBLE_CATALOG_EXPORT_CONSTRAINTS_H

#include "catalog/export/schema.h"

/* Sets each edge's new_key and constraint_sql.  It may read the targets. */
extern void schema_plan_constraints(SchemaModel *model);

/* Both together, or NULL if there is nothing to do. */
extern const char *edge_add_constraint(const SchemaEdge *edge);

/* FOREIGN KEY (...) REFERENCES ... */
extern char *edge_definition_sql(const SchemaEdge *edge);

#endif /* LSHENSEMBLE_CATALOG_EXPORT_CONSTRAINTS_H */
