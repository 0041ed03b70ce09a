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

#include "lib/stringinfo.h"
#include "utils/rel.h"

#include "forest/layout.h"

/*
 * The arrays here have a place for each included column, and none for the key.
 */

static inline int
included_count(Relation index)
{
	return IndexRelationGetNumberOfAttributes(index) - 1;
}

/*
 * Allocates the bytes, if there are any.  Raises an error if they are too
 * many.
 */
extern RowValues included_pack(Relation index, const Datum *datums,
							   const bool *nulls);

/* Raises an error about the block unless the values are safe to unpack. */
extern void included_check(Relation index, BlockNumber block,
						   RowValues values);

/*
 * Values of this size are safe to unpack with no check.  It is that of a row
 * with no NULL if all columns are passed by value, and else above any.
 */
extern uint32 included_safe_size(Relation index);

/*
 * Adds the values to a buffer, which may start out zeroed, and returns their
 * place.  They lie in a payload or in such a buffer, and so have its slack.
 */
static inline uint32
included_append(StringInfo buffer, RowValues values)
{
	uint32 place = buffer->len;

	if (unlikely(place + values.size + PAYLOAD_SLACK >=
				 (uint32) buffer->maxlen))
	{
		if (buffer->data == NULL)
			initStringInfo(buffer);
		enlargeStringInfo(buffer, (int) values.size + PAYLOAD_SLACK);
	}
	if (values.size <= PAYLOAD_SLACK)
		memcpy(buffer->data + place, values.bytes, PAYLOAD_SLACK);
	else
		memcpy(buffer->data + place, values.bytes, values.size);
	buffer->len += (int) values.size;
	return place;
}

/* The datums point into the values, or into the current memory context. */
extern void included_unpack(Relation index, const uint8 *values, Datum *datums,
							bool *nulls);

/*
 * The same for equal datums, however they were compressed.  It allocates as
 * included_unpack does.
 */
extern uint64 included_digest(Relation index, RowValues values);

#endif /* LSHENSEMBLE_INCLUDED_H */
