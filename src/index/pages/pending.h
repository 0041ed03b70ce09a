/*
 * pending.h
 *		Reads a pending list.
 */
#ifndef LSHENSEMBLE_PENDING_H
#define LSHENSEMBLE_PENDING_H

#include "index/pages/reader.h"
#include "signature/format.h"

typedef struct PendingCursor
{
	Reader *reader;
	Owner owner;

	/* A copy of the page last read. */
	uint32 pages_read;
	BlockNumber next;
	Size offset;
	Payload page;

	/* The row last read. */
	Row row;
	RowValues values; /* unchecked, and in `page` */
	PackedHashes packed;

	Fragment *joined; /* the fragments of a long row, as one */
	uint64 *unpacked;
} PendingCursor;

/* No page stays locked between calls. */
extern void pending_begin(PendingCursor *cursor, Reader *reader,
						  const Owner *owner);
extern bool pending_next_page(PendingCursor *cursor);
extern bool pending_next_row(PendingCursor *cursor);
extern void pending_end(PendingCursor *cursor);

/* The row's hashes, checked, and valid until the next call. */
extern const uint64 *pending_hashes(PendingCursor *cursor);

static inline Size
fragment_size(uint32 hashes)
{
	return sizeof(Fragment) + INTALIGN((Size) hashes * PACKED_HASH_BYTES);
}

/* What follows each fragment of a row with that much of values. */
static inline Size
fragment_values_size(uint32 size)
{
	return size > 0 ? sizeof(uint32) + INTALIGN((Size) size) : 0;
}

#endif /* LSHENSEMBLE_PENDING_H */
