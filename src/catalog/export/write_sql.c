/*
 * write_sql.c
 *		A schema's missing constraints, as one script.
 *
 * A script runs in one database.  That is this one, unless all its statements
 * are for foreign servers.  Those for any other become comments.  Each part
 * runs without the later ones, and any can be run again.
 */
#include "postgres.h"

#include "common/string.h"
#include "foreign/foreign.h"
#include "mb/pg_wchar.h"
#include "utils/builtins.h"

#include "catalog/export/constraints.h"
#include "catalog/export/queries.h"
#include "catalog/export/writers.h"

static bool
has_statement(const SchemaEdge *edge)
{
	return edge->constraint_sql != NULL && edge->constraint_sql[0] != '-';
}

static Oid
choose_server(const SchemaModel *model)
{
	Oid server = InvalidOid;
	bool is_first = true;
	const ListCell *cell;

	foreach(cell, model->edges)
	{
		const SchemaEdge *edge = lfirst(cell);

		if (!has_statement(edge))
			continue;
		if (is_first || !OidIsValid(edge->from->shape->home))
			server = edge->from->shape->home;
		is_first = false;
	}
	return server;
}

static const char *
server_name(Oid server)
{
	return quote_identifier(GetForeignServer(server)->servername);
}

/* `written` has the keys of the earlier parts. */
static void
write_keys(const List *edges, Oid server, List **written, StringInfo out)
{
	int count = list_length(*written);
	const ListCell *cell;

	foreach(cell, edges)
	{
		const SchemaEdge *edge = lfirst(cell);

		if (edge->new_key == NULL || edge->from->shape->home != server ||
			list_member_ptr(*written, edge->new_key))
			continue;
		if (list_length(*written) == count)
			appendStringInfoString(out, "\n-- The keys that they need.\n");
		appendStringInfo(out, "%s\n", edge->new_key->sql);
		*written = lappend(*written, unconstify(NewKey *, edge->new_key));
	}
}

/* ADD CONSTRAINT has no IF NOT EXISTS. */
static const char *
repeatable(const char *statement)
{
	const char *quote = "$$";

	for (int i = 1; strstr(statement, quote) != NULL; i++)
		quote = psprintf("$q%d$", i);
	return psprintf(
		"DO %1$s BEGIN\n%2$s\nEXCEPTION WHEN duplicate_object THEN RAISE NOTICE '%%', SQLERRM; END %1$s;",
		quote, statement);
}

static void
write_edge(const SchemaEdge *edge, Oid server, StringInfo out)
{
	const char *sql = edge->named_sql != NULL ? repeatable(edge->named_sql)
											  : edge->constraint_sql;

	if (has_statement(edge) && edge->from->shape->home != server)
		sql = comment_sql(psprintf("On foreign server %s:\n%s",
								   server_name(edge->from->shape->home),
								   edge_add_constraint(edge)));
	appendStringInfo(
		out, "\n%s\n%s\n",
		comment_sql(psprintf(
			"%s (%s) -> %s (%s): %s\n%s", edge->from->shape->label,
			entry_names_sql(edge->source), edge->to->shape->label,
			entry_names_sql(edge->target), edge_summary(edge), edge->reason)),
		sql);
}

/* psql would take a file to be in the encoding of the database. */
static void
declare_encoding(StringInfo script)
{
	char *rest;

	if (pg_is_ascii(script->data))
		return;
	rest = pstrdup(script->data);
	resetStringInfo(script);
	appendStringInfo(script, "SET client_encoding = '%s';\n%s",
					 pg_get_client_encoding_name(), rest);
}

void
schema_write_sql(SchemaModel *model, StringInfo out)
{
	static const struct
	{
		JoinStatus status;
		const char *heading;
	} parts[] = {{JOIN_DECLARED, "Declared keys that can now be validated"},
				 {JOIN_CONFIRMED, "Confirmed keys"},
				 {JOIN_SUGGESTED, "Suggestions, which nobody has confirmed"}};
	List *written = NIL;
	bool has_statements = false;
	const ListCell *cell;
	Oid server;

	schema_plan_constraints(model);
	server = choose_server(model);
	appendStringInfoString(
		out, "-- Foreign keys to add. Review them before you run this.\n");
	if (OidIsValid(server))
		appendStringInfo(
			out, "%s\n",
			comment_sql(
				psprintf("They are for the database behind foreign server %s.",
						 server_name(server))));
	for (size_t i = 0; i < lengthof(parts); i++)
	{
		List *edges = NIL;

		foreach(cell, model->edges)
		{
			SchemaEdge *edge = lfirst(cell);

			if (edge->status == parts[i].status &&
				edge->constraint_sql != NULL)
				edges = lappend(edges, edge);
		}
		if (edges != NIL)
			appendStringInfo(out, "\n-- == %s ==\n", parts[i].heading);
		write_keys(edges, server, &written, out);
		foreach(cell, edges)
		{
			write_edge(lfirst(cell), server, out);
			has_statements |= has_statement(lfirst(cell));
		}
	}
	if (has_statements)
		declare_encoding(out);
}
