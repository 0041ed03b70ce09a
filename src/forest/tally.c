/*
 * tally.c
 *		Counts the trees in which the query meets each row of a range.
 */
#include "postgres.h"

#include "port/pg_bitutils.h"

#include "forest/tally.h"

/* Flags are read this many at a time, as the bits of a word. */
#define FLAGS_PER_WORD 64

/* Counts are ranked to within one part in this many of the greatest. */
#define RANK_STEPS 256

/* Makes room for a range of that many rows.  The tally must be clear. */
void
tally_reserve(Tally *tally, uint32 rows)
{
	Size capacity = TYPEALIGN(TALLY_BLOCK, rows);

	if (rows <= tally->capacity)
		return;
	if (tally->counts != NULL)
	{
		pfree(tally->counts);
		pfree(tally->touched);
		pfree(tally->candidates);
	}
	tally->counts = palloc0(capacity * sizeof(uint32));
	tally->touched =
		palloc0(TYPEALIGN(FLAGS_PER_WORD, capacity / TALLY_BLOCK));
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

	if (!leaf_seek(leaf, branch->hash, branch->from) ||
		leaf->hash != branch->hash)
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

/* Gathers bytes of 0 or 1, a multiple of eight, into bits. */
static pg_attribute_always_inline uint64
gather_bits(const uint8 *flags, int count)
{
	uint64 bits = 0;

	for (int i = 0; i < count; i += sizeof(uint64))
	{
		uint64 word;

		memcpy(&word, flags + i, sizeof(word));
		bits |=
			little_endian64(word) * UINT64CONST(0x0102040810204080) >> 56 << i;
	}
	return bits;
}

/* Goes through the touched blocks that have any of some rows. */
typedef struct BlockWalk
{
	const uint8 *touched;
	uint32 word; /* the block that bit 0 stands for */
	uint32 end;
	uint64 bits;
} BlockWalk;

static inline BlockWalk
walk_begin(const Tally *tally, uint32 from, uint32 to)
{
	uint32 first = (from - tally->base) / TALLY_BLOCK;
	BlockWalk walk = {tally->touched, first - first % FLAGS_PER_WORD,
					  (to - tally->base + TALLY_BLOCK - 1) / TALLY_BLOCK, 0};

	if (first < walk.end)
		walk.bits = gather_bits(walk.touched + walk.word, FLAGS_PER_WORD) &
					PG_UINT64_MAX << (first - walk.word);
	return walk;
}

static pg_attribute_always_inline bool
walk_next(BlockWalk *walk, uint32 *block)
{
	while (walk->bits == 0)
	{
		walk->word += FLAGS_PER_WORD;
		if (walk->word >= walk->end)
			return false;
		walk->bits = gather_bits(walk->touched + walk->word, FLAGS_PER_WORD);
	}
	*block = walk->word + pg_rightmost_one_pos64(walk->bits);
	walk->bits &= walk->bits - 1;
	return *block < walk->end;
}

/*
 * A bit for each of a block's counts that is `least` or more.  Written so that
 * compilers make vector code of it.
 */
static pg_attribute_always_inline uint32
block_reaching(const uint32 *counts, uint32 least)
{
	uint8 reaches[TALLY_BLOCK];
	uint32 signs = 0;

	/* Mostly there is none, which is quicker to tell. */
	for (int i = 0; i < TALLY_BLOCK; i++)
		signs |= least - 1 - counts[i];
	if (signs >> 31 == 0)
		return 0;
	for (int i = 0; i < TALLY_BLOCK; i++)
		reaches[i] = (int32) counts[i] >= (int32) least;
	return (uint32) gather_bits(reaches, TALLY_BLOCK);
}

/*
 * Adds to the candidates those rows of a partition, from `from` up to `to`,
 * whose count is `least` or more.
 */
void
tally_nominate(Tally *tally, uint32 from, uint32 to, uint32 least,
			   uint32 partition)
{
	Candidate *candidate = tally->candidates + tally->candidate_count;
	BlockWalk walk = walk_begin(tally, from, to);
	uint32 block;

	Assert(least > 0);
	while (walk_next(&walk, &block))
	{
		uint32 start = block * TALLY_BLOCK;

		for (uint32 bits = block_reaching(tally->counts + start, least);
			 bits != 0; bits &= bits - 1)
		{
			uint32 row = tally->base + start + pg_rightmost_one_pos32(bits);

			*candidate = (Candidate){row, partition};
			candidate += row - from < to - from;
		}
	}
	tally->candidate_count = (uint32) (candidate - tally->candidates);
}

/*
 * A count that `rank` of the rows near `from` up to `to` reach, and about the
 * greatest such.  No count should be above `most`.
 */
uint32
tally_count_of_rank(const Tally *tally, uint32 from, uint32 to, uint64 rank,
					uint32 most)
{
	BlockWalk walk = walk_begin(tally, from, to);
	uint32 rows_at[RANK_STEPS] = {0};
	uint32 reached = 0; /* the step that `rank` rows have reached so far */
	uint64 above = 0;	/* the rows beyond it */
	uint32 block;
	int shift = 0;

	while (most >> shift >= RANK_STEPS)
		shift++;
	while (reached < most >> shift && walk_next(&walk, &block))
	{
		const uint32 *counts = tally->counts + (Size) block * TALLY_BLOCK;

		for (uint32 bits = block_reaching(counts, (reached + 1) << shift);
			 bits != 0; bits &= bits - 1)
		{
			rows_at[Min(counts[pg_rightmost_one_pos32(bits)], most) >>
					shift]++;
			above++;
		}
		while (above >= rank)
			above -= rows_at[++reached];
	}
	return reached << shift;
}

/* Forgets the candidates, and the counts of the rows below `to`. */
void
tally_clear(Tally *tally, uint32 to)
{
	BlockWalk walk = walk_begin(tally, tally->base, to);
	uint32 block;

	while (walk_next(&walk, &block))
	{
		uint32 *counts = tally->counts + (Size) block * TALLY_BLOCK;

		/*
		 * Compilers would clear a whole block with a slow string instruction.
		 */
		memset(counts, 0, TALLY_BLOCK / 2 * sizeof(uint32));
		memset(counts + TALLY_BLOCK / 2, 0, TALLY_BLOCK / 2 * sizeof(uint32));
	}
	memset(tally->touched, false, walk.end);
	tally->candidate_count = 0;
}
