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
 * A writer looks for pages that the free space map has lost if they are this
 * share of the file, in stretches of this many pages.  It gives up after so
 * many stretches that had none.
 */
#define LOST_SHARE 0.125
#define GLEAN_PAGES 32
#define MAX_GLEANS_IN_VAIN 64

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

/* With the map empty: do the listed owners leave much of the file unexplained?
 */
static bool
has_lost_pages(const PageWriter *writer, BlockNumber blocks)
{
	double lost = (double) blocks - 1 - writer->pages;
	Meta meta;

	meta_read(writer->index, &meta);
	for (uint32 i = 0; i < meta.owner_count; i++)
	{
		const Owner *owner = &meta.owners[i];

		/* Nothing tells how far a merge that we interrupt has got. */
		if (owner->state == OWNER_BUILDING && owner->id != writer->owner)
			return false;
		lost -= owner->pages;
	}
	return lost >= Max(blocks * LOST_SHARE, 1);
}

/*
 * A crash loses the map's latest changes, and nothing leads to the pages of a
 * segment that was never finished.  Rather than grow the file until the next
 * VACUUM, sweep scattered stretches of it.  Returns false if it is not worth
 * it.
 */
static bool
glean(PageWriter *writer)
{
	BlockNumber blocks = RelationGetNumberOfBlocks(writer->index);
	uint32 stretch;
	BlockNumber first;

	if (writer->gleans_in_vain >= MAX_GLEANS_IN_VAIN ||
		!has_lost_pages(writer, blocks))
		return false;
	stretch = murmurhash32(murmurhash32((uint32) writer->owner) +
						   writer->stretches_gleaned++);
	first = META_BLOCK + 1 +
			stretch % ((blocks - 2) / GLEAN_PAGES + 1) * GLEAN_PAGES;
	if (sweep(writer->index, first, first + Min(GLEAN_PAGES, blocks - first),
			  NULL) > 0)
		writer->gleans_in_vain = 0;
	else
		writer->gleans_in_vain++;
	return true;
}

/*
 * The free space map is only a hint.  Even a page that we have just added may
 * be gone: VACUUM can offer it, and another backend take it, before we lock
 * it.  Only a writer, which has the maintenance lock, may glean.
 */
static Buffer
claim_page(Relation index, PageWriter *writer)
{
	for (;;)
	{
		BlockNumber block = GetFreeIndexPage(index);
		Buffer buffer;

		CHECK_FOR_INTERRUPTS();
		if (block == InvalidBlockNumber)
		{
			if (writer != NULL && glean(writer))
				continue;
			buffer = extend(index);

			/* The map grows now, so that freeing pages needs no room on disk.
			 */
			if (writer == NULL)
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

Buffer
space_claim_page(Relation index)
{
	return claim_page(index, NULL);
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
	Buffer buffer = claim_page(writer->index, writer);
	BlockNumber block = BufferGetBlockNumber(buffer);
	GenericXLogState *record = GenericXLogStart(writer->index);
	Page page =
		GenericXLogRegisterBuffer(record, buffer, GENERIC_XLOG_FULL_IMAGE);

	memcpy(page_init(page, writer->owner, kind, level, size), payload, size);
	GenericXLogFinish(record);
	UnlockReleaseBuffer(buffer);
	writer->pages++;
	return block;
}
