/*
 * unicode.h
 *		Case and spelling by Unicode's rules, whatever the locale.
 *
 * Both functions take UTF-8, append UTF-8, and raise an error on invalid
 * input.  They leave nothing else allocated.
 */
#ifndef LSHENSEMBLE_UNICODE_H
#define LSHENSEMBLE_UNICODE_H

#include "lib/stringinfo.h"

/* Maps each character to its simple lower case. */
extern void canonical_lower(StringInfo out, const char *utf8, int length);

/*
 * Applies NFKC_Casefold, trims, and makes each run of white space one space.
 * Appends nothing for a blank text.
 */
extern void canonical_normalize(StringInfo out, const char *utf8, int length);

#endif /* LSHENSEMBLE_UNICODE_H */
