/*
 * builder.c
 *		Builds a signature from a stream of hashes, or of other signatures.
 *
 * Hashes are appended to a buffer.  When it fills, it is sorted and cut by
 * the rule, which lowers theta.  A hash's rank only grows as more arrive, so
 * one that the rule rejects now would be rejected at the end too: the result
 * does not depend on when the cuts are made.
 */
#include "postgres.h"

#include "port/pg_bitutils.h"

#include "signature/builder.h"
#include "signature/hash.h"
#include "signature/sort.h"

/* Small, because a GROUP BY may hold a builder for each of a million keys. */
#define INITIAL_CAPACITY 8

/* Past this, an early cut saves more sorting than it costs. */
#define MAX_EXPECTED 4096

/* Few hashes share a slot at this ratio, and the most slots fit in cache. */
#define SEEN_SLOTS_PER_HASH 16
#define MAX_SEEN_SLOTS 8192

SignatureBuilder *
builder_create(uint32 size, uint32 max_size)
{
	SignatureBuilder *builder = palloc0(sizeof(SignatureBuilder));

	Assert(signature_sizes_valid(size, max_size));
	builder->draft.size = size;
	builder->draft.max_size = max_size;
	builder->draft.theta = HASH_LIMIT;
	builder->draft.hashes = palloc(INITIAL_CAPACITY * sizeof(uint64));
	builder->capacity = INITIAL_CAPACITY;
	builder->context = CurrentMemoryContext;
	return builder;
}

static void
reserve(SignatureBuilder *builder, uint32 capacity)
{
	if (capacity <= builder->capacity)
		return;
	builder->draft.hashes =
		repalloc(builder->draft.hashes, capacity * sizeof(uint64));
	builder->capacity = capacity;
}

/* A hint that about this many values will follow. */
void
builder_expect(SignatureBuilder *builder, uint32 values)
{
	reserve(builder, Min(values, MAX_EXPECTED));
}

/* Lowers each parameter to the one given, if that is smaller. */
void
builder_shrink(SignatureBuilder *builder, uint32 size, uint32 max_size)
{
	builder->draft.size = Min(builder->draft.size, size);
	builder->draft.max_size = Min(builder->draft.max_size, max_size);
}

static void
apply_rule(Signature *draft)
{
	draft->count = sort_hashes(draft->hashes, draft->count, draft->theta);
	while (draft->count > draft->size &&
		   !signature_keeps(draft->size, draft->max_size, draft->count,
							draft->hashes[draft->count - 1]))
		draft->theta = draft->hashes[--draft->count];
}

/* Starts to filter repeats, or makes the filter fit the hashes kept. */
static void
grow_seen(SignatureBuilder *builder)
{
	uint32 wanted = Max(builder->draft.count, 1) * SEEN_SLOTS_PER_HASH;

	/* A small max_size says that memory is short. */
	uint32 most = Min(MAX_SEEN_SLOTS, builder->draft.max_size);
	uint32 slots = pg_nextpower2_32(Min(wanted, most));
	uint64 *seen;

	if (slots <= builder->seen_mask + 1)
		return;
	seen = MemoryContextAlloc(builder->context, slots * sizeof(uint64));
	memset(seen, 0xFF, slots * sizeof(uint64)); /* no hash is this large */
	if (builder->seen != NULL)
		pfree(builder->seen);
	builder->seen = seen;
	builder->seen_mask = slots - 1;
}

/* Leaves the buffer at most half full, so that cuts cost O(1) per hash. */
static pg_noinline void
make_room(SignatureBuilder *builder)
{
	Signature *draft = &builder->draft;
	uint64 theta = draft->theta;

	apply_rule(draft);

	/* If the rule rejected nothing, whatever went was a repeat. */
	if (draft->theta == theta && draft->count <= builder->capacity / 4 * 3)
		grow_seen(builder);
	reserve(builder, 2 * draft->count);
}

/* The slow path of builder_add. */
void
builder_append(SignatureBuilder *builder, uint64 hash)
{
	if (builder->draft.count == builder->capacity)
		make_room(builder);
	builder->draft.hashes[builder->draft.count++] = hash;
	if (builder->seen != NULL)
		builder->seen[hash & builder->seen_mask] = hash;
}

static void
add_integers(SignatureBuilder *builder, const int64 *values, uint32 count)
{
	uint64 hashes[INTEGER_BATCH];

	signature_hash_integers(values, count, hashes);
	for (uint32 i = 0; i < count; i++)
		builder_add(builder, hashes[i]);
}

static void
flush_integers(SignatureBuilder *builder)
{
	add_integers(builder, builder->integers, builder->integer_count);
	builder->integer_count = 0;
}

/* The slow path of builder_add_integer: the batch is full, or absent. */
void
builder_append_integer(SignatureBuilder *builder, int64 value)
{
	if (builder->integers == NULL)
	{
		if (++builder->single_integers < INTEGER_BATCH)
		{
			add_integers(builder, &value, 1);
			return;
		}
		builder->integers = MemoryContextAlloc(builder->context,
											   INTEGER_BATCH * sizeof(int64));
		builder->integer_capacity = INTEGER_BATCH;
	}
	flush_integers(builder);
	builder->integers[builder->integer_count++] = value;
}

/* Adds the set that `other` stands for, and takes the smaller parameters. */
void
builder_unite(SignatureBuilder *builder, const Signature *other)
{
	builder_shrink(builder, other->size, other->max_size);
	builder->draft.theta = Min(builder->draft.theta, other->theta);
	reserve(builder, 2 * other->count);
	for (uint32 i = 0; i < other->count; i++)
		builder_add(builder, other->hashes[i]);
}

const Signature *
builder_finish(SignatureBuilder *builder)
{
	if (builder->integer_count > 0)
		flush_integers(builder);
	apply_rule(&builder->draft);
	return &builder->draft;
}
