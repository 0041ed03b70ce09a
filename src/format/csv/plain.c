/*
 * plain.c
 *		Splits a plain line of CSV where it lies.
 *
 * Only the bytes that may mean something are looked at.
 */
#include "postgres.h"

#include "file/block.h"
#include "format/csv/plain.h"

int
csv_split_plain_line(char *line, const char *end, const CsvDialect *dialect,
					 CellRow *row, int capacity)
{
	const signed char delimiter = (signed char) dialect->delimiter;
	const signed char quote = (signed char) dialect->quote;
	const signed char escape = (signed char) dialect->escape;
	Cell *cell = row->written;
	const Cell *last = cell + capacity - BLOCK_BYTES - 1;
	char *start = line;
	bool quoted = false;

	/* The byte after a block is looked at too. */
	for (char *next = line; end - next > BLOCK_BYTES && cell < last;
		 next += BLOCK_BYTES)
	{
		ByteBlock block = block_at(next);
		uint32 delimiters = block_bits(block == delimiter);
		uint32 others = block_bits((block == quote) | (block == escape) |
								   (block == '\n') | (block == '\r'));

		/* A quote may have closed on the last byte of the block before. */
		if (start > next)
			delimiters &= ~1U;
		for (;; others &= others - 1)
		{
			uint32 before = ~others & (others - 1);
			char *at;

			for (uint32 bits = quoted ? 0 : delimiters & before; bits != 0;
				 bits &= bits - 1)
			{
				at = next + pg_rightmost_one_pos32(bits);
				*cell++ = cell_of(start, (int) (at - start));
				start = at + 1;
			}
			if (others == 0)
				break;
			delimiters &= ~before;
			at = next + pg_rightmost_one_pos32(others);
			if (*at == quote && !quoted && at == start)
			{
				quoted = true;
				continue;
			}

			if (quoted && *at == quote)
			{
				*cell++ = cell_of(start + 1, (int) (at - start) - 1);
				quoted = false;
				start = ++at + 1;
				delimiters &= ~((before + 1) << 1);
				if (*at == delimiter)
					continue;
			}
			else if (quoted)
				return 0;
			else if (at > line)
				*cell++ = cell_of(start, (int) (at - start));
			if ((*at != '\n' && *at != '\r') || at + 1 == end)
				return 0;
			row->count = (int) (cell - row->written);
			return (int) (at - line) + 1 + (at[0] == '\r' && at[1] == '\n');
		}
	}
	return 0;
}
