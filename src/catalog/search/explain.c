/*
 * explain.c
 *		explain_join: why two columns join, or do not, and how to write the
 *		join.
 */
#include "postgres.h"

#include "access/htup_details.h"
#include "utils/builtins.h"
#include "utils/timestamp.h"

#include "catalog/store/arguments.h"
#include "catalog/match/equality.h"
#include "catalog/search/pair.h"
#include "catalog/source/list.h"
#include "catalog/match/score.h"
#include "catalog/match/count.h"
#include "catalog/store/sorter.h"
#include "compat.h"

PG_FUNCTION_INFO_V1(explain_join);

#define ARG_SAMPLES 5

/* The fields of join_explanation. */
enum
{
	OUT_CONTAINMENT,
	OUT_LOWER,
	OUT_UPPER,
	OUT_VERIFIED,
	OUT_SCORE,
	OUT_NAME_MATCH,
	OUT_TABLE_MATCH,
	OUT_EVIDENCE,
	OUT_COVERAGE,
	OUT_KEY_WEIGHT,
	OUT_MATCHED_VALUES,
	OUT_UNMATCHED_VALUES,
	OUT_JOIN_CLAUSE,
	OUT_WARNING,
	OUT_SKETCHED_AT,
	OUT_MAY_BE_STALE
};

static void
set_number(TupleTableSlot *row, int column, double value)
{
	row_set(row, column, Float8GetDatum(value));
}

/* A list with a NULL in every row has no signature. */
static Sketch
sketch_of(const Entry *entry)
{
	if (entry->signature == 0)
		ereport(ERROR, (errcode(ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE),
						errmsg("%s of %s has no values", entry->column_name,
							   entry_source_name(entry)),
						errhint("No row has all of these columns filled.")));
	return sketch_open(entry->signature);
}

static void
set_score(TupleTableSlot *row, Catalog *catalog, Check *check)
{
	Seeker *seeker = seeker_create(check->source, sketch_of(check->source));
	Sketch target = sketch_of(check->target);
	Signs signs;

	check->measure = seeker_measure(seeker, &target);
	checks_read(catalog, &check, 1);
	if (check->measure.is_known)
		set_number(row, OUT_CONTAINMENT, check->measure.containment);
	set_number(row, OUT_LOWER, check->measure.lower);
	set_number(row, OUT_UPPER, check->measure.upper);
	row_set(row, OUT_VERIFIED, BoolGetDatum(check->measure.is_verified));
	set_number(row, OUT_SCORE,
			   pair_score(seeker, check->target, &target, check->measure,
						  decision_on(catalog, check->source, check->target),
						  &signs));
	set_number(row, OUT_NAME_MATCH,
			   signs.is_parent
				   ? fit_grade(FIT_ACTOR)
				   : fit_grade(Max(signs.table_fit, signs.column_fit)));
	set_number(row, OUT_TABLE_MATCH, fit_grade(signs.table_fit));
	set_number(row, OUT_EVIDENCE, signs.evidence);
	set_number(row, OUT_COVERAGE, signs.coverage);
	set_number(row, OUT_KEY_WEIGHT, key_weight(check->source, check->target));
}

/* What follows FROM source.  All of the target's columns can be selected. */
static char *
join_clause_sql(Catalog *catalog, const Check *check)
{
	SourceShape *source = source_describe(catalog, check->source->source);
	SourceShape *target = source_describe(catalog, check->target->source);
	const char *other =
		strcmp(source->short_name, "target") == 0 ? "other" : "target";
	Side *to =
		side_of(target, strcmp(source->short_name, target->short_name) != 0
							? target->short_name
							: other);
	const char *condition = condition_sql(side_of(source, source->short_name),
										  check->source, to, check->target);

	to->used = bms_add_range(to->used, 0, target->column_count - 1);
	return psprintf("JOIN %s ON %s", side_from_sql(to), condition);
}

static void
set_advice(TupleTableSlot *row, Catalog *catalog, const Check *check,
		   int32 samples)
{
	ArrayType *matched;
	ArrayType *unmatched;

	if (check->measure.is_verified)
	{
		check_samples(catalog, check, samples == NO_LIMIT ? NULL : &samples,
					  &matched, &unmatched);
		row_set(row, OUT_MATCHED_VALUES, PointerGetDatum(matched));
		row_set(row, OUT_UNMATCHED_VALUES, PointerGetDatum(unmatched));
	}
	if (entry_obstacle(check->source) == NULL &&
		entry_obstacle(check->target) == NULL)
		row_set_text(row, OUT_JOIN_CLAUSE, join_clause_sql(catalog, check));
	if (!entry_verify_unique(catalog, check->target) &&
		!(check->measure.is_verified ? check->all.values == check->all.rows
									 : check->source->facts.is_unique))
		row_set_text(row, OUT_WARNING,
					 "neither side is unique, so the join multiplies rows");
}

Datum
explain_join(PG_FUNCTION_ARGS)
{
	NamedPair pair = named_pair_begin(fcinfo, true);
	int32 samples = limit_argument(fcinfo, ARG_SAMPLES, "samples");
	Check check = {.source = pair.source, .target = pair.target};
	TupleTableSlot *row = row_for_result(fcinfo);

	set_score(row, pair.catalog, &check);
	set_advice(row, pair.catalog, &check, samples);
	row_set(row, OUT_SKETCHED_AT,
			TimestampTzGetDatum(
				Min(pair.source->sketched_at, pair.target->sketched_at)));
	row_set_staleness(
		row, OUT_MAY_BE_STALE,
		staleness_of_both(entry_staleness(pair.catalog, pair.source),
						  entry_staleness(pair.catalog, pair.target)));
	query_unpin(pair.pin);
	return row_as_result(row);
}
