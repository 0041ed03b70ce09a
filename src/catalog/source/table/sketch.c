/*
 * sketch.c
 *		sketch_table and sketch_tables: bringing a catalog up to date with a
 *		database.
 */
#include "postgres.h"

#include <math.h>

#include "access/xact.h"
#include "catalog/pg_type.h"
#include "storage/lmgr.h"
#include "utils/array.h"
#include "utils/builtins.h"
#include "utils/guc.h"
#include "utils/lsyscache.h"
#include "utils/snapmgr.h"
#include "utils/timestamp.h"

#include "catalog/store/document.h"
#include "catalog/store/rights.h"
#include "catalog/store/run.h"
#include "catalog/store/writer.h"
#include "catalog/source/summarize.h"
#include "compat.h"
#include "file/encoding.h"

PG_FUNCTION_INFO_V1(lshensemble_sketch_one_table);
PG_FUNCTION_INFO_V1(lshensemble_sketch_tables);

/* The arguments of sketch_tables. */
enum
{
	ARG_SCHEMAS,
	ARG_CATALOG,
	ARG_INCLUDE_VIEWS,
	ARG_FORCE,
	ARG_SIZE,
	ARG_LOCK_WAIT,
	ARG_COMMIT_EACH,
	ARG_EXCLUDE,
	ARG_SAMPLE_ROWS
};

typedef struct TableJob
{
	Catalog *catalog;
	Oid relation;
	int size;
	int64 sample_rows;		  /* 0 for all */
	const char *lock_timeout; /* NULL for the caller's */

	SourceProfile *source;
	SourceNotes notes;
	Jsonb *details;
} TableJob;

static void
check_source(Oid relation)
{
	char *name = qualified_table_name(relation);

	if (source_kind_name(get_rel_relkind(relation)) == NULL)
		ereport(
			ERROR,
			(errcode(ERRCODE_WRONG_OBJECT_TYPE),
			 errmsg("%s is not a table or a view", name),
			 errhint(
				 "Only tables, foreign tables, views and materialized views are sketched.")));
	if (!may_read_some_column(relation))
		ereport(ERROR, (errcode(ERRCODE_INSUFFICIENT_PRIVILEGE),
						errmsg("%s has no column that you may read", name),
						errhint("Sketching needs the SELECT privilege.")));
}

static void
keep_notes(TupleTableSlot *row, void *state)
{
	TableJob *job = state;

	job->notes.state = row_text(row, 0);
	job->notes.sketched_for = row_text(row, 1);
	job->details = DatumGetJsonbPCopy(row->tts_values[2]);
}

/*
 * Taken before the scan, the state errs on the side of "changed".  Counters,
 * though, run ahead of a snapshot that lasts for the whole transaction.
 */
static void
take_notes(TableJob *job)
{
	const char *extension = job->catalog->extension;
	CatalogQuery query = {
		.sql = psprintf(
			"SELECT %s.lshensemble_table_state($1), %s.lshensemble_viewpoint($1, $2), "
			"%s.lshensemble_sketch_details($1, $3)",
			extension, extension, extension),
		.flags = QUERY_VOLATILE | QUERY_LOOKUP,
		.handler = keep_notes,
		.state = job};

	query_add(&query, OIDOID, ObjectIdGetDatum(job->relation));
	query_add(&query, CHAROID, CharGetDatum(get_rel_relkind(job->relation)));
	query_add(&query, INT4OID, Int32GetDatum(job->size));
	query_run(&query);
	if (job->notes.state != NULL && IsolationUsesXactSnapshot() &&
		strncmp(job->notes.state, "counters ", strlen("counters ")) == 0)
		job->notes.state = NULL;
}

