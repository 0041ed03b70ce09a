/*
 * sort.c
 *		Sorts hashes, in linear time if they are evenly spread.
 *
 * A hash's value tells nearly where it belongs.  One counting pass puts it
 * there, and an insertion sort finishes.  A client can make up hashes that
 * cluster, and those go to quicksort.
 */
#include "postgres.h"

#include "signature/sort.h"

#define ST_SORT quicksort_hashes
#define ST_ELEMENT_TYPE uint64
#define ST_COMPARE(a, b) ((*(a) > *(b)) - (*(a) < *(b)))
#define ST_SCOPE static
#define ST_DEFINE
#include "lib/sort_template.h"

/* Up to this many hashes, insertion alone is fastest. */
#define FEW_HASHES 8

/* Chance never puts this many distinct hashes in one bucket. */
#define CROWDED_BUCKET 32

#define BUCKETS_PER_HASH 2

/* Copies hashes below `limit` to `out`, ordered by their leading digits. */
static void
distribute(const uint64 *hashes, uint32 count, uint64 limit, uint64 *out)
{
	uint32 buckets = count * BUCKETS_PER_HASH;
	double scale = (double) (buckets - 1) / (double) limit;
	uint32 *next = palloc0(buckets * sizeof(uint32));
	uint32 start = 0;

	for (uint32 i = 0; i < count; i++)
		next[(uint32) ((double) (int64) hashes[i] * scale)]++;
	for (uint32 bucket = 0; bucket < buckets; bucket++)
	{
		uint32 members = next[bucket];

		next[bucket] = start;
		start += members;
	}
	for (uint32 i = 0; i < count; i++)
		out[next[(uint32) ((double) (int64) hashes[i] * scale)]++] = hashes[i];
	pfree(next);
}

/*
 * An insertion sort that drops repeats.  Gives up, returning -1, at a hash
 * that is far out of place.  `out` may be `hashes` if there are few.
 */
static int64
insert_distinct(const uint64 *hashes, uint32 count, uint64 *out)
{
	uint32 kept = 0;

	for (uint32 i = 0; i < count; i++)
	{
		uint64 hash = hashes[i];
		uint32 place = kept;

		while (place > 0 && out[place - 1] > hash)
			place--;
		if (kept - place > CROWDED_BUCKET)
			return -1;
		if (place > 0 && out[place - 1] == hash)
			continue;
		for (kept++; place < kept; place++)
		{
			uint64 displaced = out[place];

			out[place] = hash;
			hash = displaced;
		}
	}
	return kept;
}

uint32
sort_hashes(uint64 *hashes, uint32 count, uint64 limit)
{
	uint32 below = 0;
	uint64 *spread;
	int64 kept;

	for (uint32 i = 0; i < count; i++)
	{
		hashes[below] = hashes[i];
		below += hashes[i] < limit;
	}
	if (below <= FEW_HASHES)
		return (uint32) insert_distinct(hashes, below, hashes);

	spread = palloc(below * sizeof(uint64));
	distribute(hashes, below, limit, spread);
	kept = insert_distinct(spread, below, hashes);
	if (kept < 0)
	{
		quicksort_hashes(spread, below);
		kept = insert_distinct(spread, below, hashes);
	}
	pfree(spread);
	return (uint32) kept;
}
