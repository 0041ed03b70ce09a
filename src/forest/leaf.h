/*
 * leaf.h
 *		Reads leaves.
 *
 * Whatever a leaf's bytes are, nothing here reads past PAYLOAD_SLACK.
 */
#ifndef LSHENSEMBLE_LEAF_H
#define LSHENSEMBLE_LEAF_H

#include "forest/entry.h"

#define CACHE_LINE 64

#ifdef __GNUC__
#define prefetch_line(address) __builtin_prefetch(address)
#else
#define prefetch_line(address) ((void) (address))
#endif

/* What every seek reads from: the header and the marks. */
#define LEAF_START (sizeof(LeafHeader) + MAX_MARKS * sizeof(uint64))

/* A position in a leaf, and the chunk that was last read there. */
typedef struct Leaf
{
	const uint64 *marks;
	uint32 mark_count;
	int label_bytes;
	const uint8 *start; /* of the chunks */
	const uint8 *end;
	const uint8 *next;
	bool damaged; /* a step failed before the end */

	uint64 hash;
	uint32 first;
	uint32 count;
	int gap_bytes;
	const uint8 *gaps;
	const uint8 *labels;
} Leaf;

extern bool leaf_open(Leaf *leaf, const void *payload, Size size, int depth);
extern bool leaf_seek(Leaf *leaf, uint64 hash, uint32 row);
extern void leaf_prefetch(const void *payload, uint64 hash);
extern void leaf_entries(const Leaf *leaf, Entry entries[CHUNK_ENTRIES]);
extern bool leaf_marks_are_sound(Leaf leaf);

/* Reads the next chunk.  Returns false at the end, or if it is damaged. */
static inline bool
leaf_step(Leaf *leaf)
{
	const uint8 *at = leaf->next;
	int hash_bytes;
	int row_bytes;
	Size gaps_size;
	Size size;

	if (at >= leaf->end)
		return false;

	hash_bytes = at[0] & 7;
	row_bytes = ((at[0] >> 3) & 3) + 1;
	leaf->gap_bytes = at[0] >> 5;
	leaf->hash += load_number(at + 1, hash_bytes);
	leaf->first = (uint32) load_number(at + 1 + hash_bytes, row_bytes);
	size = 1 + hash_bytes + row_bytes;
	leaf->count = leaf->gap_bytes > 0 ? at[size] : 1;
	size += leaf->gap_bytes > 0;
	leaf->gaps = at + size;

	gaps_size = (Size) (leaf->count - 1) * leaf->gap_bytes;
	size += gaps_size + (Size) leaf->count * leaf->label_bytes;
	if (unlikely(leaf->count - 1 >= CHUNK_ENTRIES ||
				 size > (Size) (leaf->end - at)))
	{
		leaf->damaged = true;
		return false;
	}
	leaf->labels = leaf->gaps + gaps_size;
	leaf->next = at + size;
	return true;
}

#endif /* LSHENSEMBLE_LEAF_H */
