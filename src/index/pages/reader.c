/*
 * reader.c
 *		Reads an owner's pages, trusting none that has been recycled.
 */
#include "postgres.h"

#include "executor/instrument.h"

#include "forest/leaf.h"
#include "index/pages/reader.h"

void
reader_begin(Reader *reader, Relation index)
{
	*reader = (Reader){.index = index};
}

void
reader_damaged(Reader *reader, const char *detail)
{
	page_damaged(reader->index, reader->block, detail);
}

void
reader_conflict(Reader *reader)
{
	ereport(ERROR,
			(errcode(ERRCODE_T_R_SERIALIZATION_FAILURE),
			 errmsg("could not read index \"%s\" due to concurrent merges",
					RelationGetRelationName(reader->index)),
			 errdetail("Pages were recycled while they were being read."),
			 errhint("Run the statement again.")));
}

/* Blames the page last read, where the number will have come from. */
static void
check_block(Reader *reader, BlockNumber block)
{
	/* An index never shrinks, so one look at its size serves many reads. */
	if (block >= reader->known_blocks)
		reader->known_blocks = RelationGetNumberOfBlocks(reader->index);
	if (block >= reader->known_blocks || block == META_BLOCK)
		reader_damaged(reader,
					   psprintf("It leads to block %u, which is not among "
								"the index's pages.",
								block));
}

void
reader_unlock(Reader *reader)
{
	if (BufferIsValid(reader->locked))
		LockBuffer(reader->locked, BUFFER_LOCK_UNLOCK);
	reader->locked = InvalidBuffer;
}

static inline void
unpin(Pin *pin)
{
	if (BufferIsValid(pin->buffer))
		ReleaseBuffer(pin->buffer);
	pin->buffer = InvalidBuffer;
}

void
reader_release(Reader *reader)
{
	reader_unlock(reader);
	for (int i = 0; i < READER_PINS; i++)
		unpin(&reader->pins[i]);
	for (int i = 0; i < READER_AHEAD; i++)
		unpin(&reader->ahead[i]);
}

static inline int64
pages_read_in(void)
{
	return pgBufferUsage.shared_blks_read + pgBufferUsage.local_blks_read;
}

static inline void
note_reads(Reader *reader, int64 read_before)
{
	if (unlikely(pages_read_in() != read_before))
		reader->cold = effective_io_concurrency > 0;
}

/*
 * A search reads a few bytes each of many pages, and mostly waits for memory.
 * This has it wait once for a page's header, stamp and marks, not in turn.
 */
static Page
pin_page(Reader *reader, Pin *pin, BlockNumber block, Size start)
{
	int64 read_before = pages_read_in();
	Page page;

	check_block(reader, block);
	unpin(pin);
	*pin = (Pin){page_pin_again(reader->index, block), block};
	note_reads(reader, read_before);

	page = BufferGetPage(pin->buffer);
	for (Size at = 0; at < PAYLOAD_OFFSET + start; at += CACHE_LINE)
		prefetch_line(page + at);
	prefetch_line(page + STAMP_OFFSET);
	return page;
}

const void *
reader_pin_ahead(Reader *reader, BlockNumber block, Size start)
{
	Pin *pin = &reader->ahead[reader->pinned_ahead++ % READER_AHEAD];

	reader_unlock(reader);
	return page_payload(pin_page(reader, pin, block, start));
}

/* A block number that is nonsense gets its error when the page is read. */
void
reader_prefetch(Reader *reader, BlockNumber block)
{
	if (block < reader->known_blocks)
		PrefetchBuffer(reader->index, MAIN_FORKNUM, block);
}

static inline bool
pin_holds(const Pin *pin, BlockNumber block)
{
	return pin->block == block && BufferIsValid(pin->buffer);
}

static void
move_pin(Reader *reader, Pin *pin, BlockNumber block)
{
	for (int i = 0; i < READER_AHEAD; i++)
		if (pin_holds(&reader->ahead[i], block))
		{
			unpin(pin);
			*pin = reader->ahead[i];
			reader->ahead[i].buffer = InvalidBuffer;
			return;
		}
	pin_page(reader, pin, block, LEAF_START);
}

static Buffer
lock_page(Reader *reader, BlockNumber block, int level, int mode)
{
	Pin *pin = &reader->pins[Min(level, READER_PINS - 1)];

	reader_unlock(reader);
	CHECK_FOR_INTERRUPTS();

	if (!pin_holds(pin, block))
		move_pin(reader, pin, block);
	LockBuffer(pin->buffer, mode);
	reader->locked = pin->buffer;
	reader->block = block;
	return reader->locked;
}

