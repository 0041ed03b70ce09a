/*
 * write_mermaid.c
 *		A schema as one of Mermaid's entity relationship diagrams.
 *
 * What would be too long for Mermaid loses its columns first, and then its
 * least likely edges.
 */
#include "postgres.h"

#include "catalog/keys/writers.h"

/* Mermaid's default.  It counts characters, which are no more than bytes. */
#define MAX_BYTES 50000

/* For the entity that says what is left out. */
#define NOTE_BYTES 100

typedef struct Diagram
{
	const SchemaModel *model;
	StringInfo out;
	bool with_columns;
	bool *is_written; /* of each table */
} Diagram;

/* The flowchart's rules for a quoted label hold here too. */
static const char *
escaped(const Diagram *diagram, const char *name)
{
	CatalogQuery query = {
		.sql = psprintf("SELECT %s.lshensemble_mermaid_text($1)",
						diagram->model->catalog->extension),
		.flags = QUERY_LOOKUP};

	query_add_text(&query, name);
	return query_text(&query);
}

static bool
is_letter(char c)
{
	return pg_ascii_tolower(c) >= 'a' && pg_ascii_tolower(c) <= 'z';
}

/* An attribute cannot be quoted, and PK, FK and UK are its keywords. */
static const char *
as_word(const char *name)
{
	StringInfo word = makeStringInfo();

	for (const char *at = name; *at != '\0'; at++)
		if (is_letter(*at) || (*at >= '0' && *at <= '9'))
			appendStringInfoChar(word, *at);
		else if (word->len == 0 || word->data[word->len - 1] != '_')
			appendStringInfoChar(word, '_');
	if (word->len > 0 && word->data[word->len - 1] == '_')
		word->data[--word->len] = '\0';
	if (!is_letter(word->data[0]) ||
		(word->len == 2 && pg_ascii_tolower(word->data[1]) == 'k'))
		return psprintf("c%s%s", word->data[0] == '_' ? "" : "_", word->data);
	return word->data;
}

/* A name that is no word is given in full as the attribute's comment. */
static void
write_column(const Diagram *diagram, const SchemaColumn *column)
{
	const char *word = as_word(column->name);

	appendStringInfo(diagram->out, "    %s %s", as_word(column->type), word);
	if (column->is_primary)
		appendStringInfoString(diagram->out,
							   column->refers ? " PK, FK" : " PK");
	else if (column->refers)
		appendStringInfoString(diagram->out, " FK");
	if (strcmp(word, column->name) != 0)
		appendStringInfo(diagram->out, " \"%s\"",
						 escaped(diagram, column->name));
	appendStringInfoChar(diagram->out, '\n');
}

static void
write_table(const Diagram *diagram, const SchemaTable *table)
{
	const ListCell *cell;

	if (diagram->is_written[table->place])
		return;
	diagram->is_written[table->place] = true;
	appendStringInfo(
		diagram->out, "  t%d[\"%s\"]", table->place,
		escaped(diagram, schema_table_label(diagram->model, table)));
	if (diagram->with_columns)
	{
		appendStringInfoString(diagram->out, " {\n");
		foreach(cell, table->columns)
			if (column_is_drawn(lfirst(cell)))
				write_column(diagram, lfirst(cell));
		appendStringInfoString(diagram->out, "  }");
	}
	appendStringInfoChar(diagram->out, '\n');
}

static void
write_edge(const Diagram *diagram, const SchemaEdge *edge)
{
	write_table(diagram, edge->to);
	write_table(diagram, edge->from);
	appendStringInfo(diagram->out, "  t%d %c%c%s%s t%d : \"%s\"\n",
					 edge->to->place, edge->target_is_unique ? '|' : '}',
					 edge->is_optional ? 'o' : '|',
					 edge->status == JOIN_SUGGESTED ? ".." : "--",
					 edge->source_is_unique ? "o|" : "o{", edge->from->place,
					 escaped(diagram, edge->source->column_name));
}

/* Takes back what was written after `mark`, unless it fits. */
static bool
fits(StringInfo out, int mark)
{
	if (out->len <= MAX_BYTES - NOTE_BYTES)
		return true;
	out->data[out->len = mark] = '\0';
	return false;
}

/* Returns whether all of it fitted. */
static bool
write_diagram(const SchemaModel *model, StringInfo out, bool with_columns)
{
	Diagram diagram = {model, out, with_columns,
					   palloc0(list_length(model->tables) * sizeof(bool))};
	const ListCell *cell;

	resetStringInfo(out);
	appendStringInfoString(out, "erDiagram\n");
	foreach(cell, model->edges)
	{
		int mark = out->len;

		write_edge(&diagram, lfirst(cell));
		if (fits(out, mark))
			continue;
		appendStringInfo(out, "  more[\"%d more joins are not shown\"]\n",
						 list_length(model->edges) -
							 foreach_current_index(cell));
		return false;
	}
	foreach(cell, model->tables)
	{
		int mark = out->len;

		if (((const SchemaTable *) lfirst(cell))->is_shown)
			write_table(&diagram, lfirst(cell));
		if (fits(out, mark))
			continue;
		appendStringInfoString(
			out, "  more[\"some tables without joins are not shown\"]\n");
		return false;
	}
	return true;
}

void
schema_write_mermaid(SchemaModel *model, StringInfo out)
{
	if (!write_diagram(model, out, true))
		write_diagram(model, out, false);
}
