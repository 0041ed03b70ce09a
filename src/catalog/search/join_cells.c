/*
 * join_cells.c
 *		join_cells: a join with several targets, as a stream of text arrays.
 *
 * In a select list it gives each record as it comes, and stores none.  A
 * record's first item says what it is: docs/reference.md lists them.
 */
#include "postgres.h"

#include "access/xact.h"
#include "catalog/pg_type.h"
#include "executor/executor.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"

#include "catalog/join/plan.h"
#include "catalog/join/repeats.h"
#include "catalog/search/join_call.h"
#include "catalog/search/records.h"
#include "catalog/store/arguments.h"
#include "compat.h"

PG_FUNCTION_INFO_V1(lshensemble_join_cells);

#define ARG_LIST_UNMATCHED 5

/* An item for each cell would cost more than joining them does. */
#define BATCH_BYTES 32768

typedef struct CellStream
{
	JoinPlan *join;
	JoinCursor *cursor;
	SubTransactionId owner; /* of the files and cursors that are open */
	FmgrInfo *outputs;
	StringInfoData rows;

	/* Records that are ready, each a List of texts; and the next of them. */
	List *ready;
	int next_ready;

	bool has_rows;
	int step; /* whose keys are being listed, once the rows are done */
	int next_key;
} CellStream;

static List *
step_record(const char *kind, int step)
{
	return record_add_number(record_add_text(NIL, kind), step + 1);
}

/* As COPY's text format has it. */
static void
append_escaped(StringInfo out, const char *text, int length)
{
	static const char specials[] = "\\\t\n\r";
	int start = out->len;

	appendBinaryStringInfo(out, text, length);
	if (strpbrk(out->data + start, specials) == NULL)
		return;
	out->len = start;
	for (int i = 0; i < length; i++)
	{
		const char *special = strchr(specials, text[i]);

		if (special != NULL)
			appendStringInfoCharMacro(out, '\\');
		appendStringInfoCharMacro(
			out, special != NULL ? "\\tnr"[special - specials] : text[i]);
	}
}

static void
append_row(CellStream *stream, StringInfo out)
{
	const JoinColumns *columns = &stream->join->columns;

	for (int i = 0; i < columns->count; i++)
	{
		NullableDatum cell = cursor_cell(stream->cursor, i);

		if (cell.isnull)
			appendBinaryStringInfo(out, "\\N", 2);
		else if (columns->items[i].cell.type == TEXTOID)
			append_escaped(out, VARDATA_ANY(DatumGetPointer(cell.value)),
						   VARSIZE_ANY_EXHDR(DatumGetPointer(cell.value)));
		else
		{
			const char *text =
				OutputFunctionCall(&stream->outputs[i], cell.value);

			append_escaped(out, text, (int) strlen(text));
		}
		appendStringInfoCharMacro(out, i < columns->count - 1 ? '\t' : '\n');
	}
}

/* NIL after the last row. */
static List *
next_rows(CellStream *stream)
{
	StringInfo rows = &stream->rows;

	resetStringInfo(rows);
	while (rows->len < BATCH_BYTES && cursor_next(stream->cursor))
		append_row(stream, rows);
	return rows->len > 0 ? list_make2("rows", rows->data) : NIL;
}

/* The end of a subtransaction has closed what was opened in it. */
static void
close_stream(Datum argument)
{
	CellStream *stream = (CellStream *) DatumGetPointer(argument);

	if (!SubTransactionIsActive(stream->owner))
		return;
	cursor_close(stream->cursor);
	join_end(stream->join);
}

static CellStream *
open_stream(FunctionCallInfo fcinfo)
{
	CellStream *stream = palloc0(sizeof(CellStream));
	JoinPlan *join = join_of_call(
		fcinfo, true,
		JOIN_CELLS |
			(bool_argument(fcinfo, ARG_LIST_UNMATCHED) ? JOIN_UNMATCHED : 0));
	List *names = record_add_text(NIL, "names");
	List *types = record_add_text(NIL, "types");

	stream->join = join;
	stream->owner = GetCurrentSubTransactionId();
	stream->outputs = palloc(join->columns.count * sizeof(FmgrInfo));
	initStringInfo(&stream->rows);
	for (int i = 0; i < join->columns.count; i++)
	{
		const JoinColumn *column = &join->columns.items[i];
		Oid output;
		bool is_varlena;

		getTypeOutputInfo(column->cell.type, &output, &is_varlena);
		fmgr_info(output, &stream->outputs[i]);
		names = record_add_text(names, column->name);
		types = record_add_number(types, getBaseType(column->cell.type));
	}
	stream->ready = list_make2(names, types);
	stream->cursor = cursor_open(join);
	stream->has_rows = true;
	return stream;
}

