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

#include "catalog/export/obstacles.h"
#include "catalog/export/queries.h"
#include "catalog/export/writers.h"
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

/* What is in no schema is taken to have been loaded into one. */
static const char *
schema_of(const SchemaTable *table)
{
	return table->shape->schema != NULL ? table->shape->schema : "files";
}

static const char *
name_of(const SchemaTable *table)
{
	if (table->shape->schema != NULL)
		return table->shape->name;
	return table->has_namesake ? table->title : table->shape->short_name;
}

static void
write_value(StringInfo out, int indent, const char *key, const char *value)
{
	appendStringInfo(out, "%*s%s: ", indent, "", key);
	escape_json(out, value);
	appendStringInfoChar(out, '\n');
}

/* Jinja gives a brace back, and YAML has no place for some characters. */
static void
write_description(StringInfo out, int indent, const char *comment)
{
	StringInfo text = makeStringInfo();

	for (const char *at = comment; *at != '\0'; at += compat_mblen_cstr(at))
		if (*at == '{')
			appendStringInfoString(text, "{{ '{' }}");
		else if (code_to_escape(at) > '}')
			appendStringInfoChar(text, ' ');
		else
			appendBinaryStringInfo(text, at, compat_mblen_cstr(at));
	write_value(out, indent, "description", text->data);
}

static void
write_comments(const SourceShape *shape, StringInfo out)
{
	int described = 0;

	if (shape->comment != NULL)
		write_description(out, 8, shape->comment);
	for (int i = 0; i < shape->column_count; i++)
	{
		if (shape->columns[i].comment == NULL)
			continue;
		if (described++ == 0)
			appendStringInfoString(out, "        columns:\n");
		write_value(out, 10, "- name", name_sql(shape->columns[i].name));
		write_description(out, 12, shape->columns[i].comment);
	}
}

static bool
compare_directly(const SchemaEdge *edge)
{
	const ShapeColumn *from = shape_part(edge->from->shape, edge->source, 0);
	const ShapeColumn *to = shape_part(edge->to->shape, edge->target, 0);

	return edge->source->part_count == 1 && !from->is_enum_domain &&
		   !to->is_enum_domain &&
		   (columns_share_type(from, to) ||
			(from->kind == to->kind && from->kind != KIND_TEXT) ||
			Max(from->kind, to->kind) == KIND_NUMBER);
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
	const ShapeColumn *column = shape_part(edge->from->shape, edge->source, 0);
	const char *filter = edge_no_placeholder_sql(
		edge, (Operand){psprintf("%s%s", name_sql(column->name), column->cast),
						*column});

	if (edge->source->type_column != NULL)
		filter = psprintf(
			"%s%s%s", filter != NULL ? filter : "",
			filter != NULL ? " AND " : "",
			types_sql(edge->source, name_sql(edge->source->type_column)));
	appendStringInfo(
		out, "          - relationships: # %s\n              arguments:\n",
		edge_summary(edge));
	write_value(out, 16, "column_name", value_sql(edge, edge->source));
	write_value(out, 16, "to",
				psprintf("source('%s', '%s')", handle(schema_of(edge->to)),
						 handle(name_of(edge->to))));
	write_value(out, 16, "field", value_sql(edge, edge->target));
	if (filter != NULL || edge->orphan_rows != 0)
		appendStringInfoString(out, "              config:\n");
	if (filter != NULL)
		write_value(out, 16, "where", filter);
	if (edge->orphan_rows != 0)
		write_value(out, 16, "severity", "warn");
}

static void
write_table(const SchemaTable *table, StringInfo out)
{
	int tests = 0;
	const ListCell *cell;

	CHECK_FOR_INTERRUPTS();
	write_value(out, 6, "- name", handle(name_of(table)));
	if (strcmp(handle(name_of(table)), name_sql(name_of(table))) != 0)
		write_value(out, 8, "identifier", name_sql(name_of(table)));
	write_comments(table->shape, out);
	foreach(cell, table->edges)
	{
		/* The test cannot look into an array. */
		if (edge_is_of_array(lfirst(cell)))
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
		if (schema == NULL || strcmp(schema, schema_of(table)) != 0)
		{
			schema = schema_of(table);
			appendStringInfoChar(out, '\n');
			write_value(out, 2, "- name", handle(schema));
			write_value(out, 4, "schema", name_sql(schema));
			appendStringInfoString(
				out, "    quoting: {schema: false, identifier: false}\n"
					 "    tables:\n");
		}
		write_table(table, out);
	}
	if (schema == NULL)
		appendStringInfoString(out, " []\n");
}
