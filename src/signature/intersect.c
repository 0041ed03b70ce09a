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
#define LOOKUP_RATIO_AVX2 12

/* About as many loads as a processor keeps in flight. */
#define LOOKUP_BATCH 16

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
		many = packed_skip(many, places[count - 1]);
	}
	return shared;
}

static uint32
merge(PackedHashes a, PackedHashes b)
{
	uint32 shared = 0;

	for (size_t i = 0, j = 0; i < a.count && j < b.count;)
	{
		uint64 x = packed_hash(a, i);
		uint64 y = packed_hash(b, j);

		shared += x == y;
		i += x <= y;
		j += y <= x;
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

#define AVX2 __attribute__((target("avx2,popcnt")))

#define LANES 4
#define BLOCK (2 * LANES)

/* Below this length, cutting the lists in two costs more than it saves. */
#define SPLIT_HASHES 384

/* Selects every second 32-bit lane. */
#define ODD_LANES 0xAA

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

static inline AVX2 __m256i
swap_halves(__m256i x)
{
	return _mm256_permute2x128_si256(x, x, 1);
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

/* How many hashes of a block are at most `limit`. */
static inline AVX2 uint32
count_up_to(__m256i low, __m256i high, uint64 limit)
{
	__m256i limits = _mm256_set1_epi64x((int64) limit);
	__m256i above =
		_mm256_blend_epi32(_mm256_cmpgt_epi64(low, limits),
						   _mm256_cmpgt_epi64(high, limits), ODD_LANES);

	return __builtin_popcount(_mm256_movemask_ps(_mm256_castsi256_ps(above)) ^
							  0xFF);
}

/* One more hash must follow each block, for the load's margin. */
static inline bool
have_blocks(PackedHashes a, PackedHashes b)
{
	return a.count > BLOCK && b.count > BLOCK;
}

/*
 * Compares the first block of each list, all with all, adds the matches to
 * `found`, and moves both lists past the lower of the blocks' ends.  A hash of
 * `a` meets its own half of `b`'s vectors, as they are and with their pairs
 * swapped, and then changes halves to meet the rest.
 */
static pg_attribute_always_inline AVX2 __m256i
merge_blocks(PackedHashes *a, PackedHashes *b, __m256i found)
{
	const __m256i straight =
		_mm256_setr_epi8(WIDEN(4), WIDEN(10), WIDEN(0), WIDEN(6));
	const __m256i swapped =
		_mm256_setr_epi8(WIDEN(10), WIDEN(4), WIDEN(6), WIDEN(0));
	const __m256i y[LANES] = {
		load_four(*b, 0, straight), load_four(*b, LANES, straight),
		load_four(*b, 0, swapped), load_four(*b, LANES, swapped)};
	__m256i low = load_four(*a, 0, straight);
	__m256i high = load_four(*a, LANES, straight);
	uint32 a_done = count_up_to(low, high, packed_hash(*b, BLOCK - 1));
	uint32 b_done = count_up_to(y[0], y[1], packed_hash(*a, BLOCK - 1));

	*a = packed_skip(*a, a_done);
	*b = packed_skip(*b, b_done);
	found = _mm256_sub_epi64(found, equals_any(low, y));
	found = _mm256_sub_epi64(found, equals_any(high, y));
	found = _mm256_sub_epi64(found, equals_any(swap_halves(low), y));
	return _mm256_sub_epi64(found, equals_any(swap_halves(high), y));
}

/*
 * Each step waits for the last to say where it starts.  Long lists are
 * therefore cut in two at one hash, and the parts merged side by side.
 */
static AVX2 uint32
merge_avx2(PackedHashes a, PackedHashes b)
{
	__m256i found = _mm256_setzero_si256();
	uint64 lanes[LANES];
	uint32 shared = 0;

	if (a.count >= SPLIT_HASHES)
	{
		PackedHashes a_front = {a.bytes, a.count / 2};
		PackedHashes b_front = {
			b.bytes, packed_count_below(b, packed_hash(a, a_front.count))};

		a = packed_skip(a, a_front.count);
		b = packed_skip(b, b_front.count);
		while (have_blocks(a_front, b_front) && have_blocks(a, b))
			found =
				merge_blocks(&a, &b, merge_blocks(&a_front, &b_front, found));
		shared = merge_avx2(a_front, b_front);
	}
	while (have_blocks(a, b))
		found = merge_blocks(&a, &b, found);
	_mm256_storeu_si256((void *) lanes, found);
	return shared + (uint32) (lanes[0] + lanes[1] + lanes[2] + lanes[3]) +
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
