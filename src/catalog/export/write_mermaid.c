/*
 * write_mermaid.c
 *		Mermaid's diagrams: a schema as entities, and the join graph as a
 *		flowchart.
 *
 * What would be too long for Mermaid loses its columns first, and then its
 * least likely edges.
 */
#include "postgres.h"

#include "catalog/pg_type.h"
#include "executor/executor.h"
#include "lib/qunique.h"
#include "miscadmin.h"
#include "utils/array.h"
#include "utils/builtins.h"

#include "catalog/export/writers.h"
#include "catalog/store/arguments.h"

/* Mermaid's default.  It counts characters, which are no more than bytes. */
#define MAX_BYTES 50000

/* For the entity that says what is left out. */
#define NOTE_BYTES 100

PG_FUNCTION_INFO_V1(join_graph_mermaid);

/* The fields of join_edge that a flowchart shows. */
#define FIELD_FROM 1
#define FIELD_TO 4
#define FIELD_MAY_BE_STALE 11

/* One end of an arrow.  The schema may be NULL. */
typedef struct ArrowEnd
{
	const char *schema;
	const char *table;
	const char *column;
} ArrowEnd;

typedef struct Arrow
{
	ArrowEnd from;
	ArrowEnd to;
	bool may_be_stale;
} Arrow;

typedef struct Diagram
{
	StringInfo out;
	bool with_columns;
	bool *is_written; /* of each table */
} Diagram;

static bool
is_letter(char c)
{
	return pg_ascii_tolower(c) >= 'a' && pg_ascii_tolower(c) <= 'z';
}

static bool
is_plain(char c)
{
	return is_letter(c) || (c >= '0' && c <= '9') || IS_HIGHBIT_SET(c);
}

/*
 * Mermaid reads Markdown, HTML, comments and even some statements inside a
 * quoted label.  So of ASCII only letters and digits stand as they are, with
 * an underscore between two of them; the rest become character references.
 */
