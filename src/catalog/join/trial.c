/*
 * trial.c
 *		Which of a target's columns hold the values of which of the join's.
 *
 * Signatures cannot tell: they take C++ for C, miss lost zeros, and see
 * nothing of a few keys in a large column.  So the values of the side that has
 * fewer are kept, and the other side is read for them.  Where they are too
 * many, their hashes pick a sample: the first rows of a sorted file would not
 * speak for the rest.
 */
#include "postgres.h"

#include "utils/memutils.h"

#include "catalog/join/cursor.h"
#include "catalog/join/loose.h"
#include "catalog/join/trial.h"
#include "signature/hash.h"

/* For all columns together. */
#define SAMPLE_VALUES 100000

/* The catalog's counts may be out of date, and do not count words. */
#define MAX_VALUES (5 * SAMPLE_VALUES)

/* Most misspellings and abbreviations leave so much of a word. */
#define WORD_START_BYTES 4

typedef struct TrialColumn
{
	double rate;		  /* the share of its values that are sampled */
	Bitmapset *values[2]; /* their numbers: as keys, and as written */
} TrialColumn;

typedef struct TrialSide
{
	const JoinColumns *all;
	const Bitmapset *places;
	TrialColumn *columns;
} TrialSide;

struct Trial
{
	MemoryContext context;
	TrialKind kind;
	StringInfoData loose;
	HashMap *numbers; /* of the kept values, from 1 */
	int value_count;
	TrialSide from;
	TrialSide to;
	const TrialSide *kept;
};

static void
note_values(Trial *trial, KeyText key, Bitmapset **set, double rate)
{
	bool by_words = trial->kind == TRY_WORDS;

	if (key.text == NULL)
		return;
	resetStringInfo(&trial->loose);
	if (by_words)
		loose_append_words(&trial->loose, key);
	else
		loose_append(&trial->loose, key);
	for (int at = 0, length; at < trial->loose.len; at += length + 1)
	{
		const char *value = trial->loose.data + at;
		uint64 hash;
		int number;
		MemoryContext caller;

		length = (int) strcspn(value, " ");
		hash = signature_hash(value, by_words ? Min(length, WORD_START_BYTES)
											  : length);
		if (rate > 0 && (double) hash > rate * (double) PG_UINT64_MAX)
			continue;
		number = (int) (intptr_t) map_get(trial->numbers, hash);
		if (number == 0 && rate > 0 && trial->value_count < MAX_VALUES)
			*map_place(trial->numbers, hash) =
				(void *) (intptr_t) (number = ++trial->value_count);
		if (number == 0)
			continue;
		caller = MemoryContextSwitchTo(trial->context);
		*set = bms_add_member(*set, number);
		MemoryContextSwitchTo(caller);
	}
}

static void
read_side(Trial *trial, const TrialSide *side, JoinPlan *join,
		  const JoinStep *step)
{
	bool has_cells = trial->kind == TRY_BOTH_FORMS;
	ScanNeeds needs = {has_cells ? side->places : NULL, side->places};
	MemoryContext reading = AllocSetContextCreate(
		trial->context, "lshensemble join scan", ALLOCSET_DEFAULT_SIZES);
	MemoryContext each = AllocSetContextCreate(reading, "lshensemble row",
											   ALLOCSET_DEFAULT_SIZES);
	RowScan *scan;

	MemoryContextSwitchTo(reading);
	scan = side == &trial->from ? join_scan(join, needs)
								: shape_scan(step->shape, &needs);
	MemoryContextSwitchTo(each);
	while (scan->next(scan))
	{
		for (int i = -1; (i = bms_next_member(side->places, i)) >= 0;)
			for (int as_written = 0; as_written <= has_cells; as_written++)
				note_values(trial, column_key(scan, side->all, i, as_written),
							&side->columns[i].values[as_written],
							side->columns[i].rate);
		MemoryContextReset(each);
	}
	scan->end(scan);
	MemoryContextSwitchTo(trial->context);
	MemoryContextDelete(reading);
}

/* When it was sketched; 0 if it was not. */
static double
distinct_in(const TrialSide *side, int place)
{
	const Entry *entry = side->all->items[place].entry;

	return entry != NULL ? entry->facts.distinct : 0;
}

static bool
keeps_target(const Trial *trial)
{
	double from = 0;
	double to = 0;

	for (int i = -1; (i = bms_next_member(trial->from.places, i)) >= 0;)
		from += distinct_in(&trial->from, i);
	for (int i = -1; (i = bms_next_member(trial->to.places, i)) >= 0;)
		to += distinct_in(&trial->to, i);
	return trial->kind != TRY_WORDS && from > Max(to, SAMPLE_VALUES);
}

static TrialSide
side_begin(const JoinColumns *all, const Bitmapset *places)
{
	return (TrialSide){all, places, palloc0(all->count * sizeof(TrialColumn))};
}

Trial *
trial_run(JoinPlan *join, const JoinStep *step, const Bitmapset *from,
		  const Bitmapset *to, TrialKind kind)
{
	Trial *trial = palloc(sizeof(Trial));
	const TrialSide *kept;
	double each;

	*trial = (Trial){.context = CurrentMemoryContext,
					 .kind = kind,
					 .numbers = map_begin(),
					 .from = side_begin(&join->columns, from),
					 .to = side_begin(&step->offered, to)};
	initStringInfo(&trial->loose);
	kept = trial->kept = keeps_target(trial) ? &trial->to : &trial->from;
	each = (double) SAMPLE_VALUES / bms_num_members(kept->places);
	for (int i = -1; (i = bms_next_member(kept->places, i)) >= 0;)
		kept->columns[i].rate = each / Max(distinct_in(kept, i), each);
	read_side(trial, kept, join, step);
	read_side(trial, kept == &trial->to ? &trial->from : &trial->to, join,
			  step);
	return trial;
}

static Bitmapset *
shared_values(const Trial *trial, KeyPair pair, bool as_written)
{
	return bms_intersect(trial->from.columns[pair.from].values[as_written],
						 trial->to.columns[pair.to].values[as_written]);
}

double
trial_share(const Trial *trial, KeyPair pair)
{
	Bitmapset *shared = shared_values(trial, pair, false);
	double count = bms_num_members(shared);
	double all =
		trial->kept == &trial->from
			? bms_num_members(trial->from.columns[pair.from].values[false])
			: distinct_in(&trial->from, pair.from) *
				  trial->to.columns[pair.to].rate;

	bms_free(shared);
	return count > 0 ? count / Max(all, count) : 0;
}

bool
trial_favours_written(const Trial *trial, KeyPair pair)
{
	const Bitmapset *keys = shared_values(trial, pair, false);
	const Bitmapset *written = shared_values(trial, pair, true);

	return bms_nonempty_difference(written, keys) &&
		   bms_num_members(written) >= bms_num_members(keys);
}
