/*
 * append.c
 *		Adds rows to the open pending list, and seals it.
 *
 * The lock on the list's last page orders the inserts.  Whoever has it, and
 * then finds in the metapage that it still is the open list's last, may add a
 * row there or a page after it.  Only a row that takes several pages needs
 * more: the append lock, to keep its fragments together.
 */
#include "postgres.h"

#include "forest/directory.h"
#include "index/write/append.h"
#include "index/pages/locks.h"
#include "index/pages/pause.h"
#include "index/pages/pending.h"
#include "index/pages/space.h"

/* An even number, so that a full fragment needs no padding. */
static uint32
hashes_per_page(const IndexValue *value)
{
	return (PAYLOAD_SIZE - sizeof(PendingHeader) - sizeof(Fragment) -
			fragment_values_size(value->included.size)) /
		   PACKED_HASH_BYTES / 2 * 2;
}

static Size
stored_size(Fragment fragment, const IndexValue *value)
{
	return fragment_size(fragment.count) +
		   fragment_values_size(value->included.size);
}

static void
put_fragment(Page page, Fragment fragment, const IndexValue *value)
{
	Size size = page_payload_size(page);
	uint8 *at = (uint8 *) page_payload(page) + size;
	uint8 *after_hashes = at + fragment_size(fragment.count);
	RowValues values = value->included;

	memset(at, 0, stored_size(fragment, value));
	memcpy(at, &fragment, sizeof(Fragment));
	at += sizeof(Fragment);
	for (uint32 i = 0; i < fragment.count; i++, at += PACKED_HASH_BYTES)
	{
		uint64 word = little_endian64(value->hashes[fragment.start + i]);

		memcpy(at, &word, PACKED_HASH_BYTES);
	}
	if (values.size > 0)
	{
		memcpy(after_hashes, &values.size, sizeof(uint32));
		memcpy(after_hashes + sizeof(uint32), values.bytes, values.size);
	}
	page_set_payload_size(page, size + stored_size(fragment, value));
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

/* An insert's place at the end of the open list. */
typedef struct Tail
{
	Reader reader;
	Owner list;	   /* with no pages, if there is no open list */
	Buffer buffer; /* its last page, locked; or invalid */
} Tail;

/*
 * Locks the page that tail->list says is the last, or else the one that has
 * since become so.  By the time that we have a page it may be anything.
 */
static void
lock_tail(Tail *tail)
{
	Reader *reader = &tail->reader;
	const PendingHeader *header;

	for (tail->buffer = InvalidBuffer; !BufferIsValid(tail->buffer);)
	{
		BlockNumber block = tail->list.tail;

		if (tail->list.pages == 0)
			return;
		reader->block = META_BLOCK;
		tail->buffer = reader_lock_unchecked(reader, block);
		tail->list = open_list(reader->index);
		if (tail->list.pages == 0 || tail->list.tail != block)
		{
			reader_unlock(reader);
			tail->buffer = InvalidBuffer;
		}
	}

	reader->owner = tail->list.id;
	header = reader_page(reader, tail->list.tail, PAGE_PENDING, 0);
	if (reader->size < sizeof(PendingHeader) ||
		reader->size != INTALIGN(reader->size) ||
		header->position != tail->list.pages - 1)
		reader_damaged(reader, "The pending list's last page is malformed.");
}

/* A fragment that is not its row's last has a page to itself. */
static bool
ends_within_row(const Tail *tail)
{
	const PendingHeader *header;
	const Fragment *first;

	if (!BufferIsValid(tail->buffer) ||
		tail->reader.size < sizeof(PendingHeader) + sizeof(Fragment))
		return false;
	header = page_payload(BufferGetPage(tail->buffer));
	first = (const Fragment *) (header + 1);
	return (uint64) first->start + first->count < row_kept(&first->row);
}

/* Most rows fit in the last page, and change nothing else. */
static bool
try_last_page(Tail *tail, Fragment fragment, const IndexValue *value)
{
	GenericXLogState *record;

	if (!BufferIsValid(tail->buffer) ||
		tail->reader.size + stored_size(fragment, value) > PAYLOAD_SIZE)
		return false;
	record = GenericXLogStart(tail->reader.index);
	put_fragment(GenericXLogRegisterBuffer(record, tail->buffer, 0), fragment,
				 value);
	GenericXLogFinish(record);
	return true;
}

/*
 * Puts the fragment on the free page, and that after the last; or starts a
 * list with it.  Returns false if the list was sealed, or started, just
 * before.
 */
static bool
try_new_page(Tail *tail, Buffer free_page, Fragment fragment,
			 const IndexValue *value)
{
	BlockNumber block = BufferGetBlockNumber(free_page);
	MetaEdit edit = meta_edit(tail->reader.index);
	Owner *owner = meta_first(edit.meta, OWNER_OPEN);
	PendingHeader *header;
	Page page;

	if ((owner != NULL ? owner->id : 0) != tail->list.id)
	{
		meta_abandon(&edit);
		return false;
	}

	page = GenericXLogRegisterBuffer(edit.record, free_page,
									 GENERIC_XLOG_FULL_IMAGE);
	if (owner != NULL)
	{
		header = page_payload(
			GenericXLogRegisterBuffer(edit.record, tail->buffer, 0));
		header->next = block;
	}
	else
	{
		owner = meta_add(&edit, OWNER_OPEN);
		owner->head = block;
	}

	header =
		page_init(page, owner->id, PAGE_PENDING, 0, sizeof(PendingHeader));
	*header = (PendingHeader){owner->pages++, InvalidBlockNumber};
	put_fragment(page, fragment, value);
	owner->tail = block;
	tail->list = *owner;
	meta_commit(&edit);
	return true;
}

/*
 * Returns false if the list ends within a row, unless the caller has the
 * append lock: that row is then its own, or was never finished.
 *
 * The metapage is read after a free page is claimed, so the page that we then
 * wait for is never one claimed by a backend that waits for ours.
 */
static bool
append_fragment(Tail *tail, Fragment fragment, const IndexValue *value,
				bool has_lock)
{
	Relation index = tail->reader.index;
	Buffer free_page = InvalidBuffer;
	bool done = false;

	for (;;)
	{
		tail->list = open_list(index);
		lock_tail(tail);
		if (!has_lock && ends_within_row(tail))
			break;
		done = try_last_page(tail, fragment, value);
		if (done)
			break;
		if (BufferIsValid(free_page) &&
			try_new_page(tail, free_page, fragment, value))
		{
			reader_unlock(&tail->reader);
			UnlockReleaseBuffer(free_page);
			return true;
		}
		reader_unlock(&tail->reader);
		if (!BufferIsValid(free_page))
			free_page = space_claim_page(index);
	}

	/* Another insert has added a page meanwhile. */
	reader_unlock(&tail->reader);
	if (BufferIsValid(free_page))
		space_return_page(index, free_page);
	return done;
}

uint32
append_row(Relation index, const IndexValue *value)
{
	const Row *row = &value->row;
	Fragment fragment = {.row = *row, .count = row_kept(row)};
	Tail tail;

	reader_begin(&tail.reader, index);
	if (fragment.count > hashes_per_page(value) ||
		!append_fragment(&tail, fragment, value, false))
	{
		index_lock(index, APPEND_LOCK, true);
		do
		{
			if (fragment.start > 0)
				pause_at("append-page");
			fragment.count =
				Min(row_kept(row) - fragment.start, hashes_per_page(value));
			append_fragment(&tail, fragment, value, true);
			fragment.start += fragment.count;
		} while (fragment.start < row_kept(row));
		index_unlock(index, APPEND_LOCK);
	}
	reader_release(&tail.reader);
	return tail.list.pages;
}

/*
 * An insert that has the last page may yet add its row there.  It has done so
 * before the flush can lock that page.
 */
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
