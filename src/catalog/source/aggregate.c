/*
 * aggregate.c
 *		lshensemble_summarize: a column's summary, as an aggregate.
 *
 * So the executor reads the table: in parallel, under its policies, or through
 * a foreign server.  Several values make one, as a ROW does in minhash_agg.
 */
#include "postgres.h"

#include "catalog/pg_type.h"
#include "libpq/pqformat.h"
#include "mb/pg_wchar.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"

#include "compat.h"
#include "profile/summary.h"
#include "type/minhash.h"
#include "type/scalar.h"

PG_FUNCTION_INFO_V1(lshensemble_summarize_add);
PG_FUNCTION_INFO_V1(lshensemble_summarize_combine);
PG_FUNCTION_INFO_V1(lshensemble_summarize_write);
PG_FUNCTION_INFO_V1(lshensemble_summarize_read);

enum
{
	ARG_STATE,
	ARG_SIZE,
	ARG_MAX_SIZE,
	ARG_BY_ROLE,
	ARG_VALUES
};

typedef struct Feeder
{
	Oid shortcut; /* the type, if its values need no writing */
	void (*add)(Summary *summary, const char *text, int length);
	StringInfoData buffer;
	ScalarRule rules[FLEXIBLE_ARRAY_MEMBER];
} Feeder;

static void
choose_adder(Feeder *feeder, Oid type)
{
	bool preferred;
	char category;

	get_type_category_preferred(type, &category, &preferred);
	if (category == TYPCATEGORY_NUMERIC)
		feeder->add = summary_add_number;
	else if (category == TYPCATEGORY_STRING || category == TYPCATEGORY_ENUM)
		feeder->add = summary_add_text;

	feeder->shortcut = type == VARCHAROID ? TEXTOID : type;
	if (feeder->shortcut == TEXTOID && GetDatabaseEncoding() != PG_UTF8)
		feeder->shortcut = InvalidOid;
}

static Feeder *
create_feeder(FunctionCallInfo fcinfo)
{
	int count = PG_NARGS() - ARG_VALUES;
	MemoryContext caller = MemoryContextSwitchTo(fcinfo->flinfo->fn_mcxt);
	Feeder *feeder =
		palloc0(offsetof(Feeder, rules) + count * sizeof(ScalarRule));

	initStringInfo(&feeder->buffer);
	MemoryContextSwitchTo(caller);
	feeder->add = summary_add_other;
	for (int i = 0; i < count; i++)
	{
		Oid type =
			getBaseType(get_fn_expr_argtype(fcinfo->flinfo, ARG_VALUES + i));

		if (!scalar_rule(type, &feeder->rules[i]))
			ereport(ERROR, (errcode(ERRCODE_DATATYPE_MISMATCH),
							errmsg("cannot sketch values of type %s",
								   format_type_be(type))));
		if (count == 1)
			choose_adder(feeder, type);
	}
	return feeder;
}

static Summary *
create_state(FunctionCallInfo fcinfo, const SummaryPlan *plan)
{
	MemoryContext aggregate;
	MemoryContext caller;
	Summary *summary;

	if (!AggCheckCallContext(fcinfo, &aggregate))
		elog(ERROR, "aggregate support function called outside an aggregate");
	minhash_check_sizes((int32) plan->size, (int32) plan->max_size);
	caller = MemoryContextSwitchTo(aggregate);
	summary = summary_create(plan);
	MemoryContextSwitchTo(caller);
	return summary;
}

static pg_noinline Summary *
start(FunctionCallInfo fcinfo)
{
	SummaryPlan plan = {.loose = true};

	if (fcinfo->flinfo->fn_extra == NULL)
		fcinfo->flinfo->fn_extra = create_feeder(fcinfo);
	if (!PG_ARGISNULL(ARG_STATE))
		return (Summary *) PG_GETARG_POINTER(ARG_STATE);
	if (!PG_ARGISNULL(ARG_SIZE) && !PG_ARGISNULL(ARG_MAX_SIZE))
	{
		plan.size = PG_GETARG_UINT32(ARG_SIZE);
		plan.max_size = PG_GETARG_UINT32(ARG_MAX_SIZE);
	}
	plan.by_role = !PG_ARGISNULL(ARG_BY_ROLE) && PG_GETARG_BOOL(ARG_BY_ROLE);
	return create_state(fcinfo, &plan);
}

static pg_noinline void
add_written(Summary *summary, Feeder *feeder, FunctionCallInfo fcinfo)
{
	resetStringInfo(&feeder->buffer);
	for (int i = ARG_VALUES; i < PG_NARGS(); i++)
	{
		if (PG_ARGISNULL(i))
			return;
		if (i > ARG_VALUES)
			appendStringInfoCharMacro(&feeder->buffer, '\0');
		scalar_append(&feeder->rules[i - ARG_VALUES], &feeder->buffer,
					  PG_GETARG_DATUM(i));
	}
	feeder->add(summary, feeder->buffer.data, feeder->buffer.len);
}

static void
add_text(Summary *summary, const text *flat)
{
	summary_add_text(summary, VARDATA_ANY(flat), VARSIZE_ANY_EXHDR(flat));
}

Datum
lshensemble_summarize_add(PG_FUNCTION_ARGS)
{
	Summary *summary =
		unlikely(PG_ARGISNULL(ARG_STATE) || fcinfo->flinfo->fn_extra == NULL)
			? start(fcinfo)
			: (Summary *) PG_GETARG_POINTER(ARG_STATE);
	Feeder *feeder = fcinfo->flinfo->fn_extra;

	if (PG_ARGISNULL(ARG_VALUES))
		PG_RETURN_POINTER(summary);
	switch (feeder->shortcut)
	{
		case INT2OID:
			summary_add_integer(summary, PG_GETARG_INT16(ARG_VALUES));
			break;
		case INT4OID:
			summary_add_integer(summary, PG_GETARG_INT32(ARG_VALUES));
			break;
		case INT8OID:
			summary_add_integer(summary, PG_GETARG_INT64(ARG_VALUES));
			break;
		case OIDOID:
			summary_add_integer(summary, PG_GETARG_OID(ARG_VALUES));
			break;
		case TEXTOID:
			add_text(summary, PG_GETARG_TEXT_PP(ARG_VALUES));
			break;
		default:
			add_written(summary, feeder, fcinfo);
	}
	PG_RETURN_POINTER(summary);
}

Datum
lshensemble_summarize_combine(PG_FUNCTION_ARGS)
{
	Summary *summary =
		PG_ARGISNULL(0) ? NULL : (Summary *) PG_GETARG_POINTER(0);

	if (!PG_ARGISNULL(1))
	{
		Summary *other = (Summary *) PG_GETARG_POINTER(1);

		if (summary == NULL)
			summary = create_state(fcinfo, &other->plan);
		summary_unite(summary, other);
	}
	fcinfo->isnull = summary == NULL;
	PG_RETURN_POINTER(summary);
}

/* Both the final function and the one that serializes. */
Datum
lshensemble_summarize_write(PG_FUNCTION_ARGS)
{
	StringInfoData bytes;

	pq_begintypsend(&bytes);
	summary_write((Summary *) PG_GETARG_POINTER(0), &bytes);
	PG_RETURN_BYTEA_P(pq_endtypsend(&bytes));
}

Datum
lshensemble_summarize_read(PG_FUNCTION_ARGS)
{
	PG_RETURN_POINTER(summary_read(PG_GETARG_BYTEA_PP(0)));
}
