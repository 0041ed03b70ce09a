/*
 * obstacles.h
 *		Why PostgreSQL would refuse a foreign key, or not do what it says.
 *
 * An obstacle is two sentences: the cause, and what would remove it.  Each
 * function returns NULL if there is none.
 */
#ifndef LSHENSEMBLE_CATALOG_EXPORT_OBSTACLES_H
#define LSHENSEMBLE_CATALOG_EXPORT_OBSTACLES_H

#include "catalog/export/schema.h"

/* Beneath any domains, in the database that has them. */
extern bool columns_share_type(const ShapeColumn *a, const ShapeColumn *b);

/* Apart from the unique key, and from the rows. */
extern const char *foreign_key_obstacle(const SchemaEdge *edge);

/* To adding it as NOT VALID. */
extern const char *not_valid_obstacle(const SchemaEdge *edge);

/* To a unique index on the edge's target.  This reads the table. */
extern const char *unique_key_obstacle(const SchemaEdge *edge);

/* Whether the rows have been shown to pass the constraint's own check. */
extern bool edge_would_validate(const SchemaEdge *edge);

#endif /* LSHENSEMBLE_CATALOG_EXPORT_OBSTACLES_H */
