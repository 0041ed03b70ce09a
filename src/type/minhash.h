/*
 * minhash.h
 *		Signatures and queries as SQL values.
 *
 * A minhash is a varlena that holds a packed signature.  A minhash_query has
 * its threshold before that.
 */
#ifndef LSHENSEMBLE_MINHASH_H
#define LSHENSEMBLE_MINHASH_H

#include "fmgr.h"

#include "signature/estimate.h"
#include "signature/format.h"

/*
 * Detoasts its argument and frees that copy.  The hashes are allocated in the
 * current memory context, even if there are none.
 */
extern void minhash_unpack(Datum minhash, Signature *out);

/* These copy nothing of a flat value: the result points into it. */
extern PackedSignature minhash_view(Datum minhash);
extern PackedSignature minhash_query_view(Datum query, double *threshold);

/* Would the two give the same Overlap with every signature? */
static inline bool
minhash_views_are_equal(const PackedSignature *a, const PackedSignature *b)
{
	return a->head.theta == b->head.theta && a->head.count == b->head.count &&
		   memcmp(a->hashes.bytes, b->hashes.bytes,
				  (Size) a->head.count * PACKED_HASH_BYTES) == 0;
}

/* Fetches no more of `other` than it needs, into the current context. */
extern Overlap minhash_overlap(const PackedSignature *query, Datum other);

extern Datum minhash_pack(const Signature *signature);

/* As packed_read_header, but raises an error for a damaged value. */
extern void minhash_read_header(const uint8 *bytes, size_t length,
								Signature *out);

/* The view of a stored value that is already in memory. */
extern PackedSignature minhash_read_view(const uint8 *bytes, size_t length);

/* Unpacks a stored value that is already in memory. */
extern void minhash_read(const uint8 *bytes, size_t length, Signature *out);

/* Raises an error that gives the valid range, unless the sizes are in it. */
extern void minhash_check_sizes(int32 size, int32 max_size);

/* Reads and checks the optional size and max_size that start at `argument`. */
extern void minhash_size_arguments(FunctionCallInfo fcinfo, int argument,
								   int32 *size, int32 *max_size);

#endif /* LSHENSEMBLE_MINHASH_H */
