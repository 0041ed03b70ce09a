/*
 * plain.c
 *		Splits a plain line of CSV where it lies.
 *
 * Sixteen bytes are compared at once, and only those that may mean something
 * are looked at.
 */
#include "postgres.h"

#ifdef __SSE2__
#include <emmintrin.h>
#endif

#include "format/csv/plain.h"

#define BLOCK_BYTES 16

typedef char ByteBlock __attribute__((vector_size(BLOCK_BYTES)));

/* A bit for each byte that is set, the first byte's lowest. */
static inline uint32
bits_of(ByteBlock block)
{
#ifdef __SSE2__
	return _mm_movemask_epi8((__m128i) block);
#else
	/* The product gathers the high bit of each byte in its top byte. */
	const uint64 gather = UINT64CONST(0x0002040810204081);
	uint64 low = ascii_word_at((char *) &block) & ASCII_HIGH_BITS;
	uint64 high =
		ascii_word_at((char *) &block + sizeof(uint64)) & ASCII_HIGH_BITS;

	return (uint32) (low * gather >> 56 | high * gather >> 56 << 8);
#endif
}

int
csv_split_plain_line(char *line, const char *end, const CsvDialect *dialect,
					 CellRow *row, int capacity)
{
	const char delimiter = dialect->delimiter;
	const char quote = dialect->quote;
	const char escape = dialect->escape;
	Cell *cells = row->written;
	char *start = line;
	int count = 0;
	int quotes = 0; /* in this cell so far */

	/* The byte after a block is looked at too. */
	for (char *next = line; end - next > BLOCK_BYTES; next += BLOCK_BYTES)
	{
		ByteBlock block;
		uint32 bits;

		memcpy(&block, next, BLOCK_BYTES);
		bits = bits_of((ByteBlock) ((block == delimiter) | (block == quote) |
									(block == escape) | (block == '\n') |
									(block == '\r')));
		for (; bits != 0; bits &= bits - 1)
		{
			char *at = next + pg_rightmost_one_pos32(bits);
			bool ends_line = *at == '\n' || *at == '\r';
			int quoted = quotes >> 1;

			if (*at != delimiter && !ends_line)
			{
				if (*at != quote || (quotes != 1 && at != start))
					return 0;
				quotes++;
				continue;
			}
			if (quotes == 1 && !ends_line)
				continue;
			if ((quotes > 0 && (quotes == 1 || at[-1] != quote)) ||
				count == capacity)
				return 0;
			cells[count++] =
				cell_of(start + quoted, (int) (at - start) - quotes);
			start = at + 1;
			quotes = 0;
			if (ends_line)
			{
				/* An empty line has no cell. */
				row->count = at > line ? count : 0;
				return (int) (start - line) + (*at == '\r' && *start == '\n');
			}
		}
	}
	return 0;
}