static void
prepare_accounts(CellStream *stream)
{
	for (int i = 0; i < list_length(stream->join->steps); i++)
	{
		const JoinStep *step = list_nth(stream->join->steps, i);
		const Account *account = cursor_account(stream->cursor, i);
		List *record = step_record("account", i);

		for (Tier tier = 0; tier < TIERS; tier++)
			record = record_add_number(record, account->rows[tier]);
		record = list_concat(record, step_source_names(stream->join, step));
		stream->ready = lappend(stream->ready,
								list_concat(record, step_target_names(step)));
		if (account->repeated_rows > 0)
		{
			Repeats repeats = repeats_explain(step);

			record =
				record_add_number(record_add_number(step_record("repeats", i),
													account->repeated_rows),
								  account->copies);
			record = record_add_number(record, list_length(repeats.columns));
			record = list_concat(list_concat(record, repeats.columns),
								 repeats.values);
			stream->ready =
				lappend(stream->ready, list_concat(record, repeats.varying));
		}
	}
}

/* NIL after the last. */
static List *
next_inexact_key(CellStream *stream)
{
	static const char *const tiers[] = TIER_NAMES;

	for (; stream->step < list_length(stream->join->steps); stream->step++)
	{
		const List *keys =
			cursor_account(stream->cursor, stream->step)->inexact;

		if (stream->next_key < list_length(keys))
		{
			const InexactKey *key = list_nth(keys, stream->next_key++);
			List *record = record_add_text(step_record("key", stream->step),
										   key->written);

			record = record_add_text(record, tiers[key->match.tier]);
			return record_add_number(
				record_add_text(record, key_shown(key->match.key)),
				key->row_count);
		}
		stream->next_key = 0;
	}
	return NIL;
}

Datum
lshensemble_join_cells(PG_FUNCTION_ARGS)
{
	ReturnSetInfo *result = (ReturnSetInfo *) fcinfo->resultinfo;
	FuncCallContext *call;
	CellStream *stream;
	MemoryContext caller;
	List *record;

	if (SRF_IS_FIRSTCALL())
	{
		call = SRF_FIRSTCALL_INIT();
		caller = MemoryContextSwitchTo(call->multi_call_memory_ctx);
		call->user_fctx = open_stream(fcinfo);
		MemoryContextSwitchTo(caller);
		RegisterExprContextCallback(result->econtext, close_stream,
									PointerGetDatum(call->user_fctx));
	}
	call = SRF_PERCALL_SETUP();
	stream = call->user_fctx;
	if (!SubTransactionIsActive(stream->owner))
		ereport(
			ERROR,
			(errcode(ERRCODE_INVALID_CURSOR_STATE),
			 errmsg(
				 "a join cannot go on after the savepoint under which it began has ended")));

	if (stream->has_rows && stream->next_ready == list_length(stream->ready))
	{
		if ((record = next_rows(stream)) != NIL)
			SRF_RETURN_NEXT(call, record_as_array(record));
		stream->has_rows = false;
		cursor_close(stream->cursor);
		caller = MemoryContextSwitchTo(call->multi_call_memory_ctx);
		prepare_accounts(stream);
		MemoryContextSwitchTo(caller);
	}
	record = stream->next_ready < list_length(stream->ready)
				 ? list_nth(stream->ready, stream->next_ready++)
				 : next_inexact_key(stream);
	if (record != NIL)
		SRF_RETURN_NEXT(call, record_as_array(record));
	UnregisterExprContextCallback(result->econtext, close_stream,
								  PointerGetDatum(stream));
	close_stream(PointerGetDatum(stream));
	SRF_RETURN_DONE(call);
}
