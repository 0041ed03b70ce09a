/*
 * score.c
 *		How likely two entries are to mean the same, as searches judge it.
 */
#include "postgres.h"

#include "catalog/pg_type.h"
#include "utils/array.h"

#include "catalog/match/hits.h"
#include "catalog/match/score.h"
#include "catalog/store/arguments.h"
#include "rank/model.h"

/* Where each tenant has the same tables, the source's own come first. */
#define ELSEWHERE_FACTOR 0.9

/* In a database, a key comes before the other columns that refer to it. */
#define NO_KEY_FACTOR 0.5

/* And the key that the source refers to comes before any other. */
#define NO_REFERENCE_FACTOR 0.5

/* No SQL of the extension declares it: "make fit-search" does. */
PG_FUNCTION_INFO_V1(lshensemble_trace_signs);

static ComparedColumn
compared(const Entry *entry)
{
	const char *name = entry->column_name;

	return (ComparedColumn){
		&entry->facts,
		name != NULL && !name_is_placeholder(name) ? name : NULL,
		(double) entry->value_count / Max(entry->facts.rows, 1)};
}

void
pair_signs(Seeker *seeker, const Entry *target, const Sketch *sketch,
		   double containment, Signs *signs)
{
	const Entry *source = seeker->entry;
	Pairing pairing = seeker_pairing(seeker, target, sketch);

	signs_of(&(Comparison){.source = compared(source),
						   .target = compared(target),
						   .containment = containment,
						   .density = pairing.density,
						   .names_relative = seeker->referrer.name.is_relative,
						   .in_one_table = pairing.same_table,
						   .at_one_position =
							   source->column_number == target->column_number},
			 signs);
}

double
key_weight(const Entry *source, const Entry *target)
{
	const ColumnFacts *facts = &target->facts;
	double weight =
		entries_lie_together(source, target) ? 1 : ELSEWHERE_FACTOR;

	if (!facts->is_untyped &&
		!(facts->is_unique && column_stands_for_table(facts)))
		weight *= NO_KEY_FACTOR;
	if (!facts->is_unique)
		weight *=
			(1 +
			 Min(facts->distinct / (double) Max(target->value_count, 1), 1)) /
			2;
	return weight;
}

/* As the foreign keys' model has it, for a pair without rivals. */
static double
chance_of_reference(Seeker *seeker, const Entry *target, const Sketch *sketch,
					double containment)
{
	Pairing pairing = seeker_pairing(seeker, target, sketch);
	Features features;

	pairing.containment = containment;
	features_of_pair(&pairing, &features);
	return model_probability(model_odds(model_weights, &features));
}

double
pair_score(Seeker *seeker, const Entry *target, const Sketch *sketch,
		   Measure measure, JoinStatus status, Signs *signs)
{
	double refers = 0;
	double same;

	pair_signs(seeker, target, sketch, measure.containment, signs);
	if (status != JOIN_SUGGESTED)
		return status != JOIN_REJECTED;
	same = sameness(signs, TO_JOIN) * key_weight(seeker->entry, target);
	if (target->facts.is_untyped)
		return measure.lower * same;
	if (target->facts.is_unique)
		refers =
			chance_of_reference(seeker, target, sketch, measure.containment);
	return measure.lower *
		   (refers + (1 - refers) * NO_REFERENCE_FACTOR * same);
}

/* The signs of the entries with two ids, or NULL. */
Datum
lshensemble_trace_signs(PG_FUNCTION_ARGS)
{
	Catalog *catalog = catalog_find(text_argument(fcinfo, 2));
	int pin = query_pin();
	const Entry *source = entry_by_id(catalog, PG_GETARG_INT64(0));
	const Entry *target = entry_by_id(catalog, PG_GETARG_INT64(1));
	Datum items[SIGN_COUNT];
	Seeker *seeker;
	Sketch sketch;
	Signs signs;

	query_unpin(pin);
	if (source == NULL || target == NULL)
		PG_RETURN_NULL();
	seeker = seeker_create(source, sketch_open(source->signature));
	sketch = sketch_open(target->signature);
	pair_signs(seeker, target, &sketch,
			   seeker_measure(seeker, &sketch).containment, &signs);
	for (int i = 0; i < SIGN_COUNT; i++)
		items[i] = Float4GetDatum(signs.of[i]);
	PG_RETURN_ARRAYTYPE_P(construct_array(items, SIGN_COUNT, FLOAT4OID,
										  sizeof(float4), true, TYPALIGN_INT));
}
