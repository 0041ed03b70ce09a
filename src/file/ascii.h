/*
 * ascii.h
 *		Classes of bytes, whatever the locale.
 */
#ifndef LSHENSEMBLE_FILE_ASCII_H
#define LSHENSEMBLE_FILE_ASCII_H

#include "port/pg_bswap.h"

#define EACH_BYTE UINT64CONST(0x0101010101010101)

/* Of eight bytes, the bits that ASCII leaves clear. */
#define ASCII_HIGH_BITS UINT64CONST(0x8080808080808080)

static inline bool
ascii_is_digit(char c)
{
	return c >= '0' && c <= '9';
}

static inline bool
ascii_is_letter(char c)
{
	return (c | 0x20) >= 'a' && (c | 0x20) <= 'z';
}

/* Between the order in memory, and that with the first byte lowest. */
static inline uint64
ascii_first_byte_low(uint64 word)
{
	return pg_bswap64(pg_hton64(word));
}

static inline uint64
ascii_word_at(const char *text)
{
	uint64 word;

	memcpy(&word, text, sizeof(word));
	return ascii_first_byte_low(word);
}

/* The high bit of each of eight ASCII bytes that lies in the range. */
static inline uint64
ascii_between(uint64 word, uint8 least, uint8 greatest)
{
	return (word + EACH_BYTE * (HIGHBIT - least)) &
		   ~(word + EACH_BYTE * (HIGHBIT - 1 - greatest)) & ASCII_HIGH_BITS;
}

static inline uint64
ascii_alphanumerics(uint64 word)
{
	return ascii_between(word | EACH_BYTE * ('a' - 'A'), 'a', 'z') |
		   ascii_between(word, '0', '9');
}

#endif /* LSHENSEMBLE_FILE_ASCII_H */
