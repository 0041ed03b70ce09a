/*
 * matches.c
 *		The rows that a search has found.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "port/pg_bitutils.h"

#include "index/search/matches.h"

/* As many as the allocator keeps in its own blocks between rescans. */
#define FIRST_CAPACITY (8192 / sizeof(Match))

/* Compares the scores without dividing.  NULLs come last. */
static inline int
compare_scores(const Match *a, const Match *b)
{
	int64 x = (int64) a->overlap.shared * Max((int64) b->overlap.query, 1) -
			  a->is_null;
	int64 y = (int64) b->overlap.shared * Max((int64) a->overlap.query, 1) -
			  b->is_null;

	return (x < y) - (x > y);
}

#define ST_SORT sort_by_score
#define ST_ELEMENT_TYPE Match
#define ST_COMPARE(a, b) compare_scores(a, b)
#define ST_CHECK_FOR_INTERRUPTS
#define ST_SCOPE static
#define ST_DEFINE
#include "lib/sort_template.h"

void
matches_grow(Matches *matches)
{
	matches->capacity = Max(2 * matches->capacity, FIRST_CAPACITY);
	if (matches->items == NULL)
		matches->items = palloc(matches->capacity * sizeof(Match));
	else
		matches->items =
			repalloc_huge(matches->items, matches->capacity * sizeof(Match));
}

static inline uint8
digit_of_key(const Match *match, int shift)
{
	return (uint8) (match->key >> shift);
}

/*
 * Seven low bits of the page's number in reverse, so that each pile of pages
 * falls between the last.  The eighth sets NULLs apart.
 */
static inline uint8
pile_of_page(const Match *match, int unused)
{
	uint8 bits = match_block(*match) << 1 | match->is_null;

	bits = bits >> 4 | bits << 4;
	bits = (bits & 0xCC) >> 2 | (bits & 0x33) << 2;
	return (bits & 0xAA) >> 1 | (bits & 0x55) << 1;
}

/* A stable pass of a radix sort. */
static pg_attribute_always_inline void
scatter(const Match *from, Match *to, Size count,
		uint8 (*digit)(const Match *, int), int shift)
{
	Size next[256] = {0};
	Size start = 0;

	for (Size i = 0; i < count; i++)
		next[digit(&from[i], shift)]++;
	for (int value = 0; value < 256; value++)
	{
		start += next[value];
		next[value] = start - next[value];
	}
	for (Size i = 0; i < count; i++)
		to[next[digit(&from[i], shift)]++] = from[i];
}

/* TIDs differ in few bits, so this takes a quarter of a quicksort's time. */
void
matches_sort_by_tid(Matches *matches)
{
	Size count = matches->count;
	uint64 differing = 0;
	Match *spare;

	if (count < 2)
		return;
	for (Size i = 1; i < count; i++)
		differing |= matches->items[i].key ^ matches->items[0].key;

	spare = palloc_extended(count * sizeof(Match), MCXT_ALLOC_HUGE);
	matches->capacity = count;
	while (differing != 0)
	{
		int shift = pg_rightmost_one_pos64(differing);
		Match *sorted = spare;

		CHECK_FOR_INTERRUPTS();
		scatter(matches->items, sorted, count, digit_of_key, shift);
		spare = matches->items;
		matches->items = sorted;
		differing &= ~(UINT64CONST(0xFF) << shift);
	}
	pfree(spare);
}

void
matches_sort_best_first(Matches *matches)
{
	if (matches->count > 1)
		sort_by_score(matches->items, matches->count);
}

void
matches_spread(Matches *matches)
{
	Match *spread;

	if (matches->count < 2)
		return;
	spread = palloc_extended(matches->count * sizeof(Match), MCXT_ALLOC_HUGE);
	scatter(matches->items, spread, matches->count, pile_of_page, 0);
	pfree(matches->items);
	matches->items = spread;
	matches->capacity = matches->count;
}

void
matches_keep_from(Matches *matches, double score)
{
	Size kept = 0;

	for (Size i = 0; i < matches->count; i++)
		if (match_score(matches->items[i]) >= score)
			matches->items[kept++] = matches->items[i];
	matches->count = kept;
}

/* In matches sorted by TID: the one with the TID of `match`, or NULL. */
static inline const Match *
matches_find(const Matches *matches, Match match)
{
	const Match *low = matches->items;

	CHECK_FOR_INTERRUPTS();
	if (matches->count == 0)
		return NULL;
	for (Size left = matches->count; left > 1; left -= left / 2)
		low += low[left / 2].key <= (match.key | 1) ? left / 2 : 0;
	return low->key >> 1 == match.key >> 1 ? low : NULL;
}

void
matches_intersect(Matches *matches, const Matches *sorted)
{
	Size kept = 0;

	for (Size i = 0; i < matches->count; i++)
	{
		Match match = matches->items[i];
		const Match *other = matches_find(sorted, match);

		if (other == NULL)
			continue;
		match.key |= other->key;
		matches->items[kept++] = match;
	}
	matches->count = kept;
}

void
matches_subtract(Matches *matches, const Matches *sorted)
{
	Size kept = 0;

	for (Size i = 0; i < matches->count; i++)
		if (matches_find(sorted, matches->items[i]) == NULL)
			matches->items[kept++] = matches->items[i];
	matches->count = kept;
}
