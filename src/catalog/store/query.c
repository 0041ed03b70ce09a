/*
 * query.c
 *		Runs SQL for the catalog's routines, with the caller's rights.
 *
 * The catalog is read through the executor and never from its heap, so that
 * its own privileges and policies apply.  Rows are handed over as they come.
 */
#include "postgres.h"

#include "access/detoast.h"
#include "access/xact.h"
#include "catalog/pg_type.h"
#include "common/hashfn.h"
#include "executor/spi.h"
#include "nodes/params.h"
#include "utils/array.h"
#include "utils/builtins.h"
#include "utils/datum.h"
#include "utils/float.h"
#include "utils/guc.h"
#include "utils/memutils.h"
#include "utils/snapmgr.h"

#include "catalog/store/query.h"

/* A catalog needs about a dozen. */
#define KEPT_PLANS 64

typedef struct KeptPlan
{
	char *sql;
	SPIPlanPtr plan;
	uint32 hash; /* of the text and the arguments' types */
	int users;
} KeptPlan;

typedef struct Receiver
{
	DestReceiver base;
	const CatalogQuery *query;
	MemoryContext caller;
	uint64 rows;
} Receiver;

typedef struct FirstValue
{
	Datum value;
	bool found;
} FirstValue;

static KeptPlan kept_plans[KEPT_PLANS];
static int next_victim;

void
query_add(CatalogQuery *query, Oid type, Datum value)
{
	Assert(query->count < QUERY_MAX_ARGUMENTS);
	query->types[query->count] = type;
	query->values[query->count] = value;
	query->nulls[query->count++] = ' ';
}

void
query_add_pointer(CatalogQuery *query, Oid type, const void *value)
{
	query_add(query, type, PointerGetDatum(value));
	if (value == NULL)
		query->nulls[query->count - 1] = 'n';
}

void
query_add_text(CatalogQuery *query, const char *value)
{
	query_add_pointer(query, TEXTOID,
					  value != NULL ? cstring_to_text(value) : NULL);
}

void
query_set(const char *name, const char *value)
{
	(void) set_config_option(name, value, PGC_USERSET, PGC_S_SESSION,
							 GUC_ACTION_SAVE, true, 0, false);
}

int
query_pin(void)
{
	int level = NewGUCNestLevel();

	query_set("search_path", "pg_catalog, pg_temp");
	query_set("jit", "off");
	query_set("quote_all_identifiers", "off");

	/* Floats are compared by their shortest exact text. */
	if (extra_float_digits < 1)
		query_set("extra_float_digits", "1");
	return level;
}

void
query_unpin(int level)
{
	AtEOXact_GUC(true, level);
}

static bool
receive_row(TupleTableSlot *slot, DestReceiver *self)
{
	Receiver *receiver = (Receiver *) self;
	MemoryContext executor = MemoryContextSwitchTo(receiver->caller);

	slot_getallattrs(slot);
	receiver->query->handler(slot, receiver->query->state);
	receiver->rows++;
	MemoryContextSwitchTo(executor);
	return true;
}

static void
start_receiving(DestReceiver *self, int operation, TupleDesc description)
{
}

static void
stop_receiving(DestReceiver *self)
{
}

static SPIPlanPtr
prepare(CatalogQuery *query, int options)
{
	SPIPlanPtr plan =
		SPI_prepare_cursor(query->sql, query->count, query->types, options);

	if (plan == NULL)
		elog(ERROR, "could not prepare a query: %s",
			 SPI_result_code_string(SPI_result));
	return plan;
}

/* NULL if every place is in use, which takes a policy that calls us. */
static pg_noinline KeptPlan *
kept_plan(CatalogQuery *query)
{
	uint32 hash =
		hash_bytes((const uint8 *) query->sql, (int) strlen(query->sql)) ^
		hash_bytes((const uint8 *) query->types, query->count * sizeof(Oid));
	KeptPlan *kept;
	SPIPlanPtr plan;

	for (kept = kept_plans; kept < kept_plans + KEPT_PLANS; kept++)
		if (kept->hash == hash && kept->plan != NULL &&
			strcmp(kept->sql, query->sql) == 0)
			return kept;

	plan = prepare(query, CURSOR_OPT_GENERIC_PLAN);
	kept = &kept_plans[next_victim++];
	next_victim %= KEPT_PLANS;
	if (kept->users > 0)
		return NULL;
	if (kept->plan != NULL)
	{
		SPI_freeplan(kept->plan);
		kept->plan = NULL;
		pfree(kept->sql);
	}
	kept->sql = MemoryContextStrdup(TopMemoryContext, query->sql);
	SPI_keepplan(plan);
	kept->hash = hash;
	kept->plan = plan;
	return kept;
}

static uint64
execute(const CatalogQuery *query, SPIPlanPtr plan, MemoryContext caller)
{
	Receiver receiver = {.base = {receive_row, start_receiving, stop_receiving,
								  stop_receiving, DestTuplestore},
						 .query = query,
						 .caller = caller};
	SPIExecuteOptions options = {
		.params = makeParamList(query->count),
		.read_only = !(query->flags & QUERY_VOLATILE),
		.dest = query->handler != NULL ? &receiver.base : None_Receiver};
	int status;

	for (int i = 0; i < query->count; i++)
		options.params->params[i] =
			(ParamExternData){query->values[i], query->nulls[i] == 'n',
							  PARAM_FLAG_CONST, query->types[i]};
	status = SPI_execute_plan_extended(plan, &options);
	if (status < 0)
		elog(ERROR, "could not run a query: %s",
			 SPI_result_code_string(status));
	return query->handler != NULL ? receiver.rows : SPI_processed;
}

