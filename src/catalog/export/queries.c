/*
 * queries.c
 *		SQL on an edge's rows, which uses nothing of the extension.
 */
#include "postgres.h"

#include "lib/stringinfo.h"
#include "utils/builtins.h"

#include "catalog/export/queries.h"

Side *
table_side(const SchemaTable *table, const char *alias, bool at_home)
{
	Side *side = side_of(table->shape, alias);

	side->at_home = at_home && table->shape->counts_at_home;
	return side;
}

const char *
edge_no_placeholder_sql(const SchemaEdge *edge, Operand value)
{
	return edge->source->part_count == 1 && edge->placeholder_rows != 0
			   ? placeholder_sql(value, true)
			   : NULL;
}

/* A row comes once for each of its elements that is an orphan. */
static char *
element_orphans_sql(const SchemaEdge *edge, Side *from, Side *to)
{
	Operand array = operand_of_part(from, edge->source, 0);
	Operand element = operand_of_element(array, "e.element");
	const char *no_placeholder = edge_no_placeholder_sql(edge, element);
	const char *condition =
		equality_sql(from->shape->catalog, element,
					 operand_of_part(to, edge->target, 0), FORM_EXACT);

	return psprintf(
		"SELECT %s, e.element FROM %s, unnest(%s) AS e (element) WHERE e.element IS NOT NULL AND %s%sNOT EXISTS (SELECT FROM %s WHERE %s)",
		from->shape->is_whole ? "s.*" : array.sql, side_from_sql(from),
		array.sql, no_placeholder != NULL ? no_placeholder : "",
		no_placeholder != NULL ? " AND " : "", side_from_sql(to), condition);
}

char *
edge_orphans_sql(const SchemaEdge *edge)
{
	bool at_home = shapes_count_together(edge->from->shape, edge->to->shape);
	Side *from = table_side(edge->from, "s", at_home);
	Side *to = table_side(edge->to, "t", at_home);
	const char *condition =
		condition_sql(from, edge->source, to, edge->target);
	const char *no_placeholder =
		edge_no_placeholder_sql(edge, operand_of_part(from, edge->source, 0));
	StringInfo sql = makeStringInfo();

	from->used = bms_add_range(
		from->used, 0, Min(from->shape->column_count, MAX_SHOWN_COLUMNS) - 1);
	if (edge_is_of_array(edge))
		return element_orphans_sql(edge, from, to);
	appendStringInfo(sql, "SELECT %s FROM %s WHERE ",
					 from->shape->is_whole ? "*"
										   : entry_names_sql(edge->source),
					 side_from_sql(from));
	for (int i = 0; i < edge->source->part_count; i++)
		appendStringInfo(
			sql, "%s IS NOT NULL AND ",
			side_column_sql(from, shape_part(from->shape, edge->source, i)));
	if (edge->source->type_column != NULL)
		appendStringInfo(sql, "%s AND ", side_types_sql(from, edge->source));
	if (no_placeholder != NULL)
		appendStringInfo(sql, "%s AND ", no_placeholder);
	appendStringInfo(sql, "NOT EXISTS (SELECT FROM %s WHERE %s)",
					 side_from_sql(to), condition);
	return sql->data;
}

char *
entry_names_sql(const Entry *entry)
{
	StringInfo names = makeStringInfo();

	for (int i = 0; i < entry->part_count; i++)
		appendStringInfo(names, "%s%s", i > 0 ? ", " : "",
						 quote_identifier(entry->part_names[i]));
	return names->data;
}

/* A carriage return ends a comment too. */
char *
comment_sql(const char *text)
{
	StringInfo comment = makeStringInfo();

	appendStringInfoString(comment, "-- ");
	for (const char *at = text; *at != '\0'; at++)
	{
		appendStringInfoChar(comment, *at);
		if (*at == '\n' || *at == '\r')
			appendStringInfoString(comment, "-- ");
	}
	return comment->data;
}
