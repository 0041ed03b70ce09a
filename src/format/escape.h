/*
 * escape.h
 *		How formats spell what is no plain text: code units, and bytes.
 */
#ifndef LSHENSEMBLE_FORMAT_ESCAPE_H
#define LSHENSEMBLE_FORMAT_ESCAPE_H

#include "lib/stringinfo.h"

/* What stands before and after the four hexadecimal digits. */
typedef struct UnitEscape
{
	const char *prefix;
	const char *suffix;
} UnitEscape;

/*
 * If the text starts with such an escape, or a surrogate pair of them, appends
 * the character and returns the bytes taken; else returns 0.  A zero is
 * dropped, and half a pair becomes U+FFFD.
 */
extern int escape_append_unit(StringInfo out, const char *text,
							  const UnitEscape *escape);

/* Appends bytes that are no text, as PostgreSQL writes a bytea. */
extern void escape_append_hex(StringInfo out, const char *bytes, int length);

#endif /* LSHENSEMBLE_FORMAT_ESCAPE_H */
