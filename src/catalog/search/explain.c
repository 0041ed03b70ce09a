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
#include "catalog/search/units.h"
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

static UnitClash
set_score(TupleTableSlot *row, Catalog *catalog, Check *check)
{
	Seeker *seeker = seeker_create(check->source, sketch_of(check->source));
	Sketch target = sketch_of(check->target);
	UnitClash clash;
	Signs signs;

	check->measure = seeker_measure(seeker, &target);
	checks_read(catalog, &check, 1);
	clash = amounts_deduct(amounts_read(catalog, check->source), check);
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
	return clash;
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

static int
compare_texts(const void *a, const void *b)
{
	return strcmp(((const ListCell *) a)->ptr_value,
				  ((const ListCell *) b)->ptr_value);
}

/* SQL takes the `lost` values for matched ones. */
static void
set_samples(TupleTableSlot *row, Catalog *catalog, const Check *check,
			int32 samples, List *lost)
{
	int32 most = samples == NO_LIMIT ? PG_INT32_MAX : samples;
	int32 sought = (int32) Min((int64) most + list_length(lost), PG_INT32_MAX);
	ArrayType *equal;
	ArrayType *unequal;
	List *matched = NIL;
	List *unmatched;
	ListCell *cell;

	check_samples(catalog, check, sought, &equal, &unequal);
	unmatched = list_concat(array_texts(PointerGetDatum(unequal)), lost);
	if (lost != NIL)
		qsort(lost->elements, lost->length, sizeof(ListCell), compare_texts);
	foreach(cell, array_texts(PointerGetDatum(equal)))
		if (lost == NIL || bsearch(cell, lost->elements, lost->length,
								   sizeof(ListCell), compare_texts) == NULL)
			matched = lappend(matched, lfirst(cell));
	row_set_texts(row, OUT_MATCHED_VALUES, list_truncate(matched, most));
	row_set_texts(row, OUT_UNMATCHED_VALUES, list_truncate(unmatched, most));
}

static void
set_advice(TupleTableSlot *row, Catalog *catalog, const Check *check,
		   bool units_clash)
{
	if (units_clash)
	{
		row_set_text(
			row, OUT_WARNING,
			"equal numbers are in different units, which no clause can tell apart; use plan_join");
		return;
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
	UnitClash clash = set_score(row, pair.catalog, &check);

	if (check.measure.is_verified)
		set_samples(row, pair.catalog, &check, samples, clash.lost);
	set_advice(row, pair.catalog, &check, clash.exists);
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
