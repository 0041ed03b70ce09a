/*
 * joinable_tables.c
 *		joinable_tables and joinable_table: their arguments, and their rows.
 */
#include "postgres.h"

#include "catalog/pg_type.h"
#include "utils/array.h"
#include "utils/builtins.h"
#include "utils/memutils.h"

#include "catalog/join/plan.h"
#include "catalog/join/statement.h"
#include "catalog/search/about.h"
#include "catalog/search/joinable_tables.h"
#include "catalog/search/likely.h"
#include "catalog/search/near_miss.h"
#include "catalog/search/shortlist.h"
#include "catalog/search/twins.h"
#include "catalog/store/arguments.h"
#include "catalog/store/sorter.h"
#include "compat.h"
#include "file/encoding.h"

PG_FUNCTION_INFO_V1(joinable_tables);
PG_FUNCTION_INFO_V1(joinable_table);

/* A likely key is kept if it has this merit, and else the next is tried. */
#define GOOD_MERIT 0.4

#define MAX_NOTICES 10

enum
{
	ARG_SOURCE,
	ARG_SOURCE_COLUMNS
};

enum
{
	OUT_SCHEMA_NAME,
	OUT_TABLE_NAME,
	OUT_KEY_COLUMNS,
	OUT_CONTAINMENT,
	OUT_VERIFIED,
	OUT_LOOSE,
	OUT_ROW_COUNT,
	OUT_FAN_OUT,
	OUT_ADDED_COLUMNS,
	OUT_COPIES,
	OUT_SCORE,
	OUT_QUERY
};

typedef struct Call
{
	Catalog *catalog;
	const Source *source;
	double threshold;
	TableSearch search;

	SourceKey *key;
	Shortlist *shortlist;
	int unverified;
} Call;

typedef struct QueryJob
{
	const SourceKey *key;
	TableAnswer *answer;
	char *sql;
} QueryJob;

/*
 * Only the source's own rows show which values of its parts go together.
 * False if none of them has the key.
 */
static bool
search_for(Call *call, List *names)
{
	call->key =
		key_create(call->catalog, call->source, names, call->threshold);
	if ((call->search.verify || call->key->part_count > 1) &&
		!key_read(call->key))
		return false;
	call->shortlist = shortlist_begin(call->key, &call->search);
	return true;
}

/*
 * A key that joins to nothing, such as a row's number, gives way to one that
 * does.
 */
static void
search_for_likely_key(Call *call)
{
	Call trial = *call;
	ListCell *cell;

	foreach(cell, likely_keys(call->catalog, call->source))
	{
		if (!search_for(&trial, lfirst(cell)))
			continue;
		if (call->key != NULL && shortlist_merit(trial.shortlist) <=
									 shortlist_merit(call->shortlist))
		{
			key_end(trial.key);
			continue;
		}
		if (call->key != NULL)
			key_end(call->key);
		*call = trial;
		if (shortlist_merit(call->shortlist) >= GOOD_MERIT)
			break;
	}
	if (call->key == NULL)
		ereport(ERROR, (errcode(ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE),
						errmsg("%s has no column that looks like a key",
							   call->source->name),
						source_columns_detail(call->source),
						errhint("Name the columns to join on.")));
	ereport(NOTICE, (errmsg("%s", file_for_client(psprintf(
									  "joining on %s, the likely key of %s",
									  call->key->whole->column_name,
									  call->source->name)))));
}

List *
likely_key_for(Catalog *catalog, const Source *source, const Source *target)
{
	Call call = {.catalog = catalog, .source = source, .search.only = target};
	List *names = NIL;

	search_for_likely_key(&call);
	key_end(call.key);
	for (int i = 0; i < call.key->part_count; i++)
		names = lappend(names, pstrdup(call.key->whole->part_names[i]));
	return names;
}

static void
choose_as_join(void *state)
{
	Call *call = state;
	const JoinPlan *join = key_join(call->key, call->search.only, NULL);
	const JoinStep *step = join != NULL ? linitial(join->steps) : NULL;
	const Entry **columns = palloc(call->key->part_count * sizeof(Entry *));

	for (int i = 0; i < call->key->part_count; i++)
		if (step == NULL ||
			(columns[i] = step->offered.items[step->key[i].to].entry) == NULL)
			return;
	call->search.columns = columns;
	call->shortlist = shortlist_begin(call->key, &call->search);
}

