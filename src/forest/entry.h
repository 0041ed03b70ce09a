/*
 * entry.h
 *		An entry in memory, and the little-endian numbers it is stored as.
 */
#ifndef LSHENSEMBLE_ENTRY_H
#define LSHENSEMBLE_ENTRY_H

#include "forest/layout.h"
#include "signature/format.h"

typedef struct Entry
{
	uint64 hash;
	uint64 labels; /* the first is the low byte */
	uint32 row;
} Entry;

static inline bool
key_precedes(uint64 hash, uint32 row, uint64 other_hash, uint32 other_row)
{
	return hash < other_hash || (hash == other_hash && row < other_row);
}

/* The labels of the entry that hashes[i] starts. */
static inline uint64
entry_labels(const uint64 *hashes, uint32 count, uint32 i, int depth)
{
	uint64 labels = 0;

	for (int level = 1; level < depth && i + level < count; level++)
		labels |= (hashes[i + level] & 0xFF) << (8 * (level - 1));
	return labels;
}

/* Reads a number of 0 to 7 bytes.  All of 8 must be readable. */
static inline uint64
load_number(const uint8 *from, int bytes)
{
	uint64 word;

	memcpy(&word, from, sizeof(word));
	return little_endian64(word) & ((UINT64CONST(1) << (8 * bytes)) - 1);
}

/* Writes a number and returns its end.  It overwrites all of 8 bytes. */
static inline uint8 *
store_number(uint8 *to, uint64 number, int bytes)
{
	uint64 word = little_endian64(number);

	memcpy(to, &word, sizeof(word));
	return to + bytes;
}

#endif /* LSHENSEMBLE_ENTRY_H */
