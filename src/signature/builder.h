/*
 * builder.h
 *		Builds a signature from a stream of hashes, or of other signatures.
 *
 * Memory is in proportion to the hashes kept, however many are added.
 */
#ifndef LSHENSEMBLE_BUILDER_H
#define LSHENSEMBLE_BUILDER_H

#include "signature/signature.h"

typedef struct SignatureBuilder
{
	/*
	 * Until builder_finish, the hashes are in any order and may repeat, and
	 * theta is only an upper bound.
	 */
	Signature draft;
	uint32 capacity; /* of draft.hashes */

	/*
	 * Some hashes that the draft has already, each in the slot that its low
	 * bits name.  NULL until the input has proved repetitive.
	 */
	uint32 seen_mask;
	uint64 *seen;

	/*
	 * Integers yet to be hashed, which is faster in batches.  The first few
	 * are hashed singly, so that a small group needs no array.
	 */
	int64 *integers;
	uint16 integer_count;
	uint16 integer_capacity;
	uint16 single_integers;

	MemoryContext context;
} SignatureBuilder;

/*
 * The builder lives in the current memory context, and goes with it.  The
 * sizes must satisfy signature_sizes_valid.
 */
extern SignatureBuilder *builder_create(uint32 size, uint32 max_size);

extern void builder_expect(SignatureBuilder *builder, uint32 values);
extern void builder_shrink(SignatureBuilder *builder, uint32 size,
						   uint32 max_size);
extern void builder_append(SignatureBuilder *builder, uint64 hash);
extern void builder_append_integer(SignatureBuilder *builder, int64 value);
extern void builder_unite(SignatureBuilder *builder, const Signature *other);

/*
 * The signature of everything added so far.  It belongs to the builder, and
 * is valid until more is added.
 */
extern const Signature *builder_finish(SignatureBuilder *builder);

/* In a long stream nearly every hash is turned away here, without a call. */
static inline void
builder_add(SignatureBuilder *builder, uint64 hash)
{
	if (hash < builder->draft.theta &&
		(builder->seen == NULL ||
		 builder->seen[hash & builder->seen_mask] != hash))
		builder_append(builder, hash);
}

/* Adds the hash of the integer's canonical text. */
static inline void
builder_add_integer(SignatureBuilder *builder, int64 value)
{
	if (likely(builder->integer_count < builder->integer_capacity))
		builder->integers[builder->integer_count++] = value;
	else
		builder_append_integer(builder, value);
}

#endif /* LSHENSEMBLE_BUILDER_H */
