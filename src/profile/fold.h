/*
 * fold.h
 *		Text without its case, accents, spaces and punctuation.
 */
#ifndef LSHENSEMBLE_PROFILE_FOLD_H
#define LSHENSEMBLE_PROFILE_FOLD_H

#include "lib/stringinfo.h"

#include "file/block.h"

/* Appends UTF-8.  Bytes that are not valid UTF-8 stay as they are. */
extern void profile_fold(StringInfo out, const char *utf8, int length);

static inline ByteBlock
fold_changes(ByteBlock block)
{
	return ~(((block >= 'a') & (block <= 'z')) |
			 ((block >= '0') & (block <= '9')));
}

/* A short cut for a text that is not empty.  False says nothing. */
static inline bool
profile_is_folded(const char *utf8, int length)
{
	return (uint8) (utf8[0] - 'A') > 'Z' - 'A' &&
		   !block_any(utf8, Min(length, BLOCK_BYTES), fold_changes) &&
		   !block_any(utf8, length, fold_changes);
}

#endif /* LSHENSEMBLE_PROFILE_FOLD_H */
