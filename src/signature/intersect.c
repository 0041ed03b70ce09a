/*
 * intersect.c
 *		Searches and intersects the hashes of packed signatures.
 *
 * Lists of like length are merged, eight hashes against eight where the
 * processor has AVX2.  If one is far shorter, its hashes are looked up in
 * the other.  Hashes are random, so a branch on their order is mispredicted
 * half of the time: the loops here advance by arithmetic instead.
 */
#include "postgres.h"

#if defined(__x86_64__) && defined(__GNUC__)
#define HAVE_AVX2_PATH
#include <immintrin.h>
#endif

#include "signature/intersect.h"

/* The ratios of lengths past which looking up is faster than each merge. */
#define LOOKUP_RATIO_PORTABLE 4
#define LOOKUP_RATIO_AVX2 16

/* About as many loads as a processor keeps in flight. */
#define LOOKUP_BATCH 16

static inline PackedHashes
skip(PackedHashes hashes, size_t count)
{
	return (PackedHashes){hashes.bytes + count * PACKED_HASH_BYTES,
						  hashes.count - (uint32) count};
}

/*
 * Finds the last hash at or below each target, or else the first hash.  The
 * searches go in step, so that their loads overlap.  There must be a hash.
 */
static inline void
bisect(PackedHashes hashes, const uint64 *targets, size_t *places, int count)
{
	for (int k = 0; k < count; k++)
		places[k] = 0;
	for (size_t range = hashes.count; range > 1; range -= range / 2)
		for (int k = 0; k < count; k++)
		{
			size_t middle = places[k] + range / 2;

			places[k] =
				packed_hash(hashes, middle) <= targets[k] ? middle : places[k];
		}
}

uint32
packed_count_below(PackedHashes hashes, uint64 limit)
{
	size_t place;

	if (hashes.count == 0)
		return 0;
	bisect(hashes, &limit, &place, 1);
	return (uint32) place + (packed_hash(hashes, place) < limit);
}

static uint32
look_up(PackedHashes few, PackedHashes many)
{
	uint32 shared = 0;

	for (size_t i = 0; i < few.count; i += LOOKUP_BATCH)
	{
		int count = (int) Min(few.count - i, LOOKUP_BATCH);
		uint64 targets[LOOKUP_BATCH];
		size_t places[LOOKUP_BATCH];

		for (int k = 0; k < count; k++)
			targets[k] = packed_hash(few, i + k);
		bisect(many, targets, places, count);
		for (int k = 0; k < count; k++)
			shared += packed_hash(many, places[k]) == targets[k];
		many = skip(many, places[count - 1]);
	}
	return shared;
}

/* The bytes of `count` hashes if x <= y, else 0.  No compiler adds a branch.
 */
static inline size_t
advance_unless_above(uint64 x, uint64 y, size_t count)
{
	return ~(size_t) ((int64) (y - x) >> 63) & (count * PACKED_HASH_BYTES);
}

static uint32
merge(PackedHashes a, PackedHashes b)
{
	const uint8 *a_end = skip(a, a.count).bytes;
	const uint8 *b_end = skip(b, b.count).bytes;
	uint32 shared = 0;

	while (a.bytes < a_end && b.bytes < b_end)
	{
		uint64 x = packed_hash(a, 0);
		uint64 y = packed_hash(b, 0);

		shared += x == y;
		a.bytes += advance_unless_above(x, y, 1);
		b.bytes += advance_unless_above(y, x, 1);
	}
	return shared;
}

static inline uint32
count_shared(PackedHashes a, PackedHashes b, uint32 lookup_ratio,
			 uint32 (*merger)(PackedHashes, PackedHashes))
{
	if (a.count * lookup_ratio < b.count)
		return look_up(a, b);
	if (b.count * lookup_ratio < a.count)
		return look_up(b, a);
	return merger(a, b);
}

uint32
packed_count_shared_portable(PackedHashes a, PackedHashes b)
{
	return count_shared(a, b, LOOKUP_RATIO_PORTABLE, merge);
}

#ifdef HAVE_AVX2_PATH

#define AVX2 __attribute__((target("avx2")))