/*
 * A plan made while the catalog is small has to serve when it is large, and no
 * statistics say how few signatures will match.  So insist on the index.
 */
static uint64
look_up(CatalogQuery *query, MemoryContext caller)
{
	int level = NewGUCNestLevel();
	KeptPlan *kept;
	uint64 rows = 0;

	query_set("enable_seqscan", "off");
	kept = kept_plan(query);
	if (kept == NULL)
		rows = execute(query, prepare(query, 0), caller);
	else
	{
		kept->users++;
		PG_TRY();
		{
			rows = execute(query, kept->plan, caller);
		}
		PG_FINALLY();
		{
			kept->users--;
		}
		PG_END_TRY();
	}
	AtEOXact_GUC(true, level);
	return rows;
}

uint64
query_run(CatalogQuery *query)
{
	MemoryContext caller = CurrentMemoryContext;
	uint64 rows;

	if (query->flags & QUERY_LATEST)
	{
		CommandCounterIncrement();
		PushActiveSnapshot(GetLatestSnapshot());
	}
	SPI_connect();
	if (query->rows != NULL)
		SPI_register_relation(query->rows);
	if (query->flags & QUERY_LOOKUP)
		rows = look_up(query, caller);
	else
		rows = execute(query, prepare(query, CURSOR_OPT_PARALLEL_OK), caller);
	SPI_finish();
	if (query->flags & QUERY_LATEST)
		PopActiveSnapshot();
	return rows;
}

static void
keep_first_value(TupleTableSlot *row, void *state)
{
	Form_pg_attribute column = TupleDescAttr(row->tts_tupleDescriptor, 0);
	FirstValue *first = state;

	first->found = !row->tts_isnull[0];
	if (first->found && column->attlen == -1)
		first->value =
			PointerGetDatum(PG_DETOAST_DATUM_COPY(row->tts_values[0]));
	else if (first->found)
		first->value =
			datumCopy(row->tts_values[0], column->attbyval, column->attlen);
}

bool
query_value(CatalogQuery *query, Datum *value)
{
	FirstValue first = {0};

	query->handler = keep_first_value;
	query->state = &first;
	query_run(query);
	query->state = NULL;
	*value = first.value;
	return first.found;
}

char *
query_text(CatalogQuery *query)
{
	Datum value;

	return query_value(query, &value) ? TextDatumGetCString(value) : NULL;
}

char *
row_text(const TupleTableSlot *row, int column)
{
	return row->tts_isnull[column]
			   ? NULL
			   : TextDatumGetCString(row->tts_values[column]);
}

List *
array_texts(Datum array)
{
	List *texts = NIL;
	Datum *items;
	bool *nulls;
	int count;

	deconstruct_array(DatumGetArrayTypeP(array), TEXTOID, -1, false,
					  TYPALIGN_INT, &items, &nulls, &count);
	for (int i = 0; i < count; i++)
		texts =
			lappend(texts, nulls[i] ? NULL : TextDatumGetCString(items[i]));
	return texts;
}

List *
row_texts(const TupleTableSlot *row, int column)
{
	return row->tts_isnull[column] ? NIL
								   : array_texts(row->tts_values[column]);
}

/* The lock manager's hint is the only mark of its error in every language. */
static bool
is_lock_table_full(const ErrorData *error)
{
	return error->sqlerrcode == ERRCODE_OUT_OF_MEMORY && error->hint != NULL &&
		   strstr(error->hint, "max_locks_per_transaction") != NULL;
}

ErrorData *
query_attempt(void (*work)(void *state), void *state, AttemptMode mode)
{
	MemoryContext caller = CurrentMemoryContext;
	ResourceOwner owner = CurrentResourceOwner;
	ErrorData *volatile error = NULL;

	BeginInternalSubTransaction(NULL);
	MemoryContextSwitchTo(caller);
	PG_TRY();
	{
		work(state);
	}
	PG_CATCH();
	{
		MemoryContextSwitchTo(caller);
		error = CopyErrorData();
		FlushErrorState();
	}
	PG_END_TRY();
	if (error == NULL && mode == ATTEMPT_KEEP)
		ReleaseCurrentSubTransaction();
	else
		RollbackAndReleaseCurrentSubTransaction();
	MemoryContextSwitchTo(caller);
	CurrentResourceOwner = owner;

	if (error != NULL && is_lock_table_full(error))
		ereport(
			ERROR,
			(errcode(ERRCODE_OUT_OF_MEMORY),
			 errmsg("this transaction has locked too many tables"),
			 errdetail("Each table that is read stays locked until the end."),
			 errhint(
				 "Call the procedure outside a transaction and with commit_each, or raise max_locks_per_transaction.")));
	if (error != NULL && error->sqlerrcode == ERRCODE_QUERY_CANCELED)
		ReThrowError(error);
	return error;
}

static void
run_attempted(void *query)
{
	query_run(query);
}

ErrorData *
query_read(CatalogQuery *query)
{
	return query_attempt(run_attempted, query, ATTEMPT_READ);
}
