/*
 * write_dbml.c
 *		A schema in DBML, the language of dbdiagram.io and dbdocs.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "catalog/export/writers.h"

static const char *
within(char mark, const char *content)
{
	StringInfo text = makeStringInfo();

	appendStringInfoChar(text, mark);
	for (const char *at = content; *at != '\0'; at++)
		if ((unsigned char) *at < ' ')
			appendStringInfo(text, "\\u%04X", *at);
		else
			appendStringInfo(text, *at == mark || *at == '\\' ? "\\%c" : "%c",
							 *at);
	appendStringInfoChar(text, mark);
	return text->data;
}

static const char *
quoted(const char *name)
{
	return within('"', name);
}

static const char *
table_path(const SchemaTable *table)
{
	const SourceShape *shape = table->shape;

	return shape->schema != NULL
			   ? psprintf("%s.%s", quoted(shape->schema), quoted(shape->name))
			   : quoted(table->title);
}

/* Several columns marked pk are one key. */
static void
write_table(const SchemaTable *table, StringInfo out)
{
	appendStringInfo(out, "Table %s {\n", table_path(table));
	for (int i = 0; i < table->shape->column_count; i++)
	{
		const ShapeColumn *column = &table->shape->columns[i];
		const char *settings = column_is_nullable(table, i)		? ""
							   : table->marks[i] & MARK_PRIMARY ? "pk"
																: "not null";

		appendStringInfo(out, "  %s %s", quoted(column->name),
						 quoted(column_type_name(column)));
		if (column->comment != NULL)
			settings = psprintf("%s%snote: %s", settings,
								*settings != '\0' ? ", " : "",
								within('\'', column->comment));
		appendStringInfo(out, *settings != '\0' ? " [%s]\n" : "%s\n",
						 settings);
	}
	if (table->shape->comment != NULL)
		appendStringInfo(out, "  Note: %s\n",
						 within('\'', table->shape->comment));
	appendStringInfoString(out, "}\n\n");
}

static const char *
endpoint(const SchemaTable *table, const Entry *side)
{
	StringInfo names = makeStringInfo();

	for (int i = 0; i < side->part_count; i++)
		appendStringInfo(names, "%s%s", i > 0 ? ", " : "",
						 quoted(side->part_names[i]));
	return psprintf(side->part_count > 1 ? "%s.(%s)" : "%s.%s",
					table_path(table), names->data);
}

/* DBML allows one reference between two endpoints, and none within one. */
static bool
is_refused(const SchemaModel *model, int place)
{
	const SchemaEdge *edge = list_nth(model->edges, place);

	CHECK_FOR_INTERRUPTS();
	for (int i = 0; i < place; i++)
	{
		const SchemaEdge *earlier = list_nth(model->edges, i);

		if (earlier->from != edge->from && earlier->from != edge->to)
			continue;
		if ((entry_same_columns(earlier->source, edge->target) &&
			 entry_same_columns(earlier->target, edge->source)) ||
			(entry_same_columns(earlier->source, edge->source) &&
			 entry_same_columns(earlier->target, edge->target)))
			return true;
	}
	return entry_same_columns(edge->source, edge->target);
}

/* Of a one-to-one reference, the second side has the foreign key. */
static void
write_edge(const SchemaEdge *edge, StringInfo out)
{
	static const char *const signs[2][2] = {{"<>", "<"}, {">", "-"}};

	appendStringInfo(out, "%s %s %s // %s\n", endpoint(edge->to, edge->target),
					 signs[edge->source_is_unique][edge->target_is_unique],
					 endpoint(edge->from, edge->source), edge_summary(edge));
}

void
schema_write_dbml(SchemaModel *model, StringInfo out)
{
	const ListCell *cell;

	foreach(cell, model->tables)
		write_table(lfirst(cell), out);
	foreach(cell, model->edges)
	{
		appendStringInfoString(
			out, is_refused(model, foreach_current_index(cell)) ? "// Ref: "
																: "Ref: ");
		write_edge(lfirst(cell), out);
	}
}