/* Returns false if the reader has gone stale. */
static bool
check_stamp(Reader *reader, Page page, PageKind kind, int level)
{
	const PageStamp *stamp = page_stamp(page);

	if (likely(stamp != NULL && stamp->owner == reader->owner &&
			   stamp->kind == kind && stamp->level == level))
	{
		reader->size = page_payload_size(page);
		return true;
	}

	reader_unlock(reader);
	if (state_is_live(meta_state_of(reader->index, reader->owner)))
		reader_damaged(reader, "The page is not of the owner or the kind "
							   "expected.");
	if (!reader->may_go_stale)
		reader_conflict(reader);
	reader->stale = true;
	return false;
}

const void *
reader_page(Reader *reader, BlockNumber block, PageKind kind, int level)
{
	Buffer buffer = reader->locked;

	if (reader->stale)
		return NULL;
	if (!BufferIsValid(buffer) || reader->block != block)
		buffer = lock_page(reader, block, level, BUFFER_LOCK_SHARE);
	if (!check_stamp(reader, BufferGetPage(buffer), kind, level))
		return NULL;
	compat_test_for_old_snapshot(reader->snapshot, reader->index, buffer);
	return page_payload(BufferGetPage(buffer));
}

/* Leaves nothing locked.  Returns false if the reader has gone stale. */
bool
reader_copy(Reader *reader, BlockNumber block, PageKind kind, int level,
			Payload *copy)
{
	const void *payload = reader_page(reader, block, kind, level);

	if (payload == NULL)
		return false;
	copy->size = reader->size;
	memcpy(copy->bytes, payload, copy->size + PAYLOAD_SLACK);
	reader_unlock(reader);
	return true;
}

Buffer
reader_lock_unchecked(Reader *reader, BlockNumber block)
{
	return lock_page(reader, block, 0, BUFFER_LOCK_EXCLUSIVE);
}

/* Locks a page exclusively.  The caller's locks must keep its owner live. */
Buffer
reader_page_for_update(Reader *reader, BlockNumber block, PageKind kind)
{
	Buffer buffer = reader_lock_unchecked(reader, block);

	Assert(!reader->may_go_stale);
	check_stamp(reader, BufferGetPage(buffer), kind, 0);
	return buffer;
}

static int
compare_lifetimes(const void *a, const void *b)
{
	const Owner *x = a;
	const Owner *y = b;
	uint32 x_pages = x->state == OWNER_SEGMENT ? x->pages : 0;
	uint32 y_pages = y->state == OWNER_SEGMENT ? y->pages : 0;

	if (x_pages != y_pages)
		return x_pages < y_pages ? -1 : 1;
	return (x->id > y->id) - (x->id < y->id);
}

/*
 * Pins each live owner's head before the metapage can change.  The pin holds
 * off the recycling of all of that owner's pages.
 */
void
view_open(View *view, Reader *reader)
{
	int64 read_before = pages_read_in();
	Buffer buffer = meta_read_and_hold(reader->index, &view->meta);
	uint32 live = 0;

	compat_test_for_old_snapshot(reader->snapshot, reader->index, buffer);
	reader->block = META_BLOCK;
	reader->stale = reader->cold = false;
	for (uint32 i = 0; i < view->meta.owner_count; i++)
	{
		Owner owner = view->meta.owners[i];

		if (!state_is_live(owner.state))
			continue;
		check_block(reader, owner.head);
		view->pins[live] = page_pin_again(reader->index, owner.head);
		view->meta.owners[live++] = owner;
	}
	view->meta.owner_count = live;
	UnlockReleaseBuffer(buffer);
	note_reads(reader, read_before);

	/* Pins hold nothing back on a standby, so read the short-lived first. */
	qsort(view->meta.owners, live, sizeof(Owner), compare_lifetimes);
}

/*
 * Before a bulk delete ends, it has flushed each list that has a row of its,
 * and has raised the count of dead rows of each segment where it marked one.
 */
bool
view_is_current(const View *view, Relation index)
{
	Meta now;

	meta_read(index, &now);
	for (uint32 i = 0; i < view->meta.owner_count; i++)
	{
		const Owner *then = &view->meta.owners[i];
		const Owner *owner = meta_find(&now, then->id);

		if (owner == NULL || !state_is_live(owner->state) ||
			owner->dead_rows != then->dead_rows)
			return false;
	}
	return true;
}

void
view_close(View *view, Reader *reader)
{
	reader_release(reader);
	for (uint32 i = 0; i < view->meta.owner_count; i++)
		ReleaseBuffer(view->pins[i]);
}
