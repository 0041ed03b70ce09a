/*
 * joinable_columns.c
 *		joinable_columns: the columns that hold a source's values, best first.
 *
 * Each hit is scored as it comes from the index, and only the best are kept.
 * Staleness is looked up for those alone.  To verify, the hits are first
 * sorted by the score that they would have at best, and are read in that order
 * until no further one could make the answer.
 */
#include "postgres.h"

#include <math.h>

#include "catalog/pg_collation.h"
#include "catalog/pg_type.h"
#include "lib/binaryheap.h"
#include "utils/builtins.h"
#include "utils/memutils.h"
#include "utils/timestamp.h"
#include "utils/varlena.h"

#include "catalog/search/lists.h"
#include "catalog/search/units.h"
#include "catalog/store/arguments.h"
#include "catalog/match/hits.h"
#include "catalog/source/list.h"
#include "catalog/match/score.h"
#include "catalog/match/count.h"
#include "catalog/store/sorter.h"
#include "compat.h"

PG_FUNCTION_INFO_V1(joinable_columns);
PG_FUNCTION_INFO_V1(joinable_columns_of_signature);

/* Columns that are read although their estimates fall short. */
#define MAX_DOUBTFUL 50

/* An estimate from a thousand hashes or more is seldom off by this much. */
#define DOUBT 0.1

/* Targets that are verified in one scan of the source. */
#define BATCH 16

/* For larger limits the sort alone keeps the best. */
#define MAX_HEAP 4096

/* The fields of joinable_column, and more for our own use. */
enum
{
	OUT_SCHEMA_NAME,
	OUT_TABLE_NAME,
	OUT_COLUMN_NAME,
	OUT_CONTAINMENT,
	OUT_LOWER,
	OUT_UPPER,
	OUT_COVERAGE,
	OUT_DISTINCT_VALUES,
	OUT_IS_UNIQUE,
	OUT_VERIFIED,
	OUT_SCORE,
	OUT_SKETCHED_AT,
	OUT_MAY_BE_STALE,

	OWN_ID,
	OWN_RELATION,
	OWN_STATE,
	OWN_IS_DOUBTFUL,
	ALL_COLUMNS
};

#define NAMES 3

/* What answers are sorted by. */
typedef struct Place
{
	double score;
	const char *names[NAMES]; /* of the schema or NULL, table and column */
} Place;

/* Answers in order of score. */
typedef struct Ranking
{
	MemoryContext context;
	Sorter *sorter; /* NULL while there are none */
	int32 limit;
	binaryheap *best; /* the `limit` best Places, the last on top; or NULL */
} Ranking;

typedef struct Search
{
	Catalog *catalog;
	Seeker *seeker;
	double threshold;
	Amounts *amounts; /* of the source, if it is verified and has any */
	Ranking answers;
	Ranking candidates; /* to verify */
} Search;

/* As the sorter of ranking_row does. */
static int
compare_places(Datum a, Datum b, void *state)
{
	const Place *first = (const Place *) DatumGetPointer(a);
	const Place *second = (const Place *) DatumGetPointer(b);
	int order =
		(first->score < second->score) - (first->score > second->score);

	for (int i = 0; order == 0 && i < NAMES; i++)
	{
		const char *x = first->names[i];
		const char *y = second->names[i];

		order = x == NULL || y == NULL
					? (x == NULL) - (y == NULL)
					: varstr_cmp(x, (int) strlen(x), y, (int) strlen(y),
								 DEFAULT_COLLATION_OID);
	}
	return order;
}

static Ranking
ranking_begin(int32 limit)
{
	Ranking ranking = {.context = CurrentMemoryContext, .limit = limit};

	if (limit > 0 && limit <= MAX_HEAP)
		ranking.best = binaryheap_allocate(limit, compare_places, NULL);
	return ranking;
}

/* The score below which nothing more can enter. */
static double
ranking_floor(const Ranking *ranking)
{
	if (ranking->best == NULL || ranking->best->bh_size < ranking->limit)
		return -1;
	return ((const Place *) DatumGetPointer(binaryheap_first(ranking->best)))
		->score;
}

/* With its names, in one allocation. */
static Datum
copy_place(const Ranking *ranking, const Place *place)
{
	size_t bytes = sizeof(Place);
	Place *copy;
	char *end;

	for (int i = 0; i < NAMES; i++)
		bytes += place->names[i] != NULL ? strlen(place->names[i]) + 1 : 0;
	copy = MemoryContextAlloc(ranking->context, bytes);
	*copy = *place;
	end = (char *) (copy + 1);
	for (int i = 0; i < NAMES; i++)
		if (place->names[i] != NULL)
		{
			copy->names[i] = end;
			end = stpcpy(end, place->names[i]) + 1;
		}
	return PointerGetDatum(copy);
}

