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

#include "signature/builder.h"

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
 * Adds the value's hash, unless it is to be skipped: a row with a null field.
 * Both may leave garbage in the current memory context.
 */
extern void canonical_add(Canonical *canonical, SignatureBuilder *builder,
						  Datum value);
extern bool canonical_skips(Canonical *canonical, Datum value);

#endif /* LSHENSEMBLE_CANONICAL_H */
