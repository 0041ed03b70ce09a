/*
 * loose.h
 *		The loose form of a key.
 */
#ifndef LSHENSEMBLE_CATALOG_JOIN_LOOSE_H
#define LSHENSEMBLE_CATALOG_JOIN_LOOSE_H

#include "lib/stringinfo.h"

#include "catalog/source/scan.h"

/* What the loose form drops, and yet may tell two keys apart. */
typedef struct LooseMarks
{
	uint32 gaps;   /* a hash of where spaces stood between digits, or 0 */
	bool is_solid; /* it was typed in one piece */
	int zeros;
} LooseMarks;

/*
 * Appends the key without its case, accents, spaces, punctuation between words
 * and leading zeros.
 */
extern LooseMarks loose_append(StringInfo out, KeyText key);

/*
 * The same, but with a space between words, and around each sign but in 1.5.
 */
extern void loose_append_words(StringInfo out, KeyText key);

/*
 * "M1 1AA" may be typed as "M11AA", but "Flat 1 23" is not "Flat 123".  And a
 * code loses all its zeros or none, so 011 is not 0011.
 */
static inline bool
loose_marks_agree(LooseMarks a, LooseMarks b)
{
	return (a.gaps == b.gaps || a.is_solid || b.is_solid) &&
		   (a.zeros == b.zeros || a.zeros == 0 || b.zeros == 0);
}

#endif /* LSHENSEMBLE_CATALOG_JOIN_LOOSE_H */