/*
 * False if enough answers come before it.  Copies of one list have one score,
 * so that is often up to the names.
 */
static bool
ranking_admit(Ranking *ranking, const Place *place)
{
	Datum last;

	if (ranking->best == NULL)
		return true;
	if (ranking->best->bh_size < ranking->limit)
	{
		binaryheap_add(ranking->best, copy_place(ranking, place));
		return true;
	}
	last = binaryheap_first(ranking->best);
	if (compare_places(PointerGetDatum(place), last, NULL) >= 0)
		return false;
	binaryheap_replace_first(ranking->best, copy_place(ranking, place));
	pfree(DatumGetPointer(last));
	return true;
}

static TupleTableSlot *
ranking_row(Ranking *ranking)
{
	static const Oid types[ALL_COLUMNS] = {
		TEXTOID,   TEXTOID, TEXTOID, FLOAT8OID, FLOAT8OID, FLOAT8OID,
		FLOAT8OID, INT8OID, BOOLOID, BOOLOID,	FLOAT8OID, TIMESTAMPTZOID,
		BOOLOID,   INT8OID, OIDOID,	 TEXTOID,	BOOLOID};
	static const int keys[] = {OUT_SCORE | SORT_DESCENDING, OUT_SCHEMA_NAME,
							   OUT_TABLE_NAME, OUT_COLUMN_NAME};

	if (ranking->sorter == NULL)
	{
		MemoryContext caller = MemoryContextSwitchTo(ranking->context);

		ranking->sorter = sorter_begin(
			&(SorterSpec){types, ALL_COLUMNS, keys, lengthof(keys), work_mem});
		if (ranking->limit != NO_LIMIT)
			sorter_limit(ranking->sorter, ranking->limit);
		MemoryContextSwitchTo(caller);
	}
	return sorter_row(ranking->sorter);
}

static TupleTableSlot *
ranking_next(Ranking *ranking)
{
	return ranking->sorter != NULL ? sorter_next(ranking->sorter) : NULL;
}

static void
ranking_end(Ranking *ranking)
{
	if (ranking->sorter != NULL)
		sorter_end(ranking->sorter);
}

static void
rank_target(const Search *search, Ranking *ranking, const Entry *target,
			const Sketch *sketch, Measure measure, bool is_doubtful)
{
	JoinStatus status =
		decision_on(search->catalog, search->seeker->entry, target);
	Signs signs;
	double score =
		pair_score(search->seeker, target, sketch, measure, status, &signs);
	TupleTableSlot *row;

	if (status == JOIN_REJECTED ||
		!ranking_admit(ranking,
					   &(Place){score,
								{target->schema_name, target->table_name,
								 target->column_name}}))
		return;
	row = ranking_row(ranking);
	row_set_text(row, OUT_SCHEMA_NAME, target->schema_name);
	row_set_text(row, OUT_TABLE_NAME, target->table_name);
	row_set_text(row, OUT_COLUMN_NAME, target->column_name);
	if (measure.is_known)
		row_set(row, OUT_CONTAINMENT, Float8GetDatum(measure.containment));
	row_set(row, OUT_LOWER, Float8GetDatum(measure.lower));
	row_set(row, OUT_UPPER,
			Float8GetDatum(target->facts.is_sample && !measure.is_verified
							   ? 1
							   : measure.upper));
	row_set(row, OUT_COVERAGE, Float8GetDatum(signs.coverage));
	row_set(row, OUT_DISTINCT_VALUES,
			Int64GetDatum((int64) target->facts.distinct));
	row_set(row, OUT_IS_UNIQUE, BoolGetDatum(target->facts.is_unique));
	row_set(row, OUT_VERIFIED, BoolGetDatum(measure.is_verified));
	row_set(row, OUT_SCORE, Float8GetDatum(score));
	row_set(row, OUT_SKETCHED_AT, TimestampTzGetDatum(target->sketched_at));
	row_set(row, OWN_ID, Int64GetDatum(target->id));
	row_set(row, OWN_RELATION, ObjectIdGetDatum(target->source.relation));
	row_set_text(row, OWN_STATE, target->source_state);
	row_set(row, OWN_IS_DOUBTFUL, BoolGetDatum(is_doubtful));
	sorter_put(ranking->sorter);
}

static bool
is_source(const Search *search, const Entry *target)
{
	const Entry *source = search->seeker->entry;

	return entry_same_source(source, target) &&
		   strcmp(source->column_name, target->column_name) == 0;
}

