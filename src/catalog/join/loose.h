/*
 * loose.h
 *		The loose form of a key.
 */
#ifndef LSHENSEMBLE_CATALOG_JOIN_LOOSE_H
#define LSHENSEMBLE_CATALOG_JOIN_LOOSE_H

#include "lib/stringinfo.h"

#include "catalog/source/scan.h"

/*
 * Appends the key without its case, accents, spaces, punctuation between words
 * and leading zeros.  Returns a hash of where spaces stood between digits, or
 * 0 if none did.
 */
extern uint32 loose_append(StringInfo out, KeyText key);

/*
 * The same, but with a space between words, and around each sign but in 1.5.
 */
extern void loose_append_words(StringInfo out, KeyText key);

/* "M1 1AA" may be typed as "M11AA", but "1 23" is not "12 3". */
static inline bool
loose_gaps_agree(uint32 a, uint32 b)
{
	return a == b || a == 0 || b == 0;
}

#endif /* LSHENSEMBLE_CATALOG_JOIN_LOOSE_H */
