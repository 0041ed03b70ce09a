/*
 * names.c
 *		Fuzzes src/rank on its own: any two names, as a column and a table.
 */
#include "postgres.h"

#include <math.h>

#include "rank/model.h"
#include "shim/fuzz.h"

#define STEPS 20

static bool
have_key_in_common(const char *source, const char *target)
{
	uint64 sought[MAX_STEM_KEYS];
	uint64 offered[MAX_STEM_KEYS];
	int offered_count = stem_keys_offered(target, offered);

	for (int i = stem_keys_sought(source, true, sought) - 1; i >= 0; i--)
		for (int j = 0; j < offered_count; j++)
			if (sought[i] == offered[j])
				return true;
	return false;
}

static ColumnFacts
facts_from(const uint8 *bytes, const char *stem, const char *table_stem)
{
	ColumnFacts facts = {.stem = stem,
						 .table_stem = table_stem,
						 .kind = bytes[0] % (KIND_ROW + 1),
						 .role = bytes[1] % (ROLE_MEASURE + 1),
						 .key = bytes[2] % (KEY_PRIMARY + 1),
						 .is_untyped = bytes[3] & 1,
						 .is_unique = bytes[3] & 2,
						 .has_range = bytes[3] & 4,
						 .distinct = 1 + bytes[4] * bytes[4],
						 .least = (int8) bytes[5]};

	facts.greatest = facts.least + facts.distinct * (1 + bytes[6]) - 1;
	return facts;
}

/* A search stops verifying on the strength of this. */
static void
check_score_rises(const Referrer *source, const ColumnFacts *target)
{
	double before PG_USED_FOR_ASSERTS_ONLY = -INFINITY;

	for (int step = 0; step <= STEPS; step++)
	{
		Pairing pairing = {.source = source,
						   .target = target,
						   .containment = (double) step / STEPS};
		char reason[REASON_BYTES];
		Features features;
		double odds;

		features_of_pair(&pairing, &features);
		for (int i = 0; i < FEATURE_COUNT; i++)
			Assert(features.of[i] >= 0 && features.of[i] <= 1);
		odds = model_odds(model_weights, &features);
		Assert(odds >= before - 1e-4);
		before = odds;
		model_reason(&features, reason);
		Assert(reason[strlen(reason) - 1] == '.');
	}
}

/* Fourteen bytes of facts, then the two names with a zero byte between. */
void
fuzz_one(const uint8 *data, size_t size)
{
	const size_t facts_bytes = 7;
	char *names;
	NameReading column;
	NameReading table;
	ColumnFacts source;
	ColumnFacts target;
	Referrer referrer;

	if (size < 2 * facts_bytes)
		return;
	names = palloc0(size + 2);
	memcpy(names, data + 2 * facts_bytes, size - 2 * facts_bytes);
	name_read(names, &column);
	name_read_path(names + strlen(names) + 1, &table);

	if (column.stem[0] != '\0')
	{
		Assert(stem_fit(column.stem, column.stem) == FIT_SAME);
		Assert(have_key_in_common(column.stem, column.stem));
	}
	(void) have_key_in_common(column.stem, table.stem);

	source = facts_from(data, column.stem, table.stem);
	target = facts_from(data + facts_bytes, table.stem, table.stem);
	referrer_init(&referrer, &source, names, false);
	check_score_rises(&referrer, &target);
}
