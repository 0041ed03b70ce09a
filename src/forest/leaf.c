/*
 * leaf.c
 *		Reads leaves.
 */
#include "postgres.h"

#include "forest/leaf.h"

#define mark_hash(mark) ((mark) >> 16)
#define mark_offset(mark) ((uint16) (mark))

/* Positions before the first chunk.  Returns false if the leaf is damaged. */
bool
leaf_open(Leaf *leaf, const void *payload, Size size, int depth)
{
	const LeafHeader *header = payload;

	leaf->damaged = size < sizeof(LeafHeader) || header->marks == 0 ||
					header->chunk_bytes == 0 ||
					size != sizeof(LeafHeader) +
								(uint64) header->marks * sizeof(uint64) +
								header->chunk_bytes;
	if (leaf->damaged)
		return false;

	leaf->marks = (const uint64 *) (header + 1);
	leaf->mark_count = header->marks;
	leaf->label_bytes = depth - 1;
	leaf->start = leaf->next = (const uint8 *) (leaf->marks + header->marks);
	leaf->end = leaf->start + header->chunk_bytes;
	leaf->hash = 0;
	return true;
}

static bool
step_to_mark(Leaf *leaf, uint32 i)
{
	uint64 mark = leaf->marks[i];

	if (mark_offset(mark) >= leaf->end - leaf->start)
	{
		leaf->damaged = true;
		return false;
	}
	leaf->next = leaf->start + mark_offset(mark);
	if (!leaf_step(leaf))
		return false;
	leaf->hash = mark_hash(mark);
	return true;
}

/* The number of marks whose hash is below `hash`.  There must be a mark. */
static inline uint32
marks_below(const uint64 *marks, uint32 count, uint64 hash)
{
	const uint64 *low = marks;

	/* The comparisons are a coin toss, so this is written not to branch. */
	for (uint32 left = count; left > 1; left -= left / 2)
		low += mark_hash(low[left / 2]) < hash ? left / 2 : 0;
	return (uint32) (low - marks) + (mark_hash(*low) < hash);
}

/*
 * Has the processor fetch the chunks that a seek for `hash` will walk.  The
 * payload need not be a leaf, and may change meanwhile.
 */
void
leaf_prefetch(const void *payload, uint64 hash)
{
	uint32 count = ((const volatile LeafHeader *) payload)->marks;
	const uint64 *marks = (const uint64 *) ((const LeafHeader *) payload + 1);
	const uint8 *chunk;
	uint32 low;

	if (count == 0 || count > MAX_MARKS)
		return;
	low = marks_below(marks, count, hash);
	chunk =
		(const uint8 *) (marks + count) + mark_offset(marks[Max(low, 1) - 1]);
	for (int at = 0; at <= MARK_SPACING; at += CACHE_LINE)
		prefetch_line(chunk + at);
}

/*
 * Steps to the first chunk whose hash is `hash` or above.  This is the step of
 * leaf_step, less all that only the chunk found needs.
 */
static inline bool
walk_to(Leaf *leaf, uint64 hash)
{
	const uint8 *at = leaf->next;
	uint64 passed = leaf->hash;

	while (at < leaf->end)
	{
		int hash_bytes = at[0] & 7;
		Size gap_bytes = at[0] >> 5;
		Size head = 2 + hash_bytes + ((at[0] >> 3) & 3);
		uint64 next = passed + load_number(at + 1, hash_bytes);
		Size further = (Size) (uint8) (at[head] - 1) & -(Size) (gap_bytes > 0);

		if (next >= hash)
			break;
		passed = next;
		at += head + (gap_bytes > 0) + leaf->label_bytes +
			  further * (gap_bytes + leaf->label_bytes);
	}
	leaf->damaged |= at > leaf->end;
	leaf->next = at;
	leaf->hash = passed;
	return leaf_step(leaf);
}

/*
 * Reads a chunk of the tree `hash`, not after the one that has its first
 * entry at or above `row`; or if there is no such tree, the first chunk of the
 * next.  Returns false at the leaf's end, or on damage.
 */
bool
leaf_seek(Leaf *leaf, uint64 hash, uint32 row)
{
	uint32 low = marks_below(leaf->marks, leaf->mark_count, hash);

	/* A long tree has marks of its own, whose rows are in their chunks. */
	if (row > 0 && low < leaf->mark_count &&
		mark_hash(leaf->marks[low]) == hash)
	{
		uint32 high = marks_below(leaf->marks, leaf->mark_count, hash + 1);

		while (low < high)
		{
			uint32 middle = (low + high) / 2;

			if (!step_to_mark(leaf, middle))
				return false;
			if (leaf->first <= row)
				low = middle + 1;
			else
				high = middle;
		}
	}

	if (!step_to_mark(leaf, low > 0 ? low - 1 : 0))
		return false;
	return leaf->hash >= hash || walk_to(leaf, hash);
}

/* Decodes the chunk last read. */
void
leaf_entries(const Leaf *leaf, Entry entries[CHUNK_ENTRIES])
{
	uint32 row = leaf->first;

	for (Size i = 0; i < leaf->count; i++)
	{
		if (i > 0)
			row += (uint32) load_number(leaf->gaps + (i - 1) * leaf->gap_bytes,
										leaf->gap_bytes);
		entries[i].hash = leaf->hash;
		entries[i].labels = load_number(leaf->labels + i * leaf->label_bytes,
										leaf->label_bytes);
		entries[i].row = row;
	}
}

/* Does each mark of a leaf just opened name a chunk, with its true hash? */
bool
leaf_marks_are_sound(Leaf leaf)
{
	uint32 found = 0;

	for (const uint8 *at = leaf.start;
		 found < leaf.mark_count && leaf_step(&leaf); at = leaf.next)
		if (leaf.marks[found] == (leaf.hash << 16 | (at - leaf.start)))
			found++;
	return found == leaf.mark_count && mark_offset(leaf.marks[0]) == 0;
}
