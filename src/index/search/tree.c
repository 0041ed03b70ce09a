/*
 * tree.c
 *		Walks the trees of a query's hashes in one segment.
 *
 * If the reader goes stale, every tree just seems to end.
 */
#include "postgres.h"

#include "index/search/tree.h"

/* Finds the leaf that has tree->next.  Returns its last hash, or else 0. */
static uint64
descend(Segment *segment, Tree *tree, uint32 *crowd)
{
	Fence fence;

	if (!fence_find(segment->reader, segment->header.leaves, tree->hash,
					tree->next, &fence, crowd))
	{
		tree->next = NO_ROW;
		return 0;
	}
	tree->leaf = fence.block;
	tree->leaf_last = fence.hash == tree->hash ? fence.row : NO_ROW;
	return fence.hash;
}

void
trees_find(Segment *segment, const uint64 *hashes, uint32 count, uint32 from,
		   Tree *trees)
{
	uint64 leaf_end = 0;

	for (uint32 i = 0; i < count; i++)
	{
		trees[i] =
			(Tree){.hash = hashes[i], .next = from, .leaf_last = NO_ROW};
		if (hashes[i] < leaf_end)
			trees[i].leaf = trees[i - 1].leaf;
		else
			leaf_end = descend(segment, &trees[i], &trees[i].crowd);
	}
}

static uint32
count_in_leaf(Segment *segment, int depth, const Tree *tree,
			  const Branch *branch, Tally *tally)
{
	Reader *reader = segment->reader;
	const void *payload = reader_page(reader, tree->leaf, PAGE_LEAF, 0);
	uint32 next = NO_ROW;
	Leaf leaf;

	if (payload == NULL)
		return NO_ROW;
	if (leaf_open(&leaf, payload, reader->size, depth))
		next = tally_branch(tally, &leaf, branch);
	if (leaf.damaged)
		reader_damaged(reader, "A leaf is malformed.");
	if (next == NO_ROW && tree->leaf_last != NO_ROW)
		return tree->leaf_last + 1;
	return next;
}

void
tree_count(Segment *segment, int depth, Tree *tree, Branch branch,
		   Tally *tally)
{
	branch.hash = tree->hash;
	tree->next = Max(tree->next, branch.from);
	while (tree->next < branch.to)
	{
		branch.from = tree->next;
		if (tree->next > tree->leaf_last)
			descend(segment, tree, NULL);
		else
			tree->next = count_in_leaf(segment, depth, tree, &branch, tally);
	}
}
