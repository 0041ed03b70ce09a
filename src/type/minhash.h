/*
 * minhash.h
 *		Signatures and queries as SQL values.
 */
#ifndef LSHENSEMBLE_MINHASH_H
#define LSHENSEMBLE_MINHASH_H

#include "signature/signature.h"

/*
 * Both detoast their argument and free that copy.  The hashes are allocated
 * in the current memory context, even if there are none.
 */
extern void minhash_unpack(Datum minhash, Signature *out);
extern void minhash_query_unpack(Datum query, Signature *out,
								 double *threshold);

extern Datum minhash_pack(const Signature *signature);

/* Raises an error that gives the valid range, unless the sizes are in it. */
extern void minhash_check_sizes(int32 size, int32 max_size);

#endif /* LSHENSEMBLE_MINHASH_H */
