/*
 * hash.h
 *		The hash of a canonical text.
 */
#ifndef LSHENSEMBLE_HASH_H
#define LSHENSEMBLE_HASH_H

/* Most values are a few bytes long: a call would cost more than the hash. */
#define XXH_INLINE_ALL
#include <xxhash.h>

#include "signature/signature.h"

#if XXH_VERSION_NUMBER < 800
#error "XXH3 gives its final values only from xxHash 0.8.0 on"
#endif

/* `utf8` need not end in a zero byte, and may hold some. */
static inline uint64
signature_hash(const char *utf8, size_t length)
{
	return XXH3_64bits(utf8, length) >> (64 - HASH_BITS);
}

#define INTEGER_BATCH 64

/* The hash of each integer's canonical text, for up to a batch of them. */
extern void signature_hash_integers(const int64 *values, uint32 count,
									uint64 *hashes);

#endif /* LSHENSEMBLE_HASH_H */