static void
take_answer(const Entry *target, void *state)
{
	Search *search = state;
	Sketch sketch;
	Measure measure;

	if (is_source(search, target))
		return;
	sketch = sketch_open(target->signature);
	measure = seeker_measure(search->seeker, &sketch);
	if (measure.containment >= search->threshold)
		rank_target(search, &search->answers, target, &sketch, measure, false);
}

/*
 * An estimate that falls short rules a column out only if its bound does too.
 */
static void
take_candidate(const Entry *target, void *state)
{
	Search *search = state;
	const Entry *source = search->seeker->entry;
	Sketch sketch;
	Measure measure;
	bool is_doubtful;

	if (is_source(search, target))
		return;
	sketch = sketch_open(target->signature);
	measure = seeker_measure(search->seeker, &sketch);
	is_doubtful = measure.containment < search->threshold;
	if (!is_doubtful || (measure.upper >= search->threshold &&
						 source->part_count == target->part_count &&
						 may_lie_within(&source->facts, &target->facts)))
		rank_target(search, &search->candidates, target, &sketch,
					measure_exact(1, false), is_doubtful);
}

static void
take_unseen(const Entry *target, void *state)
{
	const Search *search = state;

	if (may_lie_within(&search->seeker->entry->facts, &target->facts))
		take_candidate(target, state);
}

static void
verify_batch(Search *search, const Entry *const *targets, int count)
{
	Check checks[BATCH] = {0};
	Sketch sketches[BATCH];
	Check *unproven[BATCH] = {0};
	int to_read = 0;

	for (int i = 0; i < count; i++)
	{
		sketches[i] = sketch_open(targets[i]->signature);
		checks[i].source = search->seeker->entry;
		checks[i].target = targets[i];
		checks[i].measure = seeker_measure(search->seeker, &sketches[i]);
		if (!check_is_proven(search->catalog, &checks[i], false))
			unproven[to_read++] = &checks[i];
	}
	checks_read(search->catalog, unproven, to_read);
	for (int i = 0; i < count; i++)
	{
		if (checks[i].measure.containment >= search->threshold)
			amounts_deduct(search->amounts, &checks[i]);
		if (checks[i].measure.containment >= search->threshold)
			rank_target(search, &search->answers, targets[i], &sketches[i],
						checks[i].measure, false);
	}
}

static void
take_verified(const Entry *target, void *state)
{
	verify_batch(state, &target, 1);
}

static void
verify_candidates(Search *search)
{
	MemoryContext scratch =
		AllocSetContextCreate(CurrentMemoryContext, "lshensemble candidates",
							  ALLOCSET_DEFAULT_SIZES);
	int size = search->answers.limit == NO_LIMIT
				   ? BATCH
				   : Min(search->answers.limit, BATCH);
	const Entry *targets[BATCH];
	int count = 0;
	int doubtful = 0;
	int64 last_id = 0;

	for (bool more = true; more;)
	{
		TupleTableSlot *row = ranking_next(&search->candidates);
		MemoryContext caller = MemoryContextSwitchTo(scratch);

		/* A later one with an equal score comes later in the answer too. */
		more = row != NULL && DatumGetFloat8(row->tts_values[OUT_SCORE]) >
								  ranking_floor(&search->answers);

		/* Both ways of finding candidates may have found it. */
		if (more && DatumGetInt64(row->tts_values[OWN_ID]) != last_id &&
			(!DatumGetBool(row->tts_values[OWN_IS_DOUBTFUL]) ||
			 ++doubtful <= MAX_DOUBTFUL))
		{
			last_id = DatumGetInt64(row->tts_values[OWN_ID]);
			targets[count] = entry_by_id(search->catalog, last_id);
			count += targets[count] != NULL;
		}
		if (count == size || !more)
		{
			verify_batch(search, targets, count);
			count = 0;
			MemoryContextReset(scratch);
		}
		MemoryContextSwitchTo(caller);
	}
	MemoryContextDelete(scratch);
	ranking_end(&search->candidates);
}

