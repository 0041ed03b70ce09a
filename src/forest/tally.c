/*
 * tally.c
 *		Counts the trees in which the query meets each row of a range.
 */
#include "postgres.h"

#include "forest/tally.h"

/* Flags are skipped a word at a time. */
#define FLAGS_PER_WORD ((uint32) sizeof(uint64))

/* Makes room for a range of that many rows.  The tally must be clear. */
void
tally_reserve(Tally *tally, uint32 rows)
{
	Size capacity = TYPEALIGN(TALLY_BLOCK * FLAGS_PER_WORD, rows);

	if (rows <= tally->capacity)
		return;
	if (tally->counts != NULL)
	{
		pfree(tally->counts);
		pfree(tally->touched);
		pfree(tally->candidates);
	}
	tally->counts = palloc0(capacity * sizeof(uint32));
	tally->touched = palloc0(capacity / TALLY_BLOCK);
	tally->candidates = palloc((capacity + 1) * sizeof(Candidate));
	tally->capacity = (uint32) capacity;
}

/*
 * Counts the chunk last read.  Returns its first row at or above branch->to,
 * or NO_ROW.  Even if the gaps are nonsense, it counts only the branch's rows.
 */
static pg_attribute_always_inline uint32
count_chunk(Tally *tally, const Leaf *leaf, const Branch *branch,
			int gap_bytes, bool labelled)
{
	uint32 *counts = tally->counts;
	uint8 *touched = tally->touched;
	const uint8 *gaps = leaf->gaps;
	Size last = leaf->count - 1;
	uint64 row = leaf->first;
	uint64 end = branch->to - tally->base;
	uint64 start;
	uint64 slot;
	Size i = 0;

	for (; row < branch->from; i++)
	{
		if (i == last)
			return NO_ROW;
		row += load_number(gaps + i * gap_bytes, gap_bytes);
	}

	tally->entries_read -= i;
	for (start = slot = row - tally->base; slot < end; i++)
	{
		if (!labelled || load_number(leaf->labels + i * leaf->label_bytes,
									 branch->depth - 1) == branch->labels)
			counts[slot]++;
		if (gap_bytes != 1)
			touched[slot / TALLY_BLOCK] = true;
		if (i == last)
			break;
		slot += load_number(gaps + i * gap_bytes, gap_bytes);
	}
	tally->entries_read += i + (slot < end);

	/* Rows this close together are cheaper to flag all at once. */
	if (gap_bytes == 1 && start < end)
		memset(touched + start / TALLY_BLOCK, true,
			   Min(slot, end - 1) / TALLY_BLOCK - start / TALLY_BLOCK + 1);
	return slot < end ? NO_ROW : (uint32) Min(slot + tally->base, NO_ROW);
}

/*
 * Counts the entries of the branch that a leaf just opened has.  Returns the
 * tree's first row there at or above branch->to, or NO_ROW.  The caller must
 * then check leaf->damaged.
 */
uint32
tally_branch(Tally *tally, Leaf *leaf, const Branch *branch)
{
	Assert(branch->from >= tally->base &&
		   branch->to - tally->base <= tally->capacity);

	if (!leaf_seek(leaf, branch->hash, branch->from))
		return NO_ROW;
	do
	{
		uint32 next;

		/* The common cases get loops of their own. */
		if (branch->depth > 1)
			next = count_chunk(tally, leaf, branch, leaf->gap_bytes, true);
		else if (leaf->gap_bytes == 1)
			next = count_chunk(tally, leaf, branch, 1, false);
		else
			next = count_chunk(tally, leaf, branch, leaf->gap_bytes, false);
		if (next != NO_ROW)
			return next;
	} while (leaf_step(leaf) && leaf->hash == branch->hash);
	return NO_ROW;
}

/* The first touched block from `block` on, or else at least `end`. */
static inline uint32
next_touched(const Tally *tally, uint32 block, uint32 end)
{
	while (block < end && !tally->touched[block])
	{
		uint64 word = 1;

		if (block % FLAGS_PER_WORD == 0)
			memcpy(&word, tally->touched + block, sizeof(word));
		block += word == 0 ? FLAGS_PER_WORD : 1;
	}
	return block;
}

/* Written so that compilers make vector code of it. */
static inline bool
block_reaches(const uint32 *counts, uint32 least)
{
	uint32 signs = 0;

	for (int i = 0; i < TALLY_BLOCK; i++)
		signs |= least - 1 - counts[i];
	return signs >> 31;
}

/*
 * Adds to the candidates those rows from `from` up to `to` that can still
 * reach `collisions`, which must be more than the trees yet to be counted.
 */
void
tally_nominate(Tally *tally, uint32 from, uint32 to, uint32 collisions,
			   uint32 trees_to_come)
{
	const uint32 *counts = tally->counts;
	Candidate *candidate = tally->candidates + tally->candidate_count;
	uint32 base = tally->base;
	uint32 least = collisions - trees_to_come;
	uint32 blocks = (to - base + TALLY_BLOCK - 1) / TALLY_BLOCK;

	Assert(collisions > trees_to_come);
	for (uint32 block =
			 next_touched(tally, (from - base) / TALLY_BLOCK, blocks);
		 block < blocks; block = next_touched(tally, block + 1, blocks))
	{
		uint32 start = block * TALLY_BLOCK;
		uint32 end = Min(start + TALLY_BLOCK, to - base);

		if (!block_reaches(counts + start, least))
			continue;
		for (uint32 slot = Max(start, from - base); slot < end; slot++)
		{
			*candidate = (Candidate){base + slot, collisions};
			candidate += counts[slot] >= least;
		}
	}
	tally->candidate_count = (uint32) (candidate - tally->candidates);
}

/* Drops the candidates that can no longer reach their collisions. */
void
tally_prune(Tally *tally, uint32 trees_to_come)
{
	uint32 kept = 0;

	for (uint32 i = 0; i < tally->candidate_count; i++)
	{
		Candidate candidate = tally->candidates[i];

		tally->candidates[kept] = candidate;
		kept += tally_count(tally, candidate.row) + trees_to_come >=
				candidate.collisions;
	}
	tally->candidate_count = kept;
}

/* Forgets the candidates, and the counts of the rows below `to`. */
void
tally_clear(Tally *tally, uint32 to)
{
	uint32 blocks = (to - tally->base + TALLY_BLOCK - 1) / TALLY_BLOCK;

	for (uint32 block = next_touched(tally, 0, blocks); block < blocks;)
	{
		uint32 start = block;

		while (block < blocks && tally->touched[block])
			tally->touched[block++] = false;
		memset(tally->counts + (Size) start * TALLY_BLOCK, 0,
			   (Size) (block - start) * TALLY_BLOCK * sizeof(uint32));
		block = next_touched(tally, block, blocks);
	}
	tally->candidate_count = 0;
}
