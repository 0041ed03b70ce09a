/*
 * policy.c
 *		Chooses the segments to merge.
 */
#include "postgres.h"

#include <math.h>

#include "index/write/policy.h"

/* The most that an insert rewrites: some tenths of a second's work. */
#define BRIEF_WEIGHT (4.0 * 1024 * 1024)

/* Segments below this are mostly overhead, and all count as alike. */
#define LEAST_WEIGHT 4096.0

/*
 * Segments merge when none is more than this share of the result.  Inserts
 * merge three of a size, to rewrite each entry seldom.  VACUUM leaves each
 * segment twice as large as all the smaller together, for quick searches.
 */
#define BRIEF_SHARE 0.4
#define TIDY_SHARE (2.0 / 3)

/* VACUUM rewrites a segment once this share of it is dead. */
#define DEAD_SHARE 0.2

/*
 * One that is this dead frees more than it takes to rewrite.  VACUUM does that
 * before any larger merge, and inserts do it if it is brief, so that a VACUUM
 * that is stopped time after time does not leave the dead to pile up.
 */
#define MOSTLY_DEAD_SHARE 0.5

/* A row takes as much space and time as a few entries. */
static double
weight(uint32 rows, uint64 entries)
{
	return 4.0 * rows + (double) entries;
}

static double
dead_weight(const Owner *segment)
{
	return weight(segment->dead_rows, segment->dead_entries);
}

static double
live_weight(const Owner *segment)
{
	return Max(weight(segment->rows, segment->entries) - dead_weight(segment),
			   LEAST_WEIGHT);
}

static int
compare_weights(const void *a, const void *b)
{
	const Owner *x = a;
	const Owner *y = b;

	if (live_weight(x) != live_weight(y))
		return live_weight(x) < live_weight(y) ? -1 : 1;
	return x->id < y->id ? -1 : x->id > y->id;
}

/* How many of the smallest segments are of like size. */
static int
count_alike(const Owner *segments, int count, double share, double most_weight)
{
	double live = 0;
	double whole = 0;
	uint64 rows = 0;
	int alike = 0;

	for (int i = 0; i < count; i++)
	{
		live += live_weight(&segments[i]);
		whole += weight(segments[i].rows, segments[i].entries);
		rows += segments[i].rows;
		if (whole > most_weight || rows > MAX_ROWS)
			break;
		if (live_weight(&segments[i]) <= share * live)
			alike = i + 1;
	}
	return alike;
}

/*
 * Moves the segment with the greatest share dead to the front, of those that
 * have at least `share` and weigh no more than `most_weight`.
 */
static bool
pick_dead(Owner *segments, int count, double share, double most_weight)
{
	int best = -1;

	for (int i = 0; i < count; i++)
	{
		double whole = weight(segments[i].rows, segments[i].entries);

		if (whole <= most_weight && dead_weight(&segments[i]) >= share * whole)
		{
			best = i;
			share = dead_weight(&segments[i]) / whole;
		}
	}
	if (best >= 0)
		segments[0] = segments[best];
	return best >= 0;
}

int
choose_merge(const Meta *meta, MergeGoal goal, uint64 after,
			 Owner chosen[MAX_OWNERS])
{
	int most = after == ALL_SEGMENTS ? MAX_SEGMENTS : MAX_NEWER_SEGMENTS;
	int count = 0;
	int alike;

	for (uint32 i = 0; i < meta->owner_count; i++)
		if (meta->owners[i].state == OWNER_SEGMENT &&
			meta->owners[i].id > after)
			chosen[count++] = meta->owners[i];
	if (goal == MERGE_ALL)
		return count;

	qsort(chosen, count, sizeof(Owner), compare_weights);
	if (goal == MERGE_FOR_ROOM)
		return count > most ? 2 : 0;

	/* One that is all dead goes first, and leaves its pages to the others. */
	if (pick_dead(chosen, count, 1.0, INFINITY))
		return 1;
	if (goal == MERGE_DEAD)
		return 0;
	if (goal == MERGE_BRIEFLY)
	{
		alike = count_alike(chosen, count, BRIEF_SHARE, BRIEF_WEIGHT);
		return alike > 0
				   ? alike
				   : pick_dead(chosen, count, MOSTLY_DEAD_SHARE, BRIEF_WEIGHT);
	}
	if (pick_dead(chosen, count, MOSTLY_DEAD_SHARE, INFINITY))
		return 1;
	alike = count_alike(chosen, count, TIDY_SHARE, INFINITY);
	return alike > 0 ? alike : pick_dead(chosen, count, DEAD_SHARE, INFINITY);
}
