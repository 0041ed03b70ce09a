/*
 * ascii.h
 *		Classes of bytes, whatever the locale.
 */
#ifndef LSHENSEMBLE_FILE_ASCII_H
#define LSHENSEMBLE_FILE_ASCII_H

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

#endif /* LSHENSEMBLE_FILE_ASCII_H */
