/*
 * block.h
 *		Sixteen bytes, compared at once.
 *
 * The compiler makes of a comparison what the processor has.  Its result has
 * all bits set in each byte for which it holds.
 */
#ifndef LSHENSEMBLE_FILE_BLOCK_H
#define LSHENSEMBLE_FILE_BLOCK_H

#ifdef __SSE2__
#include <emmintrin.h>
#endif

#include "port/pg_bitutils.h"

#include "file/ascii.h"

#define BLOCK_BYTES 16

typedef signed char ByteBlock __attribute__((vector_size(BLOCK_BYTES)));
typedef uint64 WordBlock __attribute__((vector_size(BLOCK_BYTES)));

static inline ByteBlock
block_at(const char *bytes)
{
	ByteBlock block;

	memcpy(&block, bytes, BLOCK_BYTES);
	return block;
}

/* A bit for each byte whose high bit is set, the first byte's lowest. */
static inline uint32
block_bits(ByteBlock block)
{
#ifdef __SSE2__
	return _mm_movemask_epi8((__m128i) block);
#else
	/* The product gathers the high bit of each byte in its top byte. */
	const uint64 gather = UINT64CONST(0x0002040810204081);
	uint64 low = ascii_word_at((char *) &block) & ASCII_HIGH_BITS;
	uint64 high =
		ascii_word_at((char *) &block + sizeof(uint64)) & ASCII_HIGH_BITS;

	return (uint32) (low * gather >> 56 | high * gather >> 56 << 8);
#endif
}

/* A text of 1 to 16 bytes, in no order, with some repeated to fill a block. */
static inline ByteBlock
block_of_short(const char *bytes, int length)
{
	uint64 words[2];
	uint32 halves[2];

	if (length >= (int) sizeof(uint64))
	{
		memcpy(&words[0], bytes, sizeof(uint64));
		memcpy(&words[1], bytes + length - sizeof(uint64), sizeof(uint64));
	}
	else if (length >= (int) sizeof(uint32))
	{
		memcpy(&halves[0], bytes, sizeof(uint32));
		memcpy(&halves[1], bytes + length - sizeof(uint32), sizeof(uint32));
		words[0] = words[1] = (uint64) halves[1] << 32 | halves[0];
	}
	else
	{
		words[0] = EACH_BYTE * (uint8) bytes[0];
		words[1] = EACH_BYTE * (uint8) bytes[length - 1] << 8 |
				   (uint8) bytes[length / 2];
	}
	return (ByteBlock) (WordBlock){words[0], words[1]};
}

/* Does the test hold for any byte of a text that is not empty? */
static inline bool
block_any(const char *bytes, int length, ByteBlock (*test)(ByteBlock block))
{
	ByteBlock found;

	if (length <= BLOCK_BYTES)
		return block_bits(test(block_of_short(bytes, length))) != 0;
	found = test(block_at(bytes + length - BLOCK_BYTES));
	for (int i = 0; i < length - BLOCK_BYTES; i += BLOCK_BYTES)
		found |= test(block_at(bytes + i));
	return block_bits(found) != 0;
}

/* How many of the bytes come before the first that is not ASCII. */
static inline int
block_ascii_span(const char *bytes, int length)
{
	int at = 0;

	for (; at + BLOCK_BYTES <= length; at += BLOCK_BYTES)
	{
		uint32 high = block_bits(block_at(bytes + at));

		if (high != 0)
			return at + pg_rightmost_one_pos32(high);
	}
	while (at < length && !IS_HIGHBIT_SET(bytes[at]))
		at++;
	return at;
}

#endif /* LSHENSEMBLE_FILE_BLOCK_H */
