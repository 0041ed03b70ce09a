/*
 * space.c
 *		Finds free pages, and fills them.
 *
 * A page is free if it is new, or if the metapage no longer lists its owner.
 * Ids are never reused, so that holds until the page is written, and freeing
 * a page takes no write to it.
 */
#include "postgres.h"

#include "commands/vacuum.h"
#include "common/hashfn.h"
#include "storage/freespace.h"
#include "storage/indexfsm.h"
#include "storage/lmgr.h"

#include "index/pages/meta.h"
#include "index/pages/space.h"

/*
 * Before the file grows, pages that the free space map has lost are looked
 * for, if they are this share of it: in a few stretches of this many pages.
 */
#define LOST_SHARE 0.0625
#define GLEAN_STRETCHES 16
#define GLEAN_PAGES 32

/* An unfinished segment's count in the metapage is short by less than this. */
#define COUNT_EVERY 16

/* `meta` may be out of date: it then takes some free pages for used. */
static bool
page_is_free(Page page, Meta *meta)
{
	const PageStamp *stamp = page_stamp(page);

	if (stamp == NULL)
		return PageIsNew(page);
	return stamp->owner < meta->next_id &&
		   meta_find(meta, stamp->owner) == NULL;
}

/* Locks the page and returns true if it is free; else releases it. */
static bool
try_claim(Relation index, Buffer buffer)
{
	if (ConditionalLockBuffer(buffer))
	{
		Meta meta;

		meta_read(index, &meta);
		if (page_is_free(BufferGetPage(buffer), &meta))
			return true;
		LockBuffer(buffer, BUFFER_LOCK_UNLOCK);
	}
	ReleaseBuffer(buffer);
	return false;
}

static Buffer
extend(Relation index)
{
	bool shared = !RELATION_IS_LOCAL(index);
	Buffer buffer;

	if (shared)
		LockRelationForExtension(index, ExclusiveLock);
	buffer = ReadBuffer(index, P_NEW);
	if (shared)
		UnlockRelationForExtension(index, ExclusiveLock);
	return buffer;
}

/* Puts the free pages from `block` up to `end` in the map, and counts them. */
static BlockNumber
sweep(Relation index, BlockNumber block, BlockNumber end,
	  BufferAccessStrategy strategy)
{
	BlockNumber first = block;
	BlockNumber free_pages = 0;
	Meta meta;

	meta_read(index, &meta);
	for (; block < end; block++)
	{
		Buffer buffer;
		bool is_free;

		compat_vacuum_delay_point();
		buffer = page_pin(index, block, strategy);
		LockBuffer(buffer, BUFFER_LOCK_SHARE);
		is_free = page_is_free(BufferGetPage(buffer), &meta);
		UnlockReleaseBuffer(buffer);
		if (is_free)
		{
			RecordFreeIndexPage(index, block);
			free_pages++;
		}
	}
	FreeSpaceMapVacuumRange(index, first, end);
	return free_pages;
}

/* Finds what a crash or an error left behind.  It needs no lock of ours. */
BlockNumber
space_sweep(Relation index, BufferAccessStrategy strategy)
{
	return sweep(index, META_BLOCK + 1, RelationGetNumberOfBlocks(index),
				 strategy);
}

/*
 * With the map empty: do the listed owners leave much of the file unexplained?
 */
static bool
has_lost_pages(Relation index, BlockNumber blocks)
{
	double lost = (double) blocks - 1;
	Meta meta;

	meta_read(index, &meta);
	for (uint32 i = 0; i < meta.owner_count; i++)
	{
		lost -= meta.owners[i].pages;
		if (meta.owners[i].state == OWNER_BUILDING)
			lost -= COUNT_EVERY;
	}
	return lost >= Max(blocks * LOST_SHARE, 1);
}

/*
 * A crash loses the map's latest changes, and nothing leads to the pages of a
 * segment that was never finished.  Rather than grow the file until the next
 * VACUUM, sweep stretches of it until one has a free page.
 */
static BlockNumber
glean(Relation index)
{
	static uint32 gleans = 0;
	BlockNumber blocks = RelationGetNumberOfBlocks(index);
	uint64 stretches = (blocks - 1 + GLEAN_PAGES - 1) / GLEAN_PAGES;
	uint64 tries = Min(stretches, GLEAN_STRETCHES);
	uint64 start;

	if (!has_lost_pages(index, blocks))
		return InvalidBlockNumber;

	/* Lost pages lie together, so the stretches are spread evenly. */
	start = hash_combine(murmurhash32(gleans++), murmurhash32(blocks));
	for (uint64 i = 0; i < tries; i++)
	{
		BlockNumber first =
			META_BLOCK + 1 +
			(start + i * stretches / tries) % stretches * GLEAN_PAGES;

		if (sweep(index, first, first + Min(GLEAN_PAGES, blocks - first),
				  NULL) > 0)
			return GetFreeIndexPage(index);
	}
	return InvalidBlockNumber;
}

/*
 * The free space map is only a hint.  Even a page that we have just added may
 * be gone: VACUUM can offer it, and another backend take it, before we lock
 * it.
 */
static Buffer
claim_page(Relation index, bool grow_map)
{
	for (;;)
	{
		BlockNumber block = GetFreeIndexPage(index);
		Buffer buffer;

		CHECK_FOR_INTERRUPTS();
		if (block == InvalidBlockNumber)
			block = glean(index);
		if (block == InvalidBlockNumber)
		{
			buffer = extend(index);
			if (grow_map)
				RecordUsedIndexPage(index, BufferGetBlockNumber(buffer));
		}
		else if (block != META_BLOCK &&
				 block < RelationGetNumberOfBlocks(index))
			buffer = page_pin(index, block, NULL);
		else
			continue;
		if (try_claim(index, buffer))
			return buffer;
	}
}

/* The map grows with a pending list, so that freeing pages needs no room. */
Buffer
space_claim_page(Relation index)
{
	return claim_page(index, true);
}

void
space_return_page(Relation index, Buffer buffer)
{
	BlockNumber block = BufferGetBlockNumber(buffer);

	UnlockReleaseBuffer(buffer);
	RecordFreeIndexPage(index, block);
	FreeSpaceMapVacuumRange(index, block, block + 1);
}

BlockNumber
space_write_page(PageWriter *writer, PageKind kind, int level,
				 const void *payload, Size size)
{
	Buffer buffer = claim_page(writer->index, false);
	BlockNumber block = BufferGetBlockNumber(buffer);
	GenericXLogState *record = GenericXLogStart(writer->index);
	Page page =
		GenericXLogRegisterBuffer(record, buffer, GENERIC_XLOG_FULL_IMAGE);

	memcpy(page_init(page, writer->owner, kind, level, size), payload, size);
	GenericXLogFinish(record);
	UnlockReleaseBuffer(buffer);

	/*
	 * Others would take the pages that the metapage does not count for lost.
	 */
	if (++writer->pages % COUNT_EVERY == 0)
	{
		MetaEdit edit = meta_edit(writer->index);

		meta_get(&edit, writer->owner)->pages = writer->pages;
		meta_commit(&edit);
	}
	return block;
}
