/*
 * queries.c
 *		SQL on an edge's rows, which uses nothing of the extension.
 */
#include "postgres.h"

#include "catalog/pg_type.h"
#include "lib/stringinfo.h"
#include "utils/builtins.h"

#include "catalog/keys/queries.h"
#include "catalog/search/clause.h"
#include "catalog/search/estimate.h"
#include "catalog/search/rows.h"

bool
edge_part_is_retyped(const SchemaEdge *edge, int part)
{
	const char *from =
		remote_type(edge->from->remote, edge->source->part_names[part]);
	const char *to =
		remote_type(edge->to->remote, edge->target->part_names[part]);

	return from == NULL || to == NULL ? from != to : strcmp(from, to) != 0;
}

/* An enum that is text here has to be cast there. */
char *
edge_condition_sql(const SchemaEdge *edge, const char *from_alias,
				   const char *to_alias)
{
	StringInfo sql = makeStringInfo();

	for (int i = 0; i < edge->source->part_count; i++)
	{
		JoinOperand from = {from_alias, entry_part(edge->source, i)};
		JoinOperand to = {to_alias, entry_part(edge->target, i)};

		appendStringInfoString(sql, i > 0 ? " AND " : "");
		if (edge_part_is_retyped(edge, i))
			appendStringInfo(sql, "%s.%s::text = %s.%s::text",
							 quote_identifier(from_alias),
							 quote_identifier(edge->source->part_names[i]),
							 quote_identifier(to_alias),
							 quote_identifier(edge->target->part_names[i]));
		else
			appendStringInfoString(sql, join_equality_sql(&from, &to, NULL));
	}
	return sql->data;
}

char *
edge_no_placeholder_sql(const SchemaEdge *edge, const char *value)
{
	TableColumn column = entry_part(edge->source, 0);

	if (edge->source->part_count > 1 || edge->placeholder_rows == 0)
		return NULL;
	if (column.type == OIDOID)
		return psprintf("%s::oid <> 0", value);
	if (kind_is_number(column.kind))
		return psprintf("%s NOT IN (0, -1)", value);
	return column.kind == KIND_TEXT
			   ? psprintf("%s::text NOT IN " PLACEHOLDERS_SQL, value)
			   : NULL;
}

char *
edge_orphans_sql(const SchemaEdge *edge)
{
	const Entry *source = edge->source;
	const char *no_placeholder = edge_no_placeholder_sql(
		edge, psprintf("s.%s", quote_identifier(source->part_names[0])));
	StringInfo sql = makeStringInfo();

	appendStringInfo(sql, "SELECT %s FROM %s AS s WHERE ",
					 edge->from->is_readable ? "*" : entry_names_sql(source),
					 edge->from->sql_name);
	for (int i = 0; i < source->part_count; i++)
		appendStringInfo(sql, "s.%s IS NOT NULL AND ",
						 quote_identifier(source->part_names[i]));
	if (no_placeholder != NULL)
		appendStringInfo(sql, "%s AND ", no_placeholder);
	appendStringInfo(sql, "NOT EXISTS (SELECT FROM %s AS t WHERE %s)",
					 edge->to->sql_name, edge_condition_sql(edge, "s", "t"));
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