static void
complete_row(const Search *search, TupleTableSlot *row, Staleness of_source)
{
	Entry target = {
		.source = source_id(DatumGetObjectId(row->tts_values[OWN_RELATION]),
							row_text(row, OUT_TABLE_NAME)),
		.id = DatumGetInt64(row->tts_values[OWN_ID]),

		.source_state = row_text(row, OWN_STATE)};
	const Entry *whole;

	row_set_staleness(
		row, OUT_MAY_BE_STALE,
		staleness_of_both(of_source,
						  entry_staleness(search->catalog, &target)));
	if (!DatumGetBool(row->tts_values[OUT_VERIFIED]) ||
		!DatumGetBool(row->tts_values[OUT_IS_UNIQUE]))
		return;
	whole = entry_by_id(search->catalog, target.id);
	if (whole != NULL && !column_is_declared_key(&whole->facts))
		row_set(row, OUT_IS_UNIQUE,
				BoolGetDatum(entry_verify_unique(search->catalog, whole)));
}

static void
return_answers(FunctionCallInfo fcinfo, Search *search)
{
	const Entry *source = search->seeker->entry;
	MemoryContext scratch = AllocSetContextCreate(
		CurrentMemoryContext, "lshensemble answer", ALLOCSET_DEFAULT_SIZES);
	Staleness of_source = STALE_NO;
	TupleTableSlot *row;

	if (search->answers.sorter != NULL && source->table_name != NULL)
		of_source = entry_staleness(search->catalog, source);
	for (int32 left = search->answers.limit;
		 left != 0 && (row = ranking_next(&search->answers)) != NULL;
		 left -= left > 0)
	{
		MemoryContext caller = MemoryContextSwitchTo(scratch);

		complete_row(search, row, of_source);
		row_return(fcinfo, row);
		MemoryContextSwitchTo(caller);
		MemoryContextReset(scratch);
	}
	MemoryContextDelete(scratch);
	ranking_end(&search->answers);
}

/* `whole` is the table or file of the source, if it has one. */
static void
search_catalog(FunctionCallInfo fcinfo, Catalog *catalog, const Source *whole,
			   const Entry *source, double threshold, bool verify, int32 limit)
{
	Search search = {.catalog = catalog,
					 .threshold = threshold,
					 .answers = ranking_begin(limit),
					 .candidates = ranking_begin(NO_LIMIT)};

	if (source->signature == 0 || limit == 0)
		return;
	search.seeker = seeker_create(source, sketch_open(source->signature));
	if (verify && entry_obstacle(source) == NULL)
	{
		search.amounts = amounts_read(catalog, source);
		hits_find(catalog, CAT_SIGNATURE, search.seeker,
				  Max(threshold - DOUBT, threshold / 2), take_candidate,
				  &search);
		hits_find_unseen(catalog, CAT_SIGNATURE, source->facts.kind,
						 MIN_VALUES_SEEN / Max(source->facts.distinct, 1),
						 take_unseen, &search);
		verify_candidates(&search);
	}
	else
		hits_find(catalog, CAT_SIGNATURE, search.seeker, threshold,
				  take_answer, &search);
	if (source->part_count > 1)
		unstored_lists_find(catalog, whole, source, threshold,
							verify ? take_verified : take_answer, &search);
	return_answers(fcinfo, &search);
}

Datum
joinable_columns(PG_FUNCTION_ARGS)
{
	Catalog *catalog = catalog_find(text_argument(fcinfo, 4));
	SourceName name = source_name_argument(fcinfo, 0);
	double threshold = fraction_argument(fcinfo, 2, "threshold");
	int32 limit = limit_argument(fcinfo, 5, "max_results");
	int pin = query_pin();
	const Source *source = source_find(catalog, name);

	InitMaterializedSRF(fcinfo, 0);
	search_catalog(
		fcinfo, catalog, source,
		source_columns_named(catalog, source, text_argument(fcinfo, 1), true),
		threshold, bool_argument(fcinfo, 3), limit);
	query_unpin(pin);
	return (Datum) 0;
}

/* Nothing is known of such a source but its size, so it is taken for codes. */
Datum
joinable_columns_of_signature(PG_FUNCTION_ARGS)
{
	Catalog *catalog = catalog_find(text_argument(fcinfo, 2));
	double threshold = fraction_argument(fcinfo, 1, "threshold");
	int32 limit = limit_argument(fcinfo, 3, "max_results");
	Entry source = {
		.facts = {.stem = "", .table_stem = "", .role = ROLE_CODE}};
	int pin = query_pin();

	InitMaterializedSRF(fcinfo, 0);
	if (!PG_ARGISNULL(0))
	{
		Signature head;

		source.signature =
			PointerGetDatum(PG_DETOAST_DATUM(PG_GETARG_DATUM(0)));
		head = sketch_open(source.signature).head;
		source.facts.distinct =
			(double) signature_cardinality(head.count, head.theta);
	}
	search_catalog(fcinfo, catalog, NULL, &source, threshold, false, limit);
	query_unpin(pin);
	return (Datum) 0;
}
