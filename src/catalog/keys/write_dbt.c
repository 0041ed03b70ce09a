/*
 * write_dbt.c
 *		A schema as dbt's sources, with a relationships test for each edge.
 *
 * dbt runs these strings through Jinja, and pastes them into SQL without
 * escaping.  So its own quoting is off, and each name is spelled as SQL, with
 * Unicode escapes for whatever Jinja or YAML would read as more than text.
 */
#include "postgres.h"

#include "mb/pg_wchar.h"
#include "miscadmin.h"
#include "utils/builtins.h"
#include "utils/json.h"

#include "catalog/keys/queries.h"
#include "catalog/keys/writers.h"
#include "catalog/search/rows.h"
#include "compat.h"

#define PLAIN_CHARACTERS "abcdefghijklmnopqrstuvwxyz0123456789_"

/* The code of a character that needs an escape, or 0. */
static unsigned
code_to_escape(const char *at)
{
	unsigned code = (unsigned char) *at;

	if (IS_HIGHBIT_SET(code) && GetDatabaseEncoding() != PG_UTF8)
		return 0;
	code = utf8_to_unicode((const unsigned char *) at);
	return code < ' ' || code == '{' || code == '}' || code == '\\' ||
				   (code >= 0x7F && code <= 0x9F) || code == 0x2028 ||
				   code == 0x2029 || code == 0xFFFE || code == 0xFFFF
			   ? code
			   : 0;
}

static const char *
name_sql(const char *name)
{
	StringInfo sql = makeStringInfo();
	bool has_escape = false;

	for (const char *at = quote_identifier(name); *at != '\0';
		 at += compat_mblen_cstr(at))
	{
		unsigned code = code_to_escape(at);

		if (code != 0)
			appendStringInfo(sql, "\\%04X", code);
		else
			appendBinaryStringInfo(sql, at, compat_mblen_cstr(at));
		has_escape |= code != 0;
	}
	return has_escape ? psprintf("U&%s", sql->data) : sql->data;
}

/* What dbt calls it.  No plain name has a capital, so none is the same. */
static const char *
handle(const char *name)
{
	StringInfo text = makeStringInfo();

	for (const char *at = name; *at != '\0'; at++)
		appendStringInfo(
			text, strchr(PLAIN_CHARACTERS, *at) != NULL ? "%c" : "X%02X",
			(unsigned char) *at);
	return text->data;
}

static void
write_value(StringInfo out, int indent, const char *key, const char *value)
{
	appendStringInfo(out, "%*s%s: ", indent, "", key);
	escape_json(out, value);
	appendStringInfoChar(out, '\n');
}

static bool
compare_directly(const SchemaEdge *edge)
{
	TableColumn from = entry_part(edge->source, 0);
	TableColumn to = entry_part(edge->target, 0);

	return edge->source->part_count == 1 && !edge_part_is_retyped(edge, 0) &&
		   (from.type == to.type ||
			(from.kind == to.kind && from.kind != KIND_TEXT) ||
			Max(from.kind, to.kind) == KIND_NUMBER);
}

/* The test compares one value, so several columns become a row. */
static const char *
value_sql(const SchemaEdge *edge, const Entry *side)
{
	StringInfo sql = makeStringInfo();

	if (compare_directly(edge))
		return name_sql(side->part_names[0]);
	for (int i = 0; i < side->part_count; i++)
		appendStringInfo(sql, "%s%s::text", i > 0 ? ", " : "",
						 name_sql(side->part_names[i]));
	return side->part_count > 1 ? psprintf("(%s)", sql->data) : sql->data;
}

/* A test that is known to fail only warns. */
static void
write_test(const SchemaEdge *edge, StringInfo out)
{
	const char *filter =
		edge_no_placeholder_sql(edge, name_sql(edge->source->part_names[0]));

	appendStringInfo(out, "          - relationships: # %s\n",
					 edge_summary(edge));
	write_value(out, 14, "column_name", value_sql(edge, edge->source));
	write_value(out, 14, "to",
				psprintf("source('%s', '%s')", handle(edge->to->schema),
						 handle(edge->to->name)));
	write_value(out, 14, "field", value_sql(edge, edge->target));
	if (filter != NULL || edge->orphan_rows != 0)
		appendStringInfoString(out, "              config:\n");
	if (filter != NULL)
		write_value(out, 16, "where", filter);
	if (edge->orphan_rows != 0)
		write_value(out, 16, "severity", "warn");
}

static void
write_table(const SchemaModel *model, const SchemaTable *table, StringInfo out)
{
	int tests = 0;
	const ListCell *cell;

	CHECK_FOR_INTERRUPTS();
	write_value(out, 6, "- name", handle(table->name));
	if (strcmp(handle(table->name), name_sql(table->name)) != 0)
		write_value(out, 8, "identifier", name_sql(table->name));
	foreach(cell, model->edges)
	{
		if (((const SchemaEdge *) lfirst(cell))->from != table)
			continue;
		if (tests++ == 0)
			appendStringInfoString(out, "        data_tests:\n");
		write_test(lfirst(cell), out);
	}
}

void
schema_write_dbt(SchemaModel *model, StringInfo out)
{
	const char *schema = NULL;
	const ListCell *cell;

	appendStringInfoString(out, "version: 2\n\nsources:");
	foreach(cell, model->tables)
	{
		const SchemaTable *table = lfirst(cell);

		if (!table->is_shown)
			continue;
		if (schema == NULL || strcmp(schema, table->schema) != 0)
		{
			schema = table->schema;
			appendStringInfoChar(out, '\n');
			write_value(out, 2, "- name", handle(schema));
			write_value(out, 4, "schema", name_sql(schema));
			appendStringInfoString(
				out, "    quoting: {schema: false, identifier: false}\n"
					 "    tables:\n");
		}
		write_table(model, table, out);
	}
	if (schema == NULL)
		appendStringInfoString(out, " []\n");
}
