/*
 * write_dot.c
 *		A schema as a Graphviz graph, whose edges run from column to column.
 */
#include "postgres.h"

#include "catalog/export/writers.h"

#define INK "#44546a"
#define FAINT "#808890"
#define HEADING "#dce6f2"
#define WARNING_INK "#c05020"

/* Graphviz reads \N even in HTML, and XML has no control characters. */
static const char *
as_html(const char *text)
{
	StringInfo html = makeStringInfo();

	for (const char *at = text; *at != '\0'; at++)
		if (strchr("&<>\"[]", *at) != NULL)
			appendStringInfo(html, "&#%d;", *at);
		else if (*at == '\\')
			appendStringInfoString(html, "\\\\");
		else if ((unsigned char) *at < ' ' || *at == '\x7f')
			appendStringInfo(html, "\\\\x%02X", *at);
		else
			appendStringInfoChar(html, *at);
	return html->data;
}

/* Edges arrive at the name's cell and leave from the type's. */
static void
write_column(const SchemaTable *table, int place, StringInfo out)
{
	const ShapeColumn *column = &table->shape->columns[place];

	appendStringInfo(out, "    <tr><td port=\"to%d\" align=\"left\">",
					 column->number);
	appendStringInfo(out,
					 table->marks[place] & MARK_PRIMARY ? "<b>%s</b>" : "%s",
					 as_html(column->name));
	appendStringInfo(
		out,
		"</td><td port=\"from%d\" align=\"right\"><font color=\"" FAINT
		"\">%s</font></td></tr>\n",
		column->number, as_html(column_type_name(column)));
}

static void
write_table(const SchemaTable *table, StringInfo out)
{
	int others = 0;

	appendStringInfo(
		out,
		"  t%d [label=<<table border=\"1\" cellborder=\"0\" cellspacing=\"0\" "
		"cellpadding=\"4\" color=\"" INK "\" bgcolor=\"white\">\n"
		"    <tr><td colspan=\"2\" bgcolor=\"" HEADING
		"\"><b>%s</b></td></tr>\n",
		table->place, as_html(table->title));
	for (int i = 0; i < table->shape->column_count; i++)
		if (column_is_drawn(table, i))
			write_column(table, i, out);
		else
			others++;
	if (others > 0)
		appendStringInfo(
			out,
			"    <tr><td colspan=\"2\" align=\"left\"><font color=\"" FAINT
			"\">%d more column%s</font></td></tr>\n",
			others, others > 1 ? "s" : "");
	appendStringInfoString(out, "  </table>>");
	if (table->shape->comment != NULL)
		appendStringInfo(out, ", tooltip=\"%s\"",
						 as_html(table->shape->comment));
	appendStringInfoString(out, "];\n");
}

/* An edge of several columns joins the last, where keys differ most. */
static void
write_edge(const SchemaEdge *edge, StringInfo out)
{
	int last = edge->source->part_count - 1;
	StringInfo label = makeStringInfo();

	appendStringInfo(
		out, "  t%d:from%d:e -> t%d:%s%d:%c [arrowtail=%s, arrowhead=%s",
		edge->from->place,
		shape_part(edge->from->shape, edge->source, last)->number,
		edge->to->place, edge->from == edge->to ? "from" : "to",
		shape_part(edge->to->shape, edge->target, last)->number,
		edge->from == edge->to ? 'e' : 'w',
		edge->source_is_unique ? "none" : "crow",
		edge->target_is_unique ? "normal" : "crow");
	if (edge->status == JOIN_SUGGESTED)
	{
		appendStringInfoString(out, ", style=dashed");
		appendStringInfo(label, "%.2f", edge->score);
	}
	if (last > 0)
		appendStringInfo(label, "%s%s", label->len > 0 ? "<br/>" : "",
						 as_html(edge->source->column_name));
	if (edge->orphan_rows > 0)
	{
		appendStringInfoString(out, ", color=\"" WARNING_INK
									"\", fontcolor=\"" WARNING_INK "\"");
		appendStringInfo(label, "%s" INT64_FORMAT " orphaned",
						 label->len > 0 ? "<br/>" : "", edge->orphan_rows);
	}
	if (label->len > 0)
		appendStringInfo(out, ", label=<%s>", label->data);
	appendStringInfo(out, ", tooltip=\"%s\"];\n", edge_summary(edge));
}

void
schema_write_dot(SchemaModel *model, StringInfo out)
{
	const ListCell *cell;

	appendStringInfoString(
		out,
		"digraph joins {\n"
		"  graph [rankdir=LR, nodesep=0.3, ranksep=0.5, pad=0.2, outputorder=edgesfirst];\n"
		"  node [shape=plain, fontname=Helvetica, fontsize=11];\n"
		"  edge [dir=both, arrowsize=0.8, color=\"" INK "\", fontcolor=\"" INK
		"\", fontname=Helvetica, fontsize=9];\n");
	foreach(cell, model->tables)
		if (((const SchemaTable *) lfirst(cell))->is_shown)
			write_table(lfirst(cell), out);
	foreach(cell, model->edges)
		write_edge(lfirst(cell), out);
	appendStringInfoString(out, "}\n");
}