#define LANES 4
#define BLOCK (2 * LANES)
#define BLOCK_BYTES ((ptrdiff_t) BLOCK * PACKED_HASH_BYTES)

/*
 * Four hashes take 24 bytes.  With four more bytes on each side, each half of
 * a vector has two whole hashes, and a shuffle cannot cross the halves.
 */
#define LOAD_MARGIN 4

/* Shuffle controls that widen the hash at byte `at` of a half to 64 bits. */
#define WIDEN(at)                                                             \
	(at), (at) + 1, (at) + 2, (at) + 3, (at) + 4, (at) + 5, -1, -1

/* Hashes i to i + 3, in the lanes that `order` gives them. */
static inline AVX2 __m256i
load_four(PackedHashes hashes, size_t i, __m256i order)
{
	const uint8 *start = hashes.bytes + i * PACKED_HASH_BYTES - LOAD_MARGIN;

	return _mm256_shuffle_epi8(_mm256_loadu_si256((const void *) start),
							   order);
}

/* Minus one in each lane of `x` that equals that lane of any of `y`. */
static inline AVX2 __m256i
equals_any(__m256i x, const __m256i y[LANES])
{
	return _mm256_or_si256(_mm256_or_si256(_mm256_cmpeq_epi64(x, y[0]),
										   _mm256_cmpeq_epi64(x, y[1])),
						   _mm256_or_si256(_mm256_cmpeq_epi64(x, y[2]),
										   _mm256_cmpeq_epi64(x, y[3])));
}

/*
 * Compares a block of each list, all with all, and moves past the block that
 * ends lower.  A hash of `a` meets the same half of `b`'s vectors as they are
 * and with their pairs swapped, then changes halves to meet the rest.
 */
static AVX2 uint32
merge_avx2(PackedHashes a, PackedHashes b)
{
	const __m256i straight =
		_mm256_setr_epi8(WIDEN(4), WIDEN(10), WIDEN(0), WIDEN(6));
	const __m256i swapped =
		_mm256_setr_epi8(WIDEN(10), WIDEN(4), WIDEN(6), WIDEN(0));
	__m256i found = _mm256_setzero_si256();
	uint64 lanes[LANES];
	const uint8 *a_end = skip(a, a.count).bytes;
	const uint8 *b_end = skip(b, b.count).bytes;

	/* One more hash must follow each block, for the load's margin. */
	while (a_end - a.bytes > BLOCK_BYTES && b_end - b.bytes > BLOCK_BYTES)
	{
		uint64 a_last = packed_hash(a, BLOCK - 1);
		uint64 b_last = packed_hash(b, BLOCK - 1);
		const __m256i y[LANES] = {
			load_four(b, 0, straight), load_four(b, 0, swapped),
			load_four(b, LANES, straight), load_four(b, LANES, swapped)};
		__m256i low = load_four(a, 0, straight);
		__m256i high = load_four(a, LANES, straight);

		found = _mm256_sub_epi64(found, equals_any(low, y));
		found = _mm256_sub_epi64(found, equals_any(high, y));
		found = _mm256_sub_epi64(
			found, equals_any(_mm256_permute2x128_si256(low, low, 1), y));
		found = _mm256_sub_epi64(
			found, equals_any(_mm256_permute2x128_si256(high, high, 1), y));
		a.bytes += advance_unless_above(a_last, b_last, BLOCK);
		b.bytes += advance_unless_above(b_last, a_last, BLOCK);
	}
	a.count = (a_end - a.bytes) / PACKED_HASH_BYTES;
	b.count = (b_end - b.bytes) / PACKED_HASH_BYTES;
	_mm256_storeu_si256((void *) lanes, found);
	return (uint32) (lanes[0] + lanes[1] + lanes[2] + lanes[3]) +
		   packed_count_shared_portable(a, b);
}

#endif /* HAVE_AVX2_PATH */

uint32
packed_count_shared(PackedHashes a, PackedHashes b)
{
#ifdef HAVE_AVX2_PATH
	if (__builtin_cpu_supports("avx2"))
		return count_shared(a, b, LOOKUP_RATIO_AVX2, merge_avx2);
#endif
	return packed_count_shared_portable(a, b);
}