static void
read_table(void *state)
{
	TableJob *job = state;
	int level = NewGUCNestLevel();
	CatalogQuery lock = {.flags = QUERY_VOLATILE};

	check_source(job->relation);
	if (job->lock_timeout != NULL)
		query_set("lock_timeout", job->lock_timeout);

	/*
	 * Lock before looking at the columns.  LOCK TABLE refuses materialized
	 * views, foreign tables, and those who may read only some columns.
	 */
	lock.sql = psprintf("SELECT FROM %s LIMIT 0",
						qualified_table_name(job->relation));
	query_run(&lock);
	LockRelationOid(job->relation, AccessShareLock);
	check_source(job->relation);

	/* What an earlier table of the run found out may have changed since. */
	table_views_forget(job->catalog);
	take_notes(job);

	PushActiveSnapshot(GetTransactionSnapshot());
	job->source = relation_profile(job->catalog, job->relation, job->size,
								   job->sample_rows);
	PopActiveSnapshot();
	AtEOXact_GUC(true, level);
}

/* Returns the number of columns and keys that could be sketched. */
static int
store_table(const TableJob *job)
{
	SourceProfile *source = job->source;
	Jsonb *details = job->details;
	int sketched = 0;
	bool sampled = false;

	for (int i = 0; i < source->column_count; i++)
		sampled |= source->columns[i].sampled_rows > 0;
	if (sampled)
	{
		Document *sample = document_begin();

		document_add_integer(sample, "sample_rows", job->sample_rows);
		details = DatumGetJsonbP(
			DirectFunctionCall2(jsonb_concat, JsonbPGetDatum(details),
								JsonbPGetDatum(document_end(sample))));
	}
	for (int i = 0; i < source->column_count; i++)
	{
		source->columns[i].details = details;
		sketched += source->columns[i].kind != KIND_NONE;
	}
	catalog_replace(job->catalog, source, &job->notes);
	return sketched;
}

/*
 * Older signatures stay, as they answer with a warning of staleness, unless
 * the caller has lost the right to them.
 */
static void
record_skip(const TableJob *job, const char *reason, const char *cause)
{
	SourceProfile source = {.relation = job->relation,
							.name = get_rel_name(job->relation)};
	SourceNotes notes = {.skipped = reason, .cause = cause};
	CatalogQuery query = {.flags = QUERY_VOLATILE | QUERY_LOOKUP};

	query.sql = psprintf(
		"DELETE FROM %s WHERE %s AND (column_name IS NULL OR $2)",
		job->catalog->name,
		catalog_source_condition(job->catalog, &query, job->relation, NULL));
	query_add(&query, BOOLOID,
			  BoolGetDatum(!may_read_some_column(job->relation)));
	query_run(&query);
	if (source.name != NULL)
		catalog_append(job->catalog, &source, &notes);
}

static void
try_table(TableJob job, int place, int total)
{
	const char *name = file_for_client(DatumGetCString(
		DirectFunctionCall1(regclassout, ObjectIdGetDatum(job.relation))));
	ErrorData *error = query_attempt(read_table, &job, ATTEMPT_KEEP);
	const char *reason;

	if (error == NULL)
	{
		int sketched = store_table(&job);

		ereport(NOTICE, (errmsg("%d of %d, %s: %d signature%s", place, total,
								name, sketched, sketched == 1 ? "" : "s")));
		return;
	}
	reason = error->sqlerrcode == ERRCODE_LOCK_NOT_AVAILABLE
				 ? "another session holds a lock on it"
				 : error->message;
	record_skip(&job, reason,
				reason == error->message ? error->message_id : reason);
	reason = file_for_client(reason);
	ereport(NOTICE,
			(errmsg("%d of %d, %s: skipped: %s", place, total, name, reason)));
}

static void
add_argument(CatalogQuery *query, FunctionCallInfo fcinfo, int argument,
			 Oid type)
{
	if (PG_ARGISNULL(argument))
		query_add_pointer(query, type, NULL);
	else
		query_add(query, type, PG_GETARG_DATUM(argument));
}

