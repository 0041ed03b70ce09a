/*
 * plan_join.c
 *		plan_join, and join_rows and join_unmatched, which its queries call.
 */
#include "postgres.h"

#include "catalog/pg_type.h"
#include "utils/builtins.h"
#include "utils/json.h"
#include "utils/lsyscache.h"
#include "utils/memutils.h"

#include "catalog/join/plan.h"
#include "catalog/join/repeats.h"
#include "catalog/join/statement.h"
#include "catalog/search/join_call.h"
#include "catalog/store/sorter.h"
#include "compat.h"
#include "file/convert.h"

PG_FUNCTION_INFO_V1(lshensemble_plan_join);
PG_FUNCTION_INFO_V1(lshensemble_join_rows);
PG_FUNCTION_INFO_V1(lshensemble_join_unmatched);

#define NAMES_SHOWN 8

enum
{
	PLAN_KEY_COLUMNS,
	PLAN_ROWS, /* one for each tier */
	PLAN_QUERY = PLAN_ROWS + TIERS,
	PLAN_UNMATCHED_QUERY
};

enum
{
	UNMATCHED_KEY,
	UNMATCHED_TIER,
	UNMATCHED_NEAREST,
	UNMATCHED_ROW_COUNT
};

/* A column that the caller of join_rows lists. */
typedef struct AskedColumn
{
	int column;
	bool converts; /* through its text, to another type than it has */
	FmgrInfo input;
	Oid parameter;
} AskedColumn;

static void
report_repeats(const JoinStep *step, const Account *account)
{
	Repeats repeats = repeats_explain(step);
	StringInfo names = makeStringInfo();
	StringInfo filter = makeStringInfo();
	ListCell *cell;

	foreach(cell, list_truncate(repeats.varying, NAMES_SHOWN))
		appendStringInfo(names, "%s\"%s\"", names->len > 0 ? ", " : "",
						 (char *) lfirst(cell));
	for (int i = 0; i < list_length(repeats.columns); i++)
	{
		appendStringInfoString(filter, i == 0 ? "{\"where\": {" : ", ");
		escape_json(filter, list_nth(repeats.columns, i));
		appendStringInfoString(filter, ": ");
		escape_json(filter, list_nth(repeats.values, i));
	}
	if (repeats.columns != NIL)
		appendStringInfoString(filter, "}} or ");
	ereport(
		NOTICE,
		(errmsg("rows are repeated: %lld of the source's come out as %lld",
				(long long) account->repeated_rows,
				(long long) account->copies),
		 names->len > 0
			 ? errdetail("Within a key, the target's rows differ in %s.",
						 file_for_client(names->data))
			 : 0,
		 errhint(
			 "For one row each, use options such as %s{\"aggregate\": \"first\"}.",
			 file_for_client(filter->data))));
}

Datum
lshensemble_plan_join(PG_FUNCTION_ARGS)
{
	JoinPlan *join = join_of_call(fcinfo, false, 0);
	const JoinStep *step = linitial(join->steps);
	TupleTableSlot *row = row_for_result(fcinfo);
	int pin = query_pin();
	const Account *account;

	row_set_texts(row, PLAN_KEY_COLUMNS, step_target_names(step));
	row_set_text(row, PLAN_QUERY, join_rows_sql(join));
	row_set_text(row, PLAN_UNMATCHED_QUERY, join_unmatched_sql(join));
	query_unpin(pin);

	account = join_account(join);
	for (Tier tier = 0; tier < TIERS; tier++)
		row_set(row, PLAN_ROWS + (int) tier,
				Int64GetDatum(account->rows[tier]));
	if (account->repeated_rows > 0)
		report_repeats(step, account);
	join_end(join);
	return row_as_result(row);
}

