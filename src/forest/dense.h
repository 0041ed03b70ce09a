/*
 * dense.h
 *		The leaves of a temporary file, which nothing searches.
 *
 * A sort's runs repeat the hashes that a segment has once, so in the form of
 * layout.h they would outgrow the index that they make.  A dense leaf has no
 * marks and counts in bits.  It is a uint32, the number of its chunks, and
 * then for each chunk, from the low bits of each byte up:
 *
 * - its hash less the one before, in an exponential Golomb code
 * - its number of entries, in Elias's gamma code
 * - its first row, in as many bits as the run's last row needs
 * - if it has further entries, a width in five bits, and each one's row less
 *   the one before in that width
 * - the labels of each entry
 */
#ifndef LSHENSEMBLE_DENSE_H
#define LSHENSEMBLE_DENSE_H

#include "forest/entry.h"

/*
 * A place in the dense leaves of one run, which its writer and its reader both
 * keep.
 */
typedef struct Dense
{
	int row_bits;
	int label_bits;
	uint64 hash;	/* of the last chunk */
	uint64 spacing; /* a moving sum of the gaps between hashes */

	uint8 *leaf;
	Size bit;
	uint32 chunks; /* written, or left to read */
} Dense;

/* The leaf is a Payload's bytes, and serves for one leaf after another. */
extern Dense dense_begin(uint8 *leaf, uint32 rows, int depth);

/* Returns false, and writes nothing, if the leaf may lack room. */
extern bool dense_put(Dense *dense, const Entry *entries, uint32 count);

/* Finishes the leaf and returns its size.  The next chunk starts another. */
extern Size dense_end_leaf(Dense *dense);

/* Starts on a leaf that has just been read. */
extern void dense_open_leaf(Dense *dense);

/*
 * Reads one of the chunks that are left.  Returns its entries' number, or 0 on
 * damage.
 */
extern uint32 dense_get(Dense *dense, Entry entries[CHUNK_ENTRIES]);

#endif /* LSHENSEMBLE_DENSE_H */
