/*
 * stack_cells.c
 *		stack_cells: several sources' rows, as a stream of text arrays.
 *
 * In a select list it gives each record as it comes, and stores none.  A
 * record's first item says what it is: docs/reference.md lists them.
 */
#include "postgres.h"

#include "access/xact.h"
#include "catalog/pg_type.h"
#include "executor/executor.h"
#include "utils/builtins.h"
#include "utils/fmgroids.h"
#include "utils/lsyscache.h"
#include "utils/memutils.h"

#include "catalog/search/records.h"
#include "catalog/search/stack.h"
#include "catalog/store/arguments.h"
#include "compat.h"
#include "file/convert.h"

PG_FUNCTION_INFO_V1(lshensemble_stack_cells);

enum
{
	ARG_SOURCE,
	ARG_TARGETS,
	ARG_CATALOG,
	ARG_COLUMNS
};

typedef struct StackStream
{
	Stack *stack;
	SubTransactionId owner; /* of the file or the cursor that is open */
	List *ready;			/* records to give first, each a List of texts */
	int next_ready;

	/* For each column of the stack, its item in a row, or 0 if it has none. */
	int *items;
	int item_count;

	/* The layer that is being read, or is next. */
	int layer;
	MemoryContext reading;
	RowScan *scan;
	FmgrInfo *outputs;
	int64 rows;
} StackStream;

/* A pattern such as *.csv takes in the source too. */
static List *
add_source(List *sources, Source *source)
{
	ListCell *cell;

	foreach(cell, sources)
		if (source_identity(((const Source *) lfirst(cell))->id) ==
			source_identity(source->id))
		{
			ereport(NOTICE, (errmsg("%s is named twice, and is stacked once",
									file_for_client(source->name))));
			return sources;
		}
	return lappend(sources, source);
}

static Stack *
stack_of_call(FunctionCallInfo fcinfo)
{
	Catalog *catalog = catalog_find(text_argument(fcinfo, ARG_CATALOG));
	List *targets = texts_argument(fcinfo, ARG_TARGETS);
	SourceName *names =
		palloc((1 + list_length(targets)) * sizeof(SourceName));
	List *sources = NIL;
	Stack *stack;
	int pin;

	if (targets == NIL || list_member_ptr(targets, NULL))
		ereport(ERROR, (errcode(ERRCODE_INVALID_PARAMETER_VALUE),
						errmsg("a stack needs one or more targets")));
	names[0] = source_name_argument(fcinfo, ARG_SOURCE);
	for (int i = 0; i < list_length(targets); i++)
		names[i + 1] = source_name(list_nth(targets, i));
	pin = query_pin();
	for (int i = 0; i <= list_length(targets); i++)
		sources = add_source(sources, source_find(catalog, names[i]));
	stack = stack_plan(catalog, sources);
	query_unpin(pin);
	return stack;
}

static int
place_of(const Stack *stack, const char *name)
{
	const ListCell *cell;

	foreach(cell, stack->columns)
		if (name != NULL &&
			strcmp(((const StackColumn *) lfirst(cell))->name, name) == 0)
			return foreach_current_index(cell);
	ereport(
		ERROR,
		(errcode(ERRCODE_UNDEFINED_COLUMN),
		 errmsg("the stack has no column \"%s\"", name != NULL ? name : ""),
		 errhint("If a source has changed, ask for its query again.")));
}

/* Those that are `wanted`, or all. */
static void
choose_columns(StackStream *stream, const List *wanted)
{
	const List *columns = stream->stack->columns;
	List *names = record_add_text(NIL, "names");
	List *types = record_add_text(NIL, "types");

	stream->items = palloc0(list_length(columns) * sizeof(int));
	stream->item_count = 1 + list_length(wanted != NIL ? wanted : columns);
	for (int item = 1; item < stream->item_count; item++)
	{
		int place = wanted != NIL
						? place_of(stream->stack, list_nth(wanted, item - 1))
						: item - 1;
		const StackColumn *column = list_nth(columns, place);

		if (stream->items[place] != 0)
			ereport(ERROR,
					(errcode(ERRCODE_DUPLICATE_COLUMN),
					 errmsg("column \"%s\" is named twice", column->name)));
		stream->items[place] = item;
		names = record_add_text(names, column->name);
		types = record_add_number(types, getBaseType(column->cell.type));
	}
	stream->ready = list_make2(names, types);
}

static void
open_layer(StackStream *stream, const Layer *layer)
{
	MemoryContext caller = MemoryContextSwitchTo(stream->reading);
	int count = layer->shape->column_count;

	stream->outputs = palloc(count * sizeof(FmgrInfo));
	for (int i = 0; i < count; i++)
	{
		Oid output;
		bool is_varlena;

		getTypeOutputInfo(shape_cell_type(layer->shape, i, false).type,
						  &output, &is_varlena);
		fmgr_info(output, &stream->outputs[i]);
	}
	stream->rows = 0;
	stream->scan =
		shape_scan(layer->shape,
				   &(ScanNeeds){.cells = bms_add_range(NULL, 0, count - 1)});
	MemoryContextSwitchTo(caller);
}