/* Where a side cannot be read, the choice by signatures stands. */
static void
take_columns_of_join(Call *call)
{
	ErrorData *error = query_attempt(choose_as_join, call, ATTEMPT_READ);

	if (error != NULL && error->sqlerrcode == ERRCODE_AMBIGUOUS_COLUMN)
	{
		error->hint = "Confirm the join, or give plan_join the option \"on\".";
		ReThrowError(error);
	}
}

static List *
add_name(List *names, const Entry *column)
{
	return lappend(names, unconstify(char *, column->column_name));
}

/* Where a query cannot have all the columns, it has the first that are new. */
static void
write_query(void *state)
{
	QueryJob *job = state;
	TableAnswer *answer = job->answer;
	JoinPlan *join = key_join(job->key, answer->target, answer->columns);
	JoinStep *step = linitial(join->steps);
	int room = STATEMENT_MAX_COLUMNS - step->first_column;
	bool is_cut = step->column_count > room;
	ListCell *cell;

	foreach(cell, answer->added)
	{
		const Entry *entry = lfirst(cell);
		const ShapeColumn *column =
			shape_find(step->shape, entry->column_name, entry->column_number);

		if (column == NULL ||
			(is_cut && list_length(step->wanted) >= Max(room, 1)))
			answer->added = foreach_delete_current(answer->added, cell);
		else if (is_cut)
			step->wanted = lappend_int(step->wanted,
									   (int) (column - step->shape->columns));
	}
	if (is_cut)
		join_lay_out_again(join);
	job->sql = join_rows_sql(join);
}

/* NULL if it would not run, and then the answer says why. */
static char *
query_of(const SourceKey *key, TableAnswer *answer)
{
	QueryJob job = {key, answer, NULL};
	ErrorData *error;

	if (key->obstacle == NULL && answer->outcome.obstacle == NULL &&
		(error = query_attempt(write_query, &job, ATTEMPT_READ)) != NULL)
		answer->outcome.obstacle = error->message;
	return job.sql;
}

static void
report_unreadable(const char *name, const char *consequence,
				  const char *obstacle)
{
	ereport(NOTICE,
			(errmsg("%s",
					file_for_client(psprintf("%s cannot be read, so %s: %s",
											 name, consequence, obstacle)))));
}

static void
fill_row(Call *call, TableAnswer *answer, TupleTableSlot *row)
{
	const Entry *first = answer->columns[0];
	const Outcome *outcome = &answer->outcome;
	List *keys = NIL;
	List *added = NIL;
	ListCell *cell;

	memset(row->tts_isnull, true, row->tts_tupleDescriptor->natts);
	row_set_text(row, OUT_QUERY, query_of(call->key, answer));
	if (outcome->obstacle != NULL && call->key->obstacle == NULL &&
		++call->unverified <= MAX_NOTICES)
		report_unreadable(answer->target->name,
						  "it is not verified and has no query",
						  outcome->obstacle);

	for (int i = 0; i < call->key->part_count; i++)
		keys = add_name(keys, answer->columns[i]);
	foreach(cell, answer->added)
		added = add_name(added, lfirst(cell));
	row_set_text(row, OUT_SCHEMA_NAME, first->schema_name);
	row_set_text(row, OUT_TABLE_NAME, first->table_name);
	row_set_texts(row, OUT_KEY_COLUMNS, keys);
	row_set(row, OUT_CONTAINMENT, Float8GetDatum(outcome->containment));
	row_set(row, OUT_VERIFIED,
			BoolGetDatum(outcome->is_read && !call->key->is_sampled));
	row_set(row, OUT_LOOSE, BoolGetDatum(outcome->form == FORM_LOOSE));
	if (!first->facts.is_sample)
		row_set(row, OUT_ROW_COUNT, Int64GetDatum((int64) first->facts.rows));
	row_set(row, OUT_FAN_OUT, Float8GetDatum(outcome->fan_out));
	row_set_texts(row, OUT_ADDED_COLUMNS, added);
	row_set_texts(row, OUT_COPIES, answer->copies);
	row_set(row, OUT_SCORE, Float8GetDatum(answer->score));
}

