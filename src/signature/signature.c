/*
 * signature.c
 *		The arithmetic of the signature rule.
 *
 * A count times a hash needs 69 bits.  Not every platform has a 128-bit
 * integer, so products and quotients are taken in two steps.
 */
#include "postgres.h"

#include "signature/signature.h"

/* By default a signature stops growing at 64 * 64 * size values. */
#define DEFAULT_GROWTH 64

#define HALF_BITS (HASH_BITS / 2)
#define HALF_MASK ((UINT64CONST(1) << HALF_BITS) - 1)

/* A remainder below 2^48 has room to be shifted by this much. */
#define SPARE_BITS (64 - HASH_BITS)

/* Accepts any size, so that it can be called before the size is checked. */
int32
signature_default_max_size(int32 size)
{
	return (int32) Min((int64) Max(size, 0) * DEFAULT_GROWTH,
					   SIGNATURE_MAX_HASHES);
}

bool
signature_sizes_valid(int64 size, int64 max_size)
{
	return SIGNATURE_MIN_SIZE <= size && size <= max_size &&
		   max_size <= SIGNATURE_MAX_HASHES;
}

/* Is `hash` kept, as the rank'th smallest of its set?  Ranks start at 1. */
bool
signature_keeps(uint32 size, uint32 max_size, uint32 rank, uint64 hash)
{
	uint64 high = rank * (hash >> HALF_BITS);
	uint64 low = rank * (hash & HALF_MASK);
	uint64 rounded_up = high + ((low + HALF_MASK) >> HALF_BITS);

	return rank <= max_size && rounded_up <= (uint64) size << HALF_BITS;
}

/* count * 2^48 / theta, rounded to the nearest integer. */
uint64
signature_cardinality(uint32 count, uint64 theta)
{
	uint64 high = (uint64) count << (HASH_BITS - SPARE_BITS);
	uint64 low = (high % theta) << SPARE_BITS;

	return ((high / theta) << SPARE_BITS) + low / theta +
		   (2 * (low % theta) >= theta);
}

uint32
signature_count_below(const Signature *signature, uint64 limit)
{
	uint32 low = 0;
	uint32 high = signature->count;

	if (limit >= signature->theta)
		return high;
	while (low < high)
	{
		uint32 middle = low + (high - low) / 2;

		if (signature->hashes[middle] < limit)
			low = middle + 1;
		else
			high = middle;
	}
	return low;
}
