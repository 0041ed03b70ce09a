/*
 * pending.c
 *		Reads a pending list.
 */
#include "postgres.h"

#include "forest/directory.h"
#include "index/pages/included.h"
#include "index/pages/pending.h"

void
pending_begin(PendingCursor *cursor, Reader *reader, const Owner *owner)
{
	reader_unlock(reader);
	reader->owner = owner->id;
	reader->block = META_BLOCK;
	if (owner->pages == 0)
		reader_damaged(reader, "A pending list has no pages.");

	cursor->reader = reader;
	cursor->owner = *owner;
	cursor->pages_read = 0;
	cursor->next = owner->head;
	cursor->offset = cursor->page.size = 0;
	cursor->values = (RowValues){0};
	cursor->joined = NULL;
	cursor->unpacked = NULL;
}

/* Stops where the list ended when `owner` was read, though it may grow. */
bool
pending_next_page(PendingCursor *cursor)
{
	Reader *reader = cursor->reader;
	const PendingHeader *header = (const PendingHeader *) cursor->page.bytes;

	if (cursor->pages_read == cursor->owner.pages ||
		!reader_copy(reader, cursor->next, PAGE_PENDING, 0, &cursor->page))
		return false;
	if (cursor->page.size < sizeof(PendingHeader) ||
		header->position != cursor->pages_read++ ||
		(reader->block == cursor->owner.tail) !=
			(cursor->pages_read == cursor->owner.pages))
		reader_damaged(reader, "The pending list's pages are out of order.");
	cursor->next = header->next;
	cursor->offset = sizeof(PendingHeader);
	return true;
}

static void
read_values(PendingCursor *cursor)
{
	const uint8 *at = cursor->page.bytes + cursor->offset;
	uint32 size = *(const uint32 *) at;

	if (size == 0 || size > MAX_VALUES_SIZE ||
		fragment_values_size(size) > cursor->page.size - cursor->offset)
		reader_damaged(cursor->reader, "A pending row is malformed.");
	cursor->values = (RowValues){at + sizeof(uint32), size};
	cursor->offset += fragment_values_size(size);
}

static const Fragment *
next_fragment(PendingCursor *cursor)
{
	const Fragment *fragment;
	Size left;

	while (cursor->offset == cursor->page.size)
		if (!pending_next_page(cursor))
			return NULL;

	fragment = (const Fragment *) (cursor->page.bytes + cursor->offset);
	left = cursor->page.size - cursor->offset;
	if (left < sizeof(Fragment) || left < fragment_size(fragment->count) ||
		!row_is_sound(&fragment->row) ||
		(uint64) fragment->start + fragment->count > row_kept(&fragment->row))
		reader_damaged(cursor->reader, "A pending row is malformed.");
	cursor->offset += fragment_size(fragment->count);
	if (included_count(cursor->reader->index) > 0)
		read_values(cursor);
	return fragment;
}

static void *
replace(void *old, Size size)
{
	if (old != NULL)
		pfree(old);
	return palloc(size);
}

/* Passes over a row whose insert did not get to its last fragment. */
bool
pending_next_row(PendingCursor *cursor)
{
	const Fragment *fragment;
	uint32 joined = 0;

	while ((fragment = next_fragment(cursor)) != NULL)
	{
		uint32 kept = row_kept(&fragment->row);

		if (fragment->start == 0)
		{
			cursor->row = fragment->row;
			cursor->packed =
				(PackedHashes){(const uint8 *) (fragment + 1), kept};
			if (fragment->count == kept)
				return true;
			cursor->joined = replace(cursor->joined, fragment_size(kept));
			*cursor->joined = *fragment;
			cursor->packed.bytes = (const uint8 *) (cursor->joined + 1);
		}
		else if (fragment->start != joined ||
				 memcmp(&fragment->row, &cursor->row, sizeof(Row)) != 0)
			reader_damaged(cursor->reader, "A pending row lacks a fragment.");

		memcpy((uint8 *) (cursor->joined + 1) +
				   (Size) fragment->start * PACKED_HASH_BYTES,
			   fragment + 1, (Size) fragment->count * PACKED_HASH_BYTES);
		joined = fragment->start + fragment->count;
		if (joined == kept)
			return true;
	}
	return false;
}

const uint64 *
pending_hashes(PendingCursor *cursor)
{
	uint32 kept = row_kept(&cursor->row);
	uint64 *hashes = replace(cursor->unpacked, kept * sizeof(uint64));

	cursor->unpacked = hashes;
	for (uint32 i = 0; i < kept; i++)
	{
		hashes[i] = packed_hash(cursor->packed, i);
		if (hashes[i] >= row_theta(&cursor->row) ||
			(i > 0 && hashes[i] <= hashes[i - 1]))
			reader_damaged(cursor->reader,
						   "A pending row's hashes are out of order.");
	}
	return hashes;
}

void
pending_end(PendingCursor *cursor)
{
	if (cursor->joined != NULL)
		pfree(cursor->joined);
	if (cursor->unpacked != NULL)
		pfree(cursor->unpacked);
}
