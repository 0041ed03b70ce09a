/*
 * matches.h
 *		The rows that a search has found.
 */
#ifndef LSHENSEMBLE_MATCHES_H
#define LSHENSEMBLE_MATCHES_H

#include "storage/itemptr.h"

#include "signature/estimate.h"

/* Enough for any number of hashes. */
#define COUNT_BITS 21

StaticAssertDecl(SIGNATURE_MAX_HASHES < 1 << COUNT_BITS,
				 "a count fits in a Match");

typedef struct Match
{
	uint64 key; /* the TID as a number, then a bit that asks for a recheck */

	/*
	 * The row's Overlap.  Unless the search needs scores, `shared` may be low.
	 */
	uint64 query : COUNT_BITS;
	uint64 other : COUNT_BITS;
	uint64 shared : COUNT_BITS;
	uint64 is_null : 1;

	/* Its included values among the searcher's.  The size is 0 if none are
	 * kept. */
	uint32 values_at;
	uint16 values_size;

	bool visible; /* is known, so the table need not be asked */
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

static inline Match
match_make(const ItemPointerData *tid, bool recheck, Overlap overlap)
{
	return (Match){.key = tid_to_number(tid) << 1 | recheck,
				   .query = overlap.query,
				   .other = overlap.other,
				   .shared = overlap.shared};
}

static inline Overlap
match_overlap(Match match)
{
	return (Overlap){match.query, match.other, match.shared};
}

/* The containment, or 0 where it is undefined. */
static inline double
match_score(Match match)
{
	return overlap_score(SEARCH_CONTAINS, match_overlap(match));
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

static inline void
matches_add(Matches *matches, Match match)
{
	if (matches->count == matches->capacity)
		matches_grow(matches);
	matches->items[matches->count++] = match;
}

#endif /* LSHENSEMBLE_MATCHES_H */
