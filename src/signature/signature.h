/*
 * signature.h
 *		A signature, and the rule that says which hashes it keeps.
 *
 * Of a set's distinct hashes h1 < h2 < ..., a signature keeps h_i while
 * i * h_i <= size * 2^48 and i <= max_size.  Theta is the first hash that it
 * does not keep, so it holds exactly the set's hashes below theta.
 */
#ifndef LSHENSEMBLE_SIGNATURE_H
#define LSHENSEMBLE_SIGNATURE_H

#define HASH_BITS 48
#define HASH_LIMIT (UINT64CONST(1) << HASH_BITS)

/* The range of both parameters. */
#define SIGNATURE_MIN_SIZE 16
#define SIGNATURE_MAX_HASHES 1048576

#define SIGNATURE_DEFAULT_SIZE 1024

typedef struct Signature
{
	uint32 size;
	uint32 max_size;
	uint32 count;	/* hashes kept */
	uint64 theta;	/* HASH_LIMIT if the signature is exact */
	uint64 *hashes; /* ascending, distinct and below theta */
} Signature;

extern int32 signature_default_max_size(int32 size);
extern bool signature_sizes_valid(int64 size, int64 max_size);
extern bool signature_keeps(uint32 size, uint32 max_size, uint32 rank,
							uint64 hash);
extern uint64 signature_cardinality(uint32 count, uint64 theta);
extern uint32 signature_count_below(const Signature *signature, uint64 limit);

#endif /* LSHENSEMBLE_SIGNATURE_H */
