/*
 * signature.c
 *		Fuzzes the text and binary input of a signature.
 *
 * Whatever input passes the checks must be something that the builder could
 * have made, and must be safe to compare.
 */
#include "postgres.h"

#include "shim/fuzz.h"
#include "signature/builder.h"
#include "signature/intersect.h"

static void
require(bool holds)
{
	if (!holds)
		abort();
}

/* Exactly as long as the signature, so that reading past it is caught. */
static uint8 *
pack(const Signature *signature)
{
	uint8 *bytes = palloc(packed_length(signature->count));

	packed_write(signature, bytes);
	return bytes;
}

static void
compare_with_subset(PackedHashes hashes, uint32 step)
{
	SignatureBuilder *builder =
		builder_create(SIGNATURE_MAX_HASHES, SIGNATURE_MAX_HASHES);
	const Signature *finished;
	PackedHashes subset;

	for (uint32 i = 0; i < hashes.count; i += step)
		builder_add(builder, packed_hash(hashes, i));
	finished = builder_finish(builder);
	subset = packed_hashes(pack(finished), finished->count);
	require(packed_count_shared(hashes, subset) == subset.count);
	require(packed_count_shared_portable(subset, hashes) == subset.count);
}

static void
read_binary(const uint8 *bytes, size_t length)
{
	PackedFault fault = packed_check(bytes, length);
	SignatureBuilder *builder;
	Signature signature;
	PackedHashes hashes;

	if (fault != PACKED_OK)
	{
		require(packed_fault_detail(fault) != NULL);
		return;
	}
	packed_read_header(bytes, length, &signature);
	hashes = packed_hashes(bytes, signature.count);
	require(signature_cardinality(signature.count, signature.theta) >=
			signature.count);

	builder = builder_create(signature.size, signature.max_size);
	if (signature.theta < HASH_LIMIT)
		builder_add(builder, signature.theta);
	for (uint32 i = hashes.count; i-- > 0;)
	{
		require(packed_count_below(hashes, packed_hash(hashes, i)) == i);
		builder_add(builder, packed_hash(hashes, i));
	}
	require(builder_finish(builder)->count == signature.count);
	require(memcmp(pack(builder_finish(builder)), bytes, length) == 0);

	for (uint32 step = 1; step < hashes.count; step *= 4)
		compare_with_subset(hashes, step);
}

/* Chance seldom makes a long ascending list, so read the input as its gaps. */
static void
read_gaps(const uint8 *data, size_t size)
{
	SignatureBuilder *builder =
		builder_create(SIGNATURE_MIN_SIZE + data[0], SIGNATURE_MAX_HASHES);
	const Signature *signature;
	uint8 *bytes;
	uint64 hash = 0;

	for (size_t i = 1; i < size; i++)
	{
		hash += (UINT64CONST(1) << data[i] % HASH_BITS) - 1;
		builder_add(builder, hash % HASH_LIMIT);
	}
	signature = builder_finish(builder);
	bytes = pack(signature);
	require(packed_check(bytes, packed_length(signature->count)) == PACKED_OK);
	read_binary(bytes, packed_length(signature->count));
}

void
fuzz_one(const uint8 *data, size_t size)
{
	uint8 *decoded = palloc(size / 2);
	size_t length;

	read_binary(data, size);
	if (packed_from_text((const char *) data, size, decoded, &length) ==
		PACKED_OK)
		read_binary(decoded, length);
	if (size > 0)
		read_gaps(data, size);
}