/* The end of a subtransaction has closed what was opened in it. */
static void
close_layer(Datum argument)
{
	StackStream *stream = (StackStream *) DatumGetPointer(argument);

	if (stream->scan != NULL && SubTransactionIsActive(stream->owner))
		stream->scan->end(stream->scan);
	stream->scan = NULL;
	MemoryContextReset(stream->reading);
}

static Datum
row_of(const StackStream *stream, const Layer *layer)
{
	Datum *items = palloc(stream->item_count * sizeof(Datum));
	bool *nulls = palloc(stream->item_count * sizeof(bool));
	int origin = stream->items[list_length(stream->stack->columns) - 1];

	memset(nulls, true, stream->item_count * sizeof(bool));
	items[origin] = CStringGetTextDatum(layer->source->name);
	items[0] = CStringGetTextDatum("row");
	nulls[origin] = nulls[0] = false;
	for (int i = 0; i < layer->shape->column_count; i++)
	{
		int item = stream->items[layer->places[i]];
		NullableDatum cell;

		if (item == 0 ||
			(cell = stream->scan->cell(stream->scan, i, false)).isnull)
			continue;
		nulls[item] = false;
		items[item] = stream->outputs[i].fn_oid == F_TEXTOUT
						  ? cell.value
						  : CStringGetTextDatum(OutputFunctionCall(
								&stream->outputs[i], cell.value));
	}
	return record_of_items(items, nulls, stream->item_count);
}

/* For each of the layer's columns: its name, the stack's, and the grounds. */
static Datum
account_of(const StackStream *stream, const Layer *layer)
{
	static const char *const grounds[] = {[BY_NOTHING] = "new",
										  [BY_NAME] = "name",
										  [BY_SIMILAR_NAME] = "similar name",
										  [BY_VALUES] = "values",
										  [BY_POSITION] = "position",
										  [BY_ELIMINATION] = "elimination"};
	List *record = record_add_text(NIL, "account");

	record = record_add_text(record, layer->source->name);
	record = record_add_number(record, stream->rows);
	for (int i = 0; i < layer->shape->column_count; i++)
	{
		const StackColumn *column =
			list_nth(stream->stack->columns, layer->places[i]);

		record = record_add_text(record, layer->shape->columns[i].name);
		record = record_add_text(record, column->name);
		record = record_add_text(record, grounds[layer->grounds[i]]);
	}
	return record_as_array(record);
}

/* 0 after the last. */
static Datum
next_record(StackStream *stream)
{
	const Layer *layer;

	if (stream->next_ready < list_length(stream->ready))
		return record_as_array(list_nth(stream->ready, stream->next_ready++));
	if (stream->layer == list_length(stream->stack->layers))
		return 0;
	layer = list_nth(stream->stack->layers, stream->layer);
	if (stream->scan == NULL)
	{
		stream->owner = GetCurrentSubTransactionId();
		open_layer(stream, layer);
	}
	else if (!SubTransactionIsActive(stream->owner))
		ereport(
			ERROR,
			(errcode(ERRCODE_INVALID_CURSOR_STATE),
			 errmsg(
				 "a stack cannot go on after the savepoint under which a source was opened has ended")));
	if (stream->scan->next(stream->scan))
	{
		stream->rows++;
		return row_of(stream, layer);
	}
	close_layer(PointerGetDatum(stream));
	stream->layer++;
	return account_of(stream, layer);
}

Datum
lshensemble_stack_cells(PG_FUNCTION_ARGS)
{
	ReturnSetInfo *result = (ReturnSetInfo *) fcinfo->resultinfo;
	FuncCallContext *call;
	StackStream *stream;
	Datum record;

	if (SRF_IS_FIRSTCALL())
	{
		MemoryContext caller;

		call = SRF_FIRSTCALL_INIT();
		caller = MemoryContextSwitchTo(call->multi_call_memory_ctx);
		call->user_fctx = stream = palloc0(sizeof(StackStream));
		stream->stack = stack_of_call(fcinfo);
		stream->reading = AllocSetContextCreate(
			CurrentMemoryContext, "lshensemble layer", ALLOCSET_DEFAULT_SIZES);
		choose_columns(stream, texts_argument(fcinfo, ARG_COLUMNS));
		MemoryContextSwitchTo(caller);
		RegisterExprContextCallback(result->econtext, close_layer,
									PointerGetDatum(stream));
	}
	call = SRF_PERCALL_SETUP();
	if ((record = next_record(call->user_fctx)) != 0)
		SRF_RETURN_NEXT(call, record);
	UnregisterExprContextCallback(result->econtext, close_layer,
								  PointerGetDatum(call->user_fctx));
	SRF_RETURN_DONE(call);
}
