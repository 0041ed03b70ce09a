/*
 * fold.h
 *		Text without its case, accents, spaces and punctuation.
 */
#ifndef LSHENSEMBLE_PROFILE_FOLD_H
#define LSHENSEMBLE_PROFILE_FOLD_H

#include "lib/stringinfo.h"

/* Appends UTF-8.  Bytes that are not valid UTF-8 stay as they are. */
extern void profile_fold(StringInfo out, const char *utf8, int length);

#endif /* LSHENSEMBLE_PROFILE_FOLD_H */
