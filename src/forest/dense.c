/*
 * dense.c
 *		The leaves of a temporary file, which nothing searches.
 */
#include "postgres.h"

#include "port/pg_bitutils.h"

#include "forest/dense.h"

#define FIRST_BIT (sizeof(uint32) * BITS_PER_BYTE)
#define END_BIT ((Size) PAYLOAD_SIZE * BITS_PER_BYTE)

/* What one unaligned word holds, wherever in a byte it starts. */
#define MOST_BITS 56

#define WIDTH_BITS 5

/* The hash, count, first row and width of a chunk, at their longest. */
#define MAX_HEADER_BITS (3 * HASH_BITS + 1 + 15 + 32 + WIDTH_BITS)

/* The code of a hash follows the mean of about this many gaps before it. */
#define SPACING_GAPS 16

static inline int
bits_needed(uint64 number)
{
	return pg_leftmost_one_pos64(number | 1) + 1;
}

Dense
dense_begin(uint8 *leaf, uint32 rows, int depth)
{
	return (Dense){.row_bits = bits_needed(Max(rows, 1) - 1),
				   .label_bits = (depth - 1) * BITS_PER_BYTE,
				   .leaf = leaf,
				   .bit = FIRST_BIT};
}

/* The low bits of a gap between hashes, which are written as they are. */
static inline int
plain_bits(const Dense *dense)
{
	return bits_needed(dense->spacing / SPACING_GAPS / 3 * 2) - 1;
}

static inline void
advance_hash(Dense *dense, uint64 gap)
{
	dense->hash += gap;
	dense->spacing += gap % HASH_LIMIT - dense->spacing / SPACING_GAPS;
}

static inline uint64
low_bits(uint64 number, int bits)
{
	return number & ((UINT64CONST(1) << bits) - 1);
}

static inline void
put_bits(Dense *dense, uint64 number, int bits)
{
	uint8 *at = dense->leaf + dense->bit / BITS_PER_BYTE;
	int taken = (int) (dense->bit % BITS_PER_BYTE);

	store_number(at, low_bits(*at, taken) | number << taken, 0);
	dense->bit += bits;
}

/*
 * As many zeros as the number has bits below its highest, a one, and those
 * bits.
 */
static inline void
put_gamma(Dense *dense, uint64 number)
{
	int bits = bits_needed(number) - 1;

	put_bits(dense, UINT64CONST(1) << bits, bits + 1);
	put_bits(dense, low_bits(number, bits), bits);
}

bool
dense_put(Dense *dense, const Entry *entries, uint32 count)
{
	Dense at = *dense; /* a copy, which the leaf's bytes cannot overlap */
	uint64 gap = entries[0].hash - at.hash;
	int plain = plain_bits(&at);

	if (at.bit + MAX_HEADER_BITS +
			(Size) count * (at.row_bits + at.label_bits) >
		END_BIT)
		return false;
	put_gamma(&at, (gap >> plain) + 1);
	put_bits(&at, low_bits(gap, plain), plain);
	put_gamma(&at, count);
	put_bits(&at, entries[0].row, at.row_bits);
	if (count > 1)
	{
		uint32 all_gaps = 0;
		int width;

		for (uint32 i = 1; i < count; i++)
			all_gaps |= entries[i].row - entries[i - 1].row;
		width = bits_needed(all_gaps);
		put_bits(&at, width - 1, WIDTH_BITS);
		for (uint32 i = 1; i < count; i++)
			put_bits(&at, entries[i].row - entries[i - 1].row, width);
	}
	for (uint32 i = 0; i < count && at.label_bits > 0; i++)
		put_bits(&at, entries[i].labels, at.label_bits);
	advance_hash(&at, gap);
	at.chunks++;
	*dense = at;
	return true;
}

Size
dense_end_leaf(Dense *dense)
{
	Size size = (dense->bit + BITS_PER_BYTE - 1) / BITS_PER_BYTE;

	memcpy(dense->leaf, &dense->chunks, sizeof(uint32));
	dense->bit = FIRST_BIT;
	dense->chunks = 0;
	return size;
}

void
dense_open_leaf(Dense *dense)
{
	memcpy(&dense->chunks, dense->leaf, sizeof(uint32));
	dense->bit = FIRST_BIT;
}

/* Past the leaf's end it reads the slack again and again. */
static inline uint64
peek_bits(const Dense *dense)
{
	uint64 word;

	memcpy(&word, dense->leaf + Min(dense->bit, END_BIT) / BITS_PER_BYTE,
		   sizeof(word));
	return little_endian64(word) >> dense->bit % BITS_PER_BYTE;
}

static inline uint64
get_bits(Dense *dense, int bits)
{
	uint64 number = low_bits(peek_bits(dense), bits);

	dense->bit += bits;
	return number;
}

static inline uint64
get_gamma(Dense *dense)
{
	int bits =
		pg_rightmost_one_pos64(peek_bits(dense) | UINT64CONST(1) << MOST_BITS);

	dense->bit += bits + 1;
	return UINT64CONST(1) << bits | get_bits(dense, bits);
}

uint32
dense_get(Dense *dense, Entry entries[CHUNK_ENTRIES])
{
	int plain = plain_bits(dense);
	uint64 gap = (get_gamma(dense) - 1) << plain;
	uint64 count;
	uint32 row;
	int width;

	advance_hash(dense, gap | get_bits(dense, plain));
	count = get_gamma(dense);
	if (count > CHUNK_ENTRIES)
		return 0;
	row = (uint32) get_bits(dense, dense->row_bits);
	width = count > 1 ? (int) get_bits(dense, WIDTH_BITS) + 1 : 0;
	entries[0] = (Entry){.hash = dense->hash, .row = row};
	for (uint32 i = 1; i < count; i++)
	{
		row += (uint32) get_bits(dense, width);
		entries[i] = (Entry){.hash = dense->hash, .row = row};
	}
	for (uint32 i = 0; i < count && dense->label_bits > 0; i++)
		entries[i].labels = get_bits(dense, dense->label_bits);
	dense->chunks--;
	return dense->bit <= END_BIT ? (uint32) count : 0;
}