static void
report_doubts(const Call *call)
{
	const SourceKey *key = call->key;

	if (call->unverified > MAX_NOTICES)
		ereport(NOTICE, (errmsg("the answer has %d more that cannot be read",
								call->unverified - MAX_NOTICES)));
	if (key->obstacle != NULL)
		report_unreadable(key->source->name,
						  "no answer is verified or has a query",
						  key->obstacle);
	else if (key->is_sampled && call->search.verify)
		ereport(
			NOTICE,
			(errmsg(
				 "no answer is verified, since %s was sketched and read from a sample",
				 key->source->name),
			 errhint("Sketch it without sample_rows.")));
}

static void
return_answers(FunctionCallInfo fcinfo, Call *call, int32 limit)
{
	MemoryContext scratch = AllocSetContextCreate(
		CurrentMemoryContext, "lshensemble answer", ALLOCSET_DEFAULT_SIZES);
	TupleTableSlot *row;
	MemoryContext caller;
	TableAnswer answer;
	int64 count = 0;

	InitMaterializedSRF(fcinfo, 0);
	if (PG_ARGISNULL(ARG_SOURCE_COLUMNS))
		search_for_likely_key(call);
	else if (!search_for(call, texts_argument(fcinfo, ARG_SOURCE_COLUMNS)))
		ereport(ERROR,
				(errcode(ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE),
				 errmsg("%s of %s has no values",
						call->key->whole->column_name, call->source->name),
				 errhint("No row has all of these columns filled.")));
	if (call->search.only != NULL)
		take_columns_of_join(call);
	else if (call->search.is_open &&
			 (call->key->twins = twins_find(call->key)) != NULL)
		call->shortlist = shortlist_begin(call->key, &call->search);

	row = MakeSingleTupleTableSlot(
		((ReturnSetInfo *) fcinfo->resultinfo)->setDesc, &TTSOpsVirtual);
	caller = MemoryContextSwitchTo(scratch);
	for (; count != limit && shortlist_next(call->shortlist, &answer); count++)
	{
		fill_row(call, &answer, row);
		row_return(fcinfo, row);
		MemoryContextReset(scratch);
	}
	MemoryContextSwitchTo(caller);
	MemoryContextDelete(scratch);
	ExecDropSingleTupleTableSlot(row);
	report_doubts(call);

	/* A near miss is judged on what is known, not on what was hoped. */
	call->key->twins = NULL;
	if (count == 0 && limit != 0 && call->search.only == NULL)
		report_near_miss(call->key, &call->search);
	key_end(call->key);
}

Datum
joinable_tables(PG_FUNCTION_ARGS)
{
	Call call = {.catalog = catalog_find(text_argument(fcinfo, 4)),
				 .search = {.verify = bool_argument(fcinfo, 3),
							.is_open = PG_ARGISNULL(2),
							.about = about_words(text_argument(fcinfo, 6))}};
	SourceName source = source_name_argument(fcinfo, ARG_SOURCE);
	int32 limit = limit_argument(fcinfo, 5, "max_results");
	int pin = query_pin();

	if (!call.search.is_open)
		call.threshold = fraction_argument(fcinfo, 2, "threshold");
	call.source = source_find(call.catalog, source);
	call.search.enough = call.search.is_open ? 1 : call.threshold;
	return_answers(fcinfo, &call, limit);
	query_unpin(pin);
	return (Datum) 0;
}

Datum
joinable_table(PG_FUNCTION_ARGS)
{
	Call call = {.catalog = catalog_find(text_argument(fcinfo, 3)),
				 .search = {.enough = 1, .verify = true}};
	SourceName source = source_name_argument(fcinfo, ARG_SOURCE);
	SourceName target = source_name_argument(fcinfo, 2);
	int pin = query_pin();

	call.source = source_find(call.catalog, source);
	call.search.only = source_find(call.catalog, target);
	return_answers(fcinfo, &call, 1);
	query_unpin(pin);
	return (Datum) 0;
}