Datum
lshensemble_join_unmatched(PG_FUNCTION_ARGS)
{
	static const char *const tiers[] = TIER_NAMES;
	JoinPlan *join = join_of_call(fcinfo, false, JOIN_UNMATCHED);
	const Account *account = join_account(join);
	TupleTableSlot *row;
	ListCell *cell;

	InitMaterializedSRF(fcinfo, 0);
	row = MakeSingleTupleTableSlot(
		((ReturnSetInfo *) fcinfo->resultinfo)->setDesc, &TTSOpsVirtual);
	foreach(cell, account->inexact)
	{
		const InexactKey *key = lfirst(cell);

		CHECK_FOR_INTERRUPTS();
		ExecStoreAllNullTuple(row);
		row_set_text(row, UNMATCHED_KEY, key->written);
		row_set_text(row, UNMATCHED_TIER, tiers[key->match.tier]);
		row_set_text(row, UNMATCHED_NEAREST, key_shown(key->match.key));
		row_set(row, UNMATCHED_ROW_COUNT, Int64GetDatum(key->row_count));
		row_return(fcinfo, row);
	}
	ExecDropSingleTupleTableSlot(row);
	join_end(join);
	return (Datum) 0;
}

/* By their names, so that a source which gains a column shifts no other. */
static AskedColumn *
find_asked(const JoinPlan *join, TupleDesc row)
{
	const char **names = join_identifiers(join);
	AskedColumn *asked = palloc0(row->natts * sizeof(AskedColumn));

	for (int i = 0; i < row->natts; i++)
	{
		Form_pg_attribute attribute = TupleDescAttr(row, i);
		int column = 0;
		CellType cell;
		Oid input;

		while (column < join->columns.count &&
			   strcmp(names[column], NameStr(attribute->attname)) != 0)
			column++;
		if (column == join->columns.count)
			ereport(
				ERROR,
				(errcode(ERRCODE_UNDEFINED_COLUMN),
				 errmsg("the join has no column \"%s\"",
						NameStr(attribute->attname)),
				 errhint(
					 "plan_join writes the query for its present columns.")));
		cell = join->columns.items[column].cell;
		asked[i].column = column;
		asked[i].converts = cell.type != attribute->atttypid ||
							(attribute->atttypmod >= 0 &&
							 cell.modifier != attribute->atttypmod);
		getTypeInputInfo(attribute->atttypid, &input, &asked[i].parameter);
		fmgr_info(input, &asked[i].input);
	}
	return asked;
}

static void
return_rows(JoinPlan *join, const ReturnSetInfo *result)
{
	TupleDesc row = result->setDesc;
	AskedColumn *asked = find_asked(join, row);
	JoinCursor *cursor = cursor_open(join);
	Datum *values = palloc(row->natts * sizeof(Datum));
	bool *nulls = palloc(row->natts * sizeof(bool));
	MemoryContext each = AllocSetContextCreate(
		CurrentMemoryContext, "lshensemble row", ALLOCSET_DEFAULT_SIZES);
	MemoryContext caller = MemoryContextSwitchTo(each);

	while (cursor_next(cursor))
	{
		for (int i = 0; i < row->natts; i++)
		{
			NullableDatum cell = cursor_cell(cursor, asked[i].column);

			nulls[i] = cell.isnull;
			values[i] =
				!asked[i].converts
					? cell.value
					: InputFunctionCall(
						  &asked[i].input,
						  cell_shown(
							  cell,
							  join->columns.items[asked[i].column].cell.type),
						  asked[i].parameter,
						  TupleDescAttr(row, i)->atttypmod);
		}
		tuplestore_putvalues(result->setResult, row, values, nulls);
		MemoryContextReset(each);
	}
	MemoryContextSwitchTo(caller);
	cursor_close(cursor);
}

Datum
lshensemble_join_rows(PG_FUNCTION_ARGS)
{
	ReturnSetInfo *result = (ReturnSetInfo *) fcinfo->resultinfo;
	MemoryContext caller;
	JoinPlan *join;

	if (get_call_result_type(fcinfo, NULL, NULL) != TYPEFUNC_COMPOSITE)
		ereport(ERROR, (errcode(ERRCODE_SYNTAX_ERROR),
						errmsg("join_rows needs a list of columns"),
						errhint("plan_join writes the query.")));
	InitMaterializedSRF(fcinfo, 0);

	/* The executor frees this description, which is its own till copied. */
	caller = MemoryContextSwitchTo(result->econtext->ecxt_per_query_memory);
	result->setDesc = CreateTupleDescCopy(result->setDesc);
	MemoryContextSwitchTo(caller);

	join = join_of_call(fcinfo, false, JOIN_CELLS);
	return_rows(join, result);
	join_end(join);
	return (Datum) 0;
}
