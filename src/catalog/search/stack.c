/*
 * stack.c
 *		The columns of several sources' rows, one source under another.
 */
#include "postgres.h"

#include "access/htup_details.h"
#include "catalog/pg_type.h"
#include "miscadmin.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"

#include "catalog/search/stack.h"

#define ORIGIN_NAME "origin"

static const CellType text_cell = {.type = TEXTOID, .modifier = -1};

/* As the source has them now, with what was sketched of each. */
static List *
columns_of_shape(const Source *source, const SourceShape *shape)
{
	const Entry **entries = palloc0(shape->column_count * sizeof(Entry *));
	List *columns = NIL;
	ListCell *cell;

	foreach(cell, union_columns(source))
	{
		const Entry *entry = ((const UnionColumn *) lfirst(cell))->entry;
		const ShapeColumn *column =
			entry != NULL
				? shape_find(shape, entry->column_name, entry->column_number)
				: NULL;

		if (column != NULL)
			entries[column - shape->columns] = entry;
	}
	for (int i = 0; i < shape->column_count; i++)
		columns =
			lappend(columns, union_column(shape->columns[i].name, entries[i]));
	return columns;
}

static bool
has_column(const Stack *stack, const char *name)
{
	const ListCell *cell;

	CHECK_FOR_INTERRUPTS();
	foreach(cell, stack->columns)
		if (strcmp(((const StackColumn *) lfirst(cell))->name, name) == 0)
			return true;
	return false;
}

/* A name that is taken gets a number. */
static void
add_column(Stack *stack, const char *name, CellType cell)
{
	StackColumn *column = palloc(sizeof(StackColumn));

	*column = (StackColumn){name, cell};
	for (int number = 2; has_column(stack, column->name); number++)
		column->name = psprintf("%s_%d", name, number);
	stack->columns = lappend(stack->columns, column);
}

/* `known` has a UnionColumn for each of the stack's, and is returned so. */
static List *
add_layer(Stack *stack, Layer *layer, List *known)
{
	const Layer *first = linitial(stack->layers);
	List *own = columns_of_shape(layer->source, layer->shape);
	const Partner *partners = align_columns(
		known, known != NIL ? first->shape->column_count : 0, own);

	layer->places = palloc(list_length(own) * sizeof(int));
	layer->grounds = palloc0(list_length(own) * sizeof(Grounds));
	for (int i = 0; i < list_length(known); i++)
		if (partners[i].grounds != BY_NOTHING)
		{
			layer->places[partners[i].place] = i;
			layer->grounds[partners[i].place] = partners[i].grounds;
		}
	for (int i = 0; i < list_length(own); i++)
	{
		CellType cell = shape_cell_type(layer->shape, i, false);
		StackColumn *column;

		if (layer->grounds[i] == BY_NOTHING)
		{
			layer->places[i] = list_length(known);
			known = lappend(known, list_nth(own, i));
			add_column(stack, layer->shape->columns[i].name, cell);
		}
		column = list_nth(stack->columns, layer->places[i]);
		if (column->cell.type != cell.type)
			column->cell = text_cell;
		else if (column->cell.modifier != cell.modifier)
			column->cell.modifier = -1;
	}
	return known;
}

Stack *
stack_plan(Catalog *catalog, const List *sources)
{
	Stack *stack = palloc0(sizeof(Stack));
	List *known = NIL;
	const ListCell *cell;

	foreach(cell, sources)
	{
		const Source *source = lfirst(cell);
		Layer *layer = palloc(sizeof(Layer));

		source_require_columns(source);
		layer->source = source;
		layer->shape = side_open(catalog, source->id, "source")->shape;
		stack->layers = lappend(stack->layers, layer);
		known = add_layer(stack, layer, known);
	}
	add_column(stack, ORIGIN_NAME, text_cell);
	return stack;
}

/*
 * It asks for the columns by name, since they may be others by the time that
 * it runs.  A domain's constraints would refuse the NULLs of a missing column.
 */
char *
stack_sql(const Catalog *catalog, const Stack *stack)
{
	StringInfo list = makeStringInfo();
	StringInfo names = makeStringInfo();
	StringInfo targets = makeStringInfo();
	const ListCell *cell;

	if (list_length(stack->columns) > MaxHeapAttributeNumber)
		return NULL;
	foreach(cell, stack->columns)
	{
		const StackColumn *column = lfirst(cell);
		const char *comma = list->len > 0 ? ", " : "";
		int32 modifier = column->cell.modifier;
		Oid type = getBaseTypeAndTypmod(column->cell.type, &modifier);

		appendStringInfo(list, "%scells[%d]", comma,
						 foreach_current_index(cell) + 2);
		if (type != TEXTOID)
			appendStringInfo(list, "::%s",
							 format_type_with_typemod(type, modifier));
		appendStringInfo(list, " AS %s", quote_identifier(column->name));
		appendStringInfo(names, "%s%s", comma,
						 quote_literal_cstr(column->name));
	}
	for_each_from(cell, stack->layers, 1)
		appendStringInfo(
			targets, "%s%s", targets->len > 0 ? ", " : "",
			quote_literal_cstr(((const Layer *) lfirst(cell))->source->name));
	return psprintf(
		"SELECT %s\nFROM (SELECT %s.stack_cells(%s, ARRAY[%s], %s,\n    ARRAY[%s])) AS stacked (cells)\n"
		"WHERE cells[1] = 'row'",
		list->data, catalog->extension,
		quote_literal_cstr(
			((const Layer *) linitial(stack->layers))->source->name),
		targets->data, quote_literal_cstr(catalog->name), names->data);
}
