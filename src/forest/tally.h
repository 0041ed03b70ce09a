/*
 * tally.h
 *		Counts the trees in which the query meets each row of a range.
 */
#ifndef LSHENSEMBLE_TALLY_H
#define LSHENSEMBLE_TALLY_H

#include "forest/leaf.h"

/*
 * Counters come in blocks, each with a flag that it is not all zero, so that a
 * search of a large segment costs time only where it finds something.
 */
#define TALLY_BLOCK 32

typedef struct Candidate
{
	uint32 row;
	uint32 partition;
} Candidate;

typedef struct Tally
{
	uint32 capacity; /* in rows */
	uint32 base;	 /* the row of counts[0] */
	uint32 *counts;
	uint8 *touched;

	/* In row order. */
	Candidate *candidates;
	uint32 candidate_count;

	uint64 entries_read; /* ever */
} Tally;

#define TALLY_MEMORY_PER_ROW (sizeof(uint32) + sizeof(Candidate) + 1)

/* The part of a tree to count: the rows from `from` up to `to`. */
typedef struct Branch
{
	uint64 hash;
	uint64 labels;
	int depth; /* above 1, only entries with the labels count */
	uint32 from;
	uint32 to;
} Branch;

extern void tally_reserve(Tally *tally, uint32 rows);
extern uint32 tally_branch(Tally *tally, Leaf *leaf, const Branch *branch);
extern void tally_nominate(Tally *tally, uint32 from, uint32 to, uint32 least,
						   uint32 partition);
extern uint32 tally_count_of_rank(const Tally *tally, uint32 from, uint32 to,
								  uint64 rank, uint32 most);
extern void tally_clear(Tally *tally, uint32 to);

static inline uint32
tally_count(const Tally *tally, uint32 row)
{
	return tally->counts[row - tally->base];
}

#endif /* LSHENSEMBLE_TALLY_H */
