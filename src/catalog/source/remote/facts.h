/*
 * facts.h
 *		What is known of the table that a foreign table stands for.
 */
#ifndef LSHENSEMBLE_CATALOG_SOURCE_REMOTE_FACTS_H
#define LSHENSEMBLE_CATALOG_SOURCE_REMOTE_FACTS_H

#include "utils/jsonb.h"

/*
 * As lshensemble_describe gave it, or NULL if nothing was recorded.  The
 * table's owner can make it say anything, so no part of it may become SQL.
 */
extern Jsonb *remote_facts(Oid relation);

/* Whether it is a foreign table of ours, which add_database makes. */
extern bool remote_is_mirror(Oid relation);

/*
 * The names that a foreign table and its column have there.  The first is
 * quoted.
 */
extern char *remote_table_sql(Oid relation);
extern const char *remote_column_name(Oid relation, AttrNumber attribute);

#endif /* LSHENSEMBLE_CATALOG_SOURCE_REMOTE_FACTS_H */
