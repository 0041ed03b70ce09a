/*
 * scalar.h
 *		The canonical text of each type that is not a row.
 */
#ifndef LSHENSEMBLE_SCALAR_H
#define LSHENSEMBLE_SCALAR_H

#include "fmgr.h"
#include "lib/stringinfo.h"

/* Appends UTF-8.  May leave garbage in the current memory context. */
typedef void (*ScalarWriter)(StringInfo out, Datum value);

/* Either a writer of ours, or the output function of the type. */
typedef struct ScalarRule
{
	ScalarWriter write;
	PGFunction output;
} ScalarRule;

/* Returns false if the type, which is no domain, has no canonical text. */
extern bool scalar_rule(Oid type, ScalarRule *rule);

extern void scalar_append(const ScalarRule *rule, StringInfo out, Datum value);

/* Converts to the database's encoding. */
extern text *scalar_from_utf8(const StringInfoData *utf8);

#endif /* LSHENSEMBLE_SCALAR_H */
