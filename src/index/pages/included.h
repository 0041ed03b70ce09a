/*
 * included.h
 *		The stored form of a row's INCLUDE columns.
 *
 * A bit for each column that is NULL comes first, and then the other values,
 * with no padding.  One of varying length has its header, and may be
 * compressed.  A type's functions trust what is inside a value, so if any is
 * passed by reference, a CRC-32C of all this follows.
 */
#ifndef LSHENSEMBLE_INCLUDED_H
#define LSHENSEMBLE_INCLUDED_H

#include "utils/rel.h"

#include "forest/layout.h"

/* The arrays here have a place for each included column, and none for the key.
 */

static inline int
included_count(Relation index)
{
	return IndexRelationGetNumberOfAttributes(index) - 1;
}

/* Allocates the bytes, if there are any.  Raises an error if they are too
 * many. */
extern RowValues included_pack(Relation index, const Datum *datums,
							   const bool *nulls);

/* Raises an error about the block unless the values are safe to unpack. */
extern void included_check(Relation index, BlockNumber block,
						   RowValues values);

/* The datums point into the values, or into the current memory context. */
extern void included_unpack(Relation index, RowValues values, Datum *datums,
							bool *nulls);

/* The same for equal datums, however they were compressed.  It allocates as
 * included_unpack does. */
extern uint64 included_digest(Relation index, RowValues values);

#endif /* LSHENSEMBLE_INCLUDED_H */
