/*
 * hash.c
 *		The hashes of integers' canonical texts.
 *
 * With pg_lltoa, spelling a key would take longer than the rest of its way
 * into a signature.  Here a table gives four digits at a time, and a whole
 * batch is spelled before any is hashed: a word that is loaded just after it
 * was stored in pieces must wait for them to reach the cache.
 */
#include "postgres.h"

#include "signature/hash.h"

#define GROUP_DIGITS 4
#define GROUP_LIMIT 10000

/* Five groups, and a sign before them. */
#define TEXT_BYTES 24

/* "0000" to "9999", one after another. */
#define ONES(p) p "0" p "1" p "2" p "3" p "4" p "5" p "6" p "7" p "8" p "9"
/* clang-format off */
#define TENS(p) \
	ONES(p "0") ONES(p "1") ONES(p "2") ONES(p "3") ONES(p "4") \
	ONES(p "5") ONES(p "6") ONES(p "7") ONES(p "8") ONES(p "9")
#define HUNDREDS(p) \
	TENS(p "0") TENS(p "1") TENS(p "2") TENS(p "3") TENS(p "4") \
	TENS(p "5") TENS(p "6") TENS(p "7") TENS(p "8") TENS(p "9")
static const char groups[] =
	HUNDREDS("0") HUNDREDS("1") HUNDREDS("2") HUNDREDS("3") HUNDREDS("4")
	HUNDREDS("5") HUNDREDS("6") HUNDREDS("7") HUNDREDS("8") HUNDREDS("9");
/* clang-format on */

static inline char *
prepend_group(char *start, uint64 group)
{
	return memcpy(start - GROUP_DIGITS, groups + group * GROUP_DIGITS,
				  GROUP_DIGITS);
}

/* Writes the text so that it stops at `end`, and returns its length. */
static inline size_t
spell(int64 value, char *end)
{
	uint64 number = value < 0 ? -(uint64) value : (uint64) value;
	char *start = end;

	for (; number >= GROUP_LIMIT; number /= GROUP_LIMIT)
		start = prepend_group(start, number % GROUP_LIMIT);
	start = prepend_group(start, number);
	start += (number < 10) + (number < 100) + (number < 1000);
	start[-1] = '-';
	return end - start + (value < 0);
}

__attribute__((flatten)) void
signature_hash_integers(const int64 *values, uint32 count, uint64 *hashes)
{
	char texts[INTEGER_BATCH][TEXT_BYTES];
	size_t lengths[INTEGER_BATCH];

	Assert(count <= INTEGER_BATCH);
	for (uint32 i = 0; i < count; i++)
		lengths[i] = spell(values[i], texts[i] + TEXT_BYTES);
	for (uint32 i = 0; i < count; i++)
	{
		/* The Min only tells the compiler to leave out XXH3's longer cases. */
		size_t length = Min(lengths[i], TEXT_BYTES);

		hashes[i] = signature_hash(texts[i] + TEXT_BYTES - length, length);
	}
}
