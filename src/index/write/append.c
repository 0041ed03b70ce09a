/*
 * append.c
 *		Adds rows to the open pending list, and seals it.
 */
#include "postgres.h"

#include "forest/directory.h"
#include "index/write/append.h"
#include "index/pages/locks.h"
#include "index/pages/pause.h"
#include "index/pages/pending.h"
#include "index/pages/space.h"

/* An even number, so that a full fragment needs no padding. */
#define HASHES_PER_PAGE                                                       \
	((PAYLOAD_SIZE - sizeof(PendingHeader) - sizeof(Fragment)) /              \
	 PACKED_HASH_BYTES / 2 * 2)

static void
put_fragment(Page page, Fragment fragment, const uint64 *hashes)
{
	Size size = page_payload_size(page);
	uint8 *at = (uint8 *) page_payload(page) + size;

	memset(at, 0, fragment_size(fragment.count));
	memcpy(at, &fragment, sizeof(Fragment));
	at += sizeof(Fragment);
	for (uint32 i = 0; i < fragment.count; i++, at += PACKED_HASH_BYTES)
	{
		uint64 word = little_endian64(hashes[fragment.start + i]);

		memcpy(at, &word, PACKED_HASH_BYTES);
	}
	page_set_payload_size(page, size + fragment_size(fragment.count));
}

static Buffer
lock_tail(Reader *reader, const Owner *list)
{
	Buffer buffer;
	const PendingHeader *header;

	reader->owner = list->id;
	buffer = reader_page_for_update(reader, list->tail, PAGE_PENDING);
	header = page_payload(BufferGetPage(buffer));
	if (reader->size < sizeof(PendingHeader) ||
		reader->size != INTALIGN(reader->size) ||
		header->position != list->pages - 1)
		reader_damaged(reader, "The pending list's last page is malformed.");
	return buffer;
}

/* Most rows fit in the last page, and leave the metapage alone. */
static bool
append_to_tail(Reader *reader, const Owner *list, const Row *row,
			   const uint64 *hashes)
{
	Buffer buffer = lock_tail(reader, list);
	bool fits = reader->size + fragment_size(row_kept(row)) <= PAYLOAD_SIZE;

	if (fits)
	{
		GenericXLogState *record = GenericXLogStart(reader->index);

		put_fragment(GenericXLogRegisterBuffer(record, buffer, 0),
					 (Fragment){*row, 0, row_kept(row)}, hashes);
		GenericXLogFinish(record);
	}
	reader_unlock(reader);
	return fits;
}

/* Starts the list if it has no pages.  Brings *list up to date. */
static void
append_page(Reader *reader, Owner *list, Fragment fragment,
			const uint64 *hashes)
{
	Buffer buffer = space_claim_page(reader->index);
	BlockNumber block = BufferGetBlockNumber(buffer);
	Buffer tail = list->pages > 0 ? lock_tail(reader, list) : InvalidBuffer;
	MetaEdit edit;
	Owner *owner;
	PendingHeader *header;
	Page page;

	edit = meta_edit(reader->index);
	page = GenericXLogRegisterBuffer(edit.record, buffer,
									 GENERIC_XLOG_FULL_IMAGE);
	if (BufferIsValid(tail))
	{
		header = page_payload(GenericXLogRegisterBuffer(edit.record, tail, 0));
		header->next = block;
		owner = meta_get(&edit, list->id);
	}
	else
	{
		owner = meta_add(&edit, OWNER_OPEN);
		owner->head = block;
	}

	header =
		page_init(page, owner->id, PAGE_PENDING, 0, sizeof(PendingHeader));
	*header = (PendingHeader){owner->pages++, InvalidBlockNumber};
	put_fragment(page, fragment, hashes);
	owner->tail = block;
	*list = *owner;

	meta_commit(&edit);
	reader_unlock(reader);
	UnlockReleaseBuffer(buffer);
}

static Owner
open_list(Relation index)
{
	Meta meta;
	const Owner *list;

	meta_read(index, &meta);
	list = meta_first(&meta, OWNER_OPEN);
	if (list != NULL && list->pages == 0)
		page_damaged(index, META_BLOCK, "A pending list has no pages.");
	return list != NULL ? *list : (Owner){0};
}

uint32
append_row(Relation index, const Row *row, const uint64 *hashes)
{
	Fragment fragment = {.row = *row};
	Reader reader;
	Owner list;

	reader_begin(&reader, index);
	index_lock(index, APPEND_LOCK, true);
	list = open_list(index);
	if (list.pages == 0 || !append_to_tail(&reader, &list, row, hashes))
	{
		do
		{
			if (fragment.start > 0)
				pause_at("append-page");
			fragment.count =
				Min(row_kept(row) - fragment.start, HASHES_PER_PAGE);
			append_page(&reader, &list, fragment, hashes);
			fragment.start += fragment.count;
		} while (fragment.start < row_kept(row));
	}
	reader_release(&reader);
	index_unlock(index, APPEND_LOCK);
	return list.pages;
}

void
append_seal(Relation index)
{
	Owner list;

	index_lock(index, APPEND_LOCK, true);
	list = open_list(index);
	if (list.pages > 0)
	{
		MetaEdit edit = meta_edit(index);

		meta_get(&edit, list.id)->state = OWNER_SEALED;
		meta_commit(&edit);
	}
	index_unlock(index, APPEND_LOCK);
}