static const char *
escaped(const char *name)
{
	StringInfo text = makeStringInfo();

	for (const char *at = name; *at != '\0'; at++)
		if (is_plain(*at) ||
			(*at == '_' && at > name && is_plain(at[-1]) && is_plain(at[1])))
			appendStringInfoChar(text, *at);
		else
			appendStringInfo(text, "#%d;", *at);
	return text->data;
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
write_column(const Diagram *diagram, const SchemaTable *table, int place)
{
	const ShapeColumn *column = &table->shape->columns[place];
	bool refers = table->marks[place] & MARK_REFERS;
	const char *word = as_word(column->name);
	const char *remark = column->comment;

	appendStringInfo(diagram->out, "    %s %s",
					 as_word(column_type_name(column)), word);
	if (table->marks[place] & MARK_PRIMARY)
		appendStringInfoString(diagram->out, refers ? " PK, FK" : " PK");
	else if (refers)
		appendStringInfoString(diagram->out, " FK");
	if (strcmp(word, column->name) != 0)
		remark = remark != NULL ? psprintf("%s: %s", column->name, remark)
								: column->name;
	if (remark != NULL)
		appendStringInfo(diagram->out, " \"%s\"", escaped(remark));
	appendStringInfoChar(diagram->out, '\n');
}

static void
write_table(const Diagram *diagram, const SchemaTable *table)
{
	if (diagram->is_written[table->place])
		return;
	diagram->is_written[table->place] = true;
	appendStringInfo(diagram->out, "  t%d[\"%s\"]", table->place,
					 escaped(table->title));
	if (diagram->with_columns)
	{
		appendStringInfoString(diagram->out, " {\n");
		for (int i = 0; i < table->shape->column_count; i++)
			if (column_is_drawn(table, i))
				write_column(diagram, table, i);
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
					 escaped(edge->source->column_name));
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
	Diagram diagram = {out, with_columns,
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

static const char *
text_field(HeapTupleHeader row, int field)
{
	bool is_null;
	Datum value = GetAttributeByNum(row, (AttrNumber) field, &is_null);

	return is_null ? NULL : TextDatumGetCString(value);
}

static ArrowEnd
end_at(HeapTupleHeader row, int first)
{
	ArrowEnd end = {text_field(row, first), text_field(row, first + 1),
					text_field(row, first + 2)};

	return (ArrowEnd){end.schema, end.table != NULL ? end.table : "",
					  end.column != NULL ? end.column : ""};
}

/* By source alone.  What is in no schema comes last. */
static int
compare_boxes(const void *a, const void *b)
{
	const ArrowEnd *first = a;
	const ArrowEnd *second = b;
	int order = first->schema != NULL && second->schema != NULL
					? strcmp(first->schema, second->schema)
					: (first->schema == NULL) - (second->schema == NULL);

	return order != 0 ? order : strcmp(first->table, second->table);
}

static int
compare_arrows(const void *a, const void *b)
{
	int order = compare_boxes(a, b);

	return order != 0 ? order
					  : strcmp(((const Arrow *) a)->from.column,
							   ((const Arrow *) b)->from.column);
}

static int
box_number(const ArrowEnd *end, const ArrowEnd *boxes, size_t count)
{
	return (int) ((const ArrowEnd *) bsearch(end, boxes, count,
											 sizeof(ArrowEnd), compare_boxes) -
				  boxes) +
		   1;
}

/* The first `shown` of the arrows. */
static void
write_flowchart(StringInfo out, const Arrow *all, int count, int shown)
{
	Arrow *arrows =
		memcpy(palloc(shown * sizeof(Arrow)), all, shown * sizeof(Arrow));
	ArrowEnd *boxes = palloc(2 * sizeof(ArrowEnd) * shown);
	size_t box_count = 0;
	TitleRule rule = {0};

	qsort(arrows, shown, sizeof(Arrow), compare_arrows);
	for (int i = 0; i < shown; i++)
	{
		boxes[box_count++] = arrows[i].from;
		boxes[box_count++] = arrows[i].to;
	}
	qsort(boxes, box_count, sizeof(ArrowEnd), compare_boxes);
	box_count = qunique(boxes, box_count, sizeof(ArrowEnd), compare_boxes);
	for (size_t i = 0; i < box_count; i++)
		title_note(&rule, boxes[i].schema, boxes[i].table);

	resetStringInfo(out);
	appendStringInfoString(out, "flowchart LR");
	for (size_t i = 0; i < box_count; i++)
		appendStringInfo(
			out, "\n    n%zu[\"%s\"]", i + 1,
			escaped(title_for(&rule, boxes[i].schema, boxes[i].table)));
	for (const Arrow *arrow = arrows; arrow < arrows + shown; arrow++)
		appendStringInfo(out, "\n    n%d %s|\"%s%s\"| n%d",
						 box_number(&arrow->from, boxes, box_count),
						 arrow->may_be_stale ? "-.->" : "-->",
						 escaped(arrow->from.column),
						 strcmp(arrow->from.column, arrow->to.column) != 0
							 ? psprintf(" = %s", escaped(arrow->to.column))
							 : "",
						 box_number(&arrow->to, boxes, box_count));
	if (count > shown)
		appendStringInfo(out, "\n    more[\"%d more joins are not shown\"]",
						 count - shown);
}

/* By default Mermaid also refuses more than 500 edges, hence max_edges. */
Datum
join_graph_mermaid(PG_FUNCTION_ARGS)
{
	int32 limit = limit_argument(fcinfo, 1, "max_edges");
	ArrayType *edges = PG_ARGISNULL(0) ? construct_empty_array(RECORDOID)
									   : PG_GETARG_ARRAYTYPE_P(0);
	StringInfo out = makeStringInfo();
	Arrow *arrows;
	Datum *rows;
	bool *nulls;
	int all;
	int count = 0;

	deconstruct_array(edges, ARR_ELEMTYPE(edges), -1, false, TYPALIGN_DOUBLE,
					  &rows, &nulls, &all);
	arrows = palloc(all * sizeof(Arrow));
	for (int i = 0; i < all; i++)
	{
		HeapTupleHeader row =
			nulls[i] ? NULL : (HeapTupleHeader) PG_DETOAST_DATUM(rows[i]);
		bool is_null;

		if (row != NULL)
			arrows[count++] =
				(Arrow){end_at(row, FIELD_FROM), end_at(row, FIELD_TO),
						DatumGetBool(GetAttributeByNum(row, FIELD_MAY_BE_STALE,
													   &is_null)) &&
							!is_null};
	}
	for (int shown = limit == NO_LIMIT ? count : Min(count, limit);;
		 shown = (int) ((int64) shown * MAX_BYTES / out->len))
	{
		CHECK_FOR_INTERRUPTS();
		write_flowchart(out, arrows, count, shown);
		if (limit == NO_LIMIT || out->len <= MAX_BYTES)
			PG_RETURN_TEXT_P(cstring_to_text_with_len(out->data, out->len));
	}
}
