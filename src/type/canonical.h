/*
 * canonical.h
 *		The canonical text of a SQL value, and its hash.
 *
 * Values that a person would join have the same text, whatever their types,
 * the settings and the database's encoding.
 */
#ifndef LSHENSEMBLE_CANONICAL_H
#define LSHENSEMBLE_CANONICAL_H

#include "fmgr.h"

/* Knows how to write the values of one type. */
typedef struct Canonical Canonical;

/*
 * Raises an error if the type has no canonical text.  The result lives in
 * `context`.
 */
extern Canonical *canonical_create(Oid type, MemoryContext context);

/* The same, but kept in fn_extra, for the type of a call's argument. */
extern Canonical *canonical_for_argument(FmgrInfo *call_site, int argument);

/*
 * Returns HASH_LIMIT, which no signature keeps, for a row with a null field.
 * May leave garbage in the current memory context.
 */
extern uint64 canonical_hash(Canonical *canonical, Datum value);

#endif /* LSHENSEMBLE_CANONICAL_H */
