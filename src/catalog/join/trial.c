/*
 * trial.c
 *		Which of a target's columns hold the values of which of the join's.
 *
 * Signatures cannot tell: they take C++ for C, miss lost zeros, and see
 * nothing of a few keys in a large column.
 */
#include "postgres.h"

#include "utils/memutils.h"

#include "catalog/join/cursor.h"
#include "catalog/join/loose.h"
#include "catalog/join/trial.h"
#include "signature/hash.h"

/* The first so many values of each column, within the first so many rows. */
#define SAMPLE_VALUES 2000
#define SAMPLE_ROWS 200000

/* Each column of a wide source gets fewer. */
#define ALL_SAMPLE_VALUES 20000

/* Most misspellings and abbreviations leave so much of a word. */
#define WORD_START_BYTES 4

struct Trial
{
	MemoryContext context;
	bool by_words;
	StringInfoData loose;

	/* The sampled values are numbered from 1, and each column has a set. */
	HashMap *numbers;
	int value_count;
	Bitmapset **sampled;
	Bitmapset **held;
};

/* Returns how many were new to the set.  Only a sample adds to the values. */
static int
note_values(Trial *trial, KeyText key, Bitmapset **set, int room,
			bool is_sample)
{
	int added = 0;

	if (key.text == NULL)
		return 0;
	resetStringInfo(&trial->loose);
	if (trial->by_words)
		loose_append_words(&trial->loose, key);
	else
		loose_append(&trial->loose, key);
	for (int at = 0, length; at < trial->loose.len && added < room;
		 at += length + 1)
	{
		const char *value = trial->loose.data + at;
		uint64 hash;
		int number;
		MemoryContext caller;

		length = (int) strcspn(value, " ");
		hash = signature_hash(
			value, trial->by_words ? Min(length, WORD_START_BYTES) : length);
		number = (int) (intptr_t) map_get(trial->numbers, hash);
		if (number == 0 && is_sample)
			*map_place(trial->numbers, hash) =
				(void *) (intptr_t) (number = ++trial->value_count);
		if (number == 0 || bms_is_member(number, *set))
			continue;
		caller = MemoryContextSwitchTo(trial->context);
		*set = bms_add_member(*set, number);
		MemoryContextSwitchTo(caller);
		added++;
	}
	return added;
}

static void
take_sample(Trial *trial, JoinPlan *join, const Bitmapset *from,
			MemoryContext each)
{
	JoinCursor *cursor = cursor_open(join, from, false);
	int unfilled = bms_num_members(from);
	int most =
		Max(Min(SAMPLE_VALUES, ALL_SAMPLE_VALUES / Max(unfilled, 1)), 1);
	int *counts = palloc0(join->columns.count * sizeof(int));
	MemoryContext caller = MemoryContextSwitchTo(each);

	for (int64 row = 0;
		 unfilled > 0 && (row < SAMPLE_ROWS || trial->value_count == 0) &&
		 cursor_next(cursor);
		 row++)
	{
		for (int i = -1; (i = bms_next_member(from, i)) >= 0;)
		{
			if (counts[i] == most)
				continue;
			counts[i] +=
				note_values(trial, cursor_key(cursor, i), &trial->sampled[i],
							most - counts[i], true);
			unfilled -= counts[i] == most;
		}
		MemoryContextReset(each);
	}
	MemoryContextSwitchTo(caller);
	cursor_close(cursor);
}

Trial *
trial_run(JoinPlan *join, const JoinStep *step, const Bitmapset *from,
		  const Bitmapset *to, bool by_words)
{
	Trial *trial = palloc(sizeof(Trial));
	MemoryContext reading = AllocSetContextCreate(
		CurrentMemoryContext, "lshensemble join scan", ALLOCSET_DEFAULT_SIZES);
	MemoryContext each = AllocSetContextCreate(reading, "lshensemble row",
											   ALLOCSET_DEFAULT_SIZES);
	RowScan *scan;

	*trial =
		(Trial){.context = CurrentMemoryContext,
				.by_words = by_words,
				.numbers = map_begin(),
				.sampled = palloc0(join->columns.count * sizeof(Bitmapset *)),
				.held = palloc0(step->offered.count * sizeof(Bitmapset *))};
	initStringInfo(&trial->loose);
	MemoryContextSwitchTo(reading);
	take_sample(trial, join, from, each);
	scan = shape_scan(step->shape, &(ScanNeeds){.keys = to});
	MemoryContextSwitchTo(each);
	while (scan->next(scan))
	{
		for (int i = -1; (i = bms_next_member(to, i)) >= 0;)
			note_values(trial, scan->key(scan, i), &trial->held[i],
						PG_INT32_MAX, false);
		MemoryContextReset(each);
	}
	scan->end(scan);
	MemoryContextSwitchTo(trial->context);
	MemoryContextDelete(reading);
	return trial;
}

double
trial_share(const Trial *trial, KeyPair pair)
{
	const Bitmapset *sampled = trial->sampled[pair.from];
	Bitmapset *shared = bms_intersect(sampled, trial->held[pair.to]);
	double share =
		bms_num_members(shared) / Max((double) bms_num_members(sampled), 1);

	bms_free(shared);
	return share;
}
