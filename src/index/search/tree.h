/*
 * tree.h
 *		Walks the trees of a query's hashes in one segment.
 */
#ifndef LSHENSEMBLE_TREE_H
#define LSHENSEMBLE_TREE_H

#include "forest/tally.h"
#include "index/pages/segment.h"

/* A place in one tree.  It only moves forward. */
typedef struct Tree
{
	uint64 hash;
	uint32 next; /* no row below this is left; NO_ROW at the end */
	BlockNumber leaf;
	uint32
		leaf_last; /* the leaf's last row, or NO_ROW if the tree ends in it */
	uint32 crowd;  /* roughly, the leaves that it reaches the end of */
} Tree;

/* Places a tree for each of the ascending hashes at row `from`. */
extern void trees_find(Segment *segment, const uint64 *hashes, uint32 count,
					   uint32 from, Tree *trees);

/* Counts the branch of the tree.  branch.hash need not be set. */
extern void tree_count(Segment *segment, int depth, Tree *tree, Branch branch,
					   Tally *tally);

#endif /* LSHENSEMBLE_TREE_H */
