/*
 * escape.h
 *		The escapes with which JSON and workbooks spell a UTF-16 code unit.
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

/* Makes "\n" of every line end from `start` on, as the decoder does. */
extern void escape_unify_line_ends(StringInfo text, int start);

#endif /* LSHENSEMBLE_FORMAT_ESCAPE_H */
