/*
 * writers.h
 *		A writer for each format of export_joins.
 *
 * Each takes a model that has been described, and runs under query_pin.
 */
#ifndef LSHENSEMBLE_CATALOG_EXPORT_WRITERS_H
#define LSHENSEMBLE_CATALOG_EXPORT_WRITERS_H

#include "lib/stringinfo.h"

#include "catalog/export/schema.h"

/* These two also plan the constraints. */
extern void schema_write_sql(SchemaModel *model, StringInfo out);
extern void schema_write_json(SchemaModel *model, StringInfo out);

extern void schema_write_dbml(SchemaModel *model, StringInfo out);
extern void schema_write_dbt(SchemaModel *model, StringInfo out);
extern void schema_write_dot(SchemaModel *model, StringInfo out);
extern void schema_write_mermaid(SchemaModel *model, StringInfo out);

/* A diagram has only the columns that explain its edges. */
static inline bool
column_is_drawn(const SchemaTable *table, int place)
{
	return table->marks[place] != 0;
}

static inline bool
column_is_nullable(const SchemaTable *table, int place)
{
	return !table->shape->columns[place].is_not_null &&
		   !(table->marks[place] & MARK_PRIMARY);
}

/* Such as "suggested 0.93, 6 orphans".  It has no name in it. */
static inline const char *
edge_summary(const SchemaEdge *edge)
{
	StringInfo text = makeStringInfo();

	appendStringInfoString(text, join_status_name(edge->status));
	if (edge->status == JOIN_SUGGESTED)
		appendStringInfo(text, " %.2f", edge->score);
	if (edge->orphan_rows > 0)
		appendStringInfo(text, ", " INT64_FORMAT " orphan%s",
						 edge->orphan_rows, edge->orphan_rows > 1 ? "s" : "");
	if (edge->placeholder_rows > 0)
		appendStringInfo(text, ", " INT64_FORMAT " placeholder%s",
						 edge->placeholder_rows,
						 edge->placeholder_rows > 1 ? "s" : "");
	if (edge->orphan_rows == NOT_COUNTED)
		appendStringInfoString(text, ", not verified");
	return text->data;
}

#endif /* LSHENSEMBLE_CATALOG_EXPORT_WRITERS_H */
