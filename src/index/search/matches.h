/*
 * matches.h
 *		The rows that a search has found.
 */
#ifndef LSHENSEMBLE_MATCHES_H
#define LSHENSEMBLE_MATCHES_H

#include "storage/itemptr.h"
#include "utils/memutils.h"

#include "signature/estimate.h"

/* The values of all of a scan's matches are in one allocation. */
#define VALUES_PLACE_BITS 30

StaticAssertDecl(MaxAllocSize < 1 << VALUES_PLACE_BITS,
				 "a place fits in a Match");

typedef struct Match
{
	uint64 key; /* the TID as a number, then a bit that asks for a recheck */
	Overlap overlap; /* unless the search needs scores, `shared` may be low */

	/*
	 * 1 + the place of its included values among the searcher's, or 0 if none
	 * are kept.
	 */
	uint32 values : VALUES_PLACE_BITS;

	uint32 is_null : 1;
	uint32 visible : 1; /* is known, so the table need not be asked */
} Match;

/* Starts out zeroed, and takes memory from the current context. */
typedef struct Matches
{
	Match *items;
	Size count;
	Size capacity;
} Matches;

extern void matches_grow(Matches *matches);
extern void matches_sort_by_tid(Matches *matches);
extern void matches_sort_best_first(Matches *matches);

/* Puts NULLs last, and makes any stretch of the rest a sample of the table. */
extern void matches_spread(Matches *matches);

/* Keeps the matches whose score is at least that. */
extern void matches_keep_from(Matches *matches, double score);

/* Keeps the matches that `sorted` has too, with the rechecks of both. */
extern void matches_intersect(Matches *matches, const Matches *sorted);

/* Keeps the matches that `sorted` lacks. */
extern void matches_subtract(Matches *matches, const Matches *sorted);

static inline uint64
tid_to_number(const ItemPointerData *tid)
{
	return (uint64) ItemPointerGetBlockNumberNoCheck(tid) << 16 |
		   ItemPointerGetOffsetNumberNoCheck(tid);
}

static inline ItemPointerData
tid_from_number(uint64 number)
{
	ItemPointerData tid;

	ItemPointerSet(&tid, (BlockNumber) (number >> 16), (OffsetNumber) number);
	return tid;
}

/* The containment, or 0 where it is undefined. */
static inline double
match_score(Match match)
{
	return overlap_score(SEARCH_CONTAINS, match.overlap);
}

static inline ItemPointerData
match_tid(Match match)
{
	return tid_from_number(match.key >> 1);
}

static inline BlockNumber
match_block(Match match)
{
	return (BlockNumber) (match.key >> 17);
}

static inline bool
match_needs_recheck(Match match)
{
	return match.key & 1;
}

static inline void
match_ask_for_recheck(Match *match)
{
	match->key |= 1;
}

/* Returns a new last match, for the caller to fill. */
static inline Match *
matches_add(Matches *matches)
{
	if (matches->count == matches->capacity)
		matches_grow(matches);
	return &matches->items[matches->count++];
}

#endif /* LSHENSEMBLE_MATCHES_H */