/* Tidies the catalog, and returns the tables to sketch. */
static ArrayType *
plan_run(const Catalog *catalog, FunctionCallInfo fcinfo)
{
	CatalogQuery query = {
		.sql = psprintf(
			"SELECT %s.lshensemble_plan_tables($1, $2, $3, $4, $5, $6, $7)",
			catalog->extension),
		.flags = QUERY_VOLATILE};
	Datum due;

	query_add(&query, REGCLASSOID, ObjectIdGetDatum(catalog->relation));
	add_argument(&query, fcinfo, ARG_SCHEMAS, TEXTARRAYOID);
	add_argument(&query, fcinfo, ARG_EXCLUDE, TEXTOID);
	add_argument(&query, fcinfo, ARG_INCLUDE_VIEWS, BOOLOID);
	add_argument(&query, fcinfo, ARG_FORCE, BOOLOID);
	add_argument(&query, fcinfo, ARG_SIZE, INT4OID);
	add_argument(&query, fcinfo, ARG_SAMPLE_ROWS, INT8OID);
	query_value(&query, &due);
	return DatumGetArrayTypeP(due);
}

static char *
milliseconds_of(const Interval *wait)
{
	double days = (double) wait->month * DAYS_PER_MONTH + wait->day;
	double total = ceil((days * USECS_PER_DAY + (double) wait->time) / 1000);

	return psprintf("%d", (int) Min(Max(total, 1), PG_INT32_MAX));
}

static TableJob
job_from_arguments(FunctionCallInfo fcinfo)
{
	TableJob job = {0};

	if (PG_ARGISNULL(ARG_CATALOG) || PG_ARGISNULL(ARG_LOCK_WAIT) ||
		PG_ARGISNULL(ARG_SIZE))
		ereport(ERROR, (errcode(ERRCODE_NULL_VALUE_NOT_ALLOWED),
						errmsg("catalog, size and lock_wait must not be null"),
						errhint("Leave them out for their defaults.")));
	job.size = PG_GETARG_INT32(ARG_SIZE);
	summary_plan(job.size, 0, 1);
	job.lock_timeout = milliseconds_of(PG_GETARG_INTERVAL_P(ARG_LOCK_WAIT));
	if (!PG_ARGISNULL(ARG_SAMPLE_ROWS) &&
		(job.sample_rows = PG_GETARG_INT64(ARG_SAMPLE_ROWS)) < 1)
		ereport(ERROR, (errcode(ERRCODE_INVALID_PARAMETER_VALUE),
						errmsg("sample_rows must be positive"),
						errhint("Pass NULL to read every row.")));
	return job;
}

Datum
lshensemble_sketch_tables(PG_FUNCTION_ARGS)
{
	TableJob job = job_from_arguments(fcinfo);
	CatalogRun *run = run_begin(
		fcinfo, text_to_cstring(PG_GETARG_TEXT_PP(ARG_CATALOG)),
		!PG_ARGISNULL(ARG_COMMIT_EACH) && PG_GETARG_BOOL(ARG_COMMIT_EACH));
	ArrayType *due;
	int total;

	due = plan_run(run->catalog, fcinfo);
	total = ArrayGetNItems(ARR_NDIM(due), ARR_DIMS(due));
	job.catalog = run->catalog;
	for (int i = 0; i < total; i++)
	{
		run_next_step(run);
		job.relation = ((const Oid *) ARR_DATA_PTR(due))[i];
		try_table(job, i + 1, total);
	}
	run_end(run);
	PG_RETURN_VOID();
}

Datum
lshensemble_sketch_one_table(PG_FUNCTION_ARGS)
{
	TableJob job = {.relation = PG_GETARG_OID(0), .size = PG_GETARG_INT32(2)};
	CatalogRun *run;
	int sketched;

	summary_plan(job.size, 0, 1);
	run = run_begin(fcinfo, text_to_cstring(PG_GETARG_TEXT_PP(1)), false);
	job.catalog = run->catalog;
	read_table(&job);
	sketched = store_table(&job);
	run_end(run);
	PG_RETURN_INT32(sketched);
}
