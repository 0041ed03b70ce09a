/*
 * grove.h
 *		Walks the trees of a query's hashes in one segment.
 */
#ifndef LSHENSEMBLE_GROVE_H
#define LSHENSEMBLE_GROVE_H

#include "forest/query.h"
#include "forest/tally.h"
#include "index/pages/segment.h"

/*
 * What one visit to a leaf serves: the query's trees that lie wholly in it, or
 * else one tree that reaches its end.  It only moves forward through the rows.
 */
typedef struct Grove
{
	uint32 first; /* its trees, as numbers of the query's hashes */
	uint32 end;
	uint32 next; /* no row below this is left; NO_ROW at the end */
	BlockNumber leaf;
	uint32
		leaf_last; /* the leaf's last row, or NO_ROW if the trees end in it */
	uint32 crowd;  /* roughly, the leaves that it reaches the end of */
} Grove;

/* The groves that a search has come to so far, in hash order. */
typedef struct Groves
{
	Segment *segment;
	const SearchQuery *query;
	int depth;
	Tally *tally;

	Grove *items; /* groves_find may move them */
	uint32 count;
	uint32 capacity;

	/* The first grove and tree that the kernel has not been asked for. */
	uint32 prefetched;
	uint32 fences_prefetched;
} Groves;

/*
 * Adds groves, placed at row `from`, until they have the first `trees` trees.
 * With `singly`, each tree gets its own.
 */
extern void groves_find(Groves *groves, uint32 trees, uint32 from,
						bool singly);

/* Counts a branch of each tree of a grove.  branch.hash need not be set. */
extern void grove_count(Groves *groves, Grove *grove, Branch branch);

/* The same for several groves, in ascending order, fetching ahead. */
extern void groves_count(Groves *groves, Grove *const *chosen, int count,
						 Branch branch);

#endif /* LSHENSEMBLE_GROVE_H */
