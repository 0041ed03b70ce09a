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
#include "storage/indexfsm.h"
#include "storage/lmgr.h"

#include "index/pages/meta.h"
#include "index/pages/space.h"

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

/*
 * The free space map is only a hint.  Even a page that we have just added may
 * be gone: VACUUM can offer it, and another backend take it, before we lock
 * it.
 */
Buffer
space_claim_page(Relation index)
{
	for (;;)
	{
		BlockNumber block = GetFreeIndexPage(index);
		Buffer buffer;

		CHECK_FOR_INTERRUPTS();
		if (block == InvalidBlockNumber)
			buffer = extend(index);
		else if (block != META_BLOCK &&
				 block < RelationGetNumberOfBlocks(index))
			buffer = page_pin(index, block, NULL);
		else
			continue;
		if (try_claim(index, buffer))
			return buffer;
	}
}

BlockNumber
space_write_page(PageWriter *writer, PageKind kind, int level,
				 const void *payload, Size size)
{
	Buffer buffer = space_claim_page(writer->index);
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

/* Finds what a crash or an error left behind.  It needs no lock of ours. */
BlockNumber
space_sweep(Relation index, BufferAccessStrategy strategy)
{
	BlockNumber blocks = RelationGetNumberOfBlocks(index);
	BlockNumber free_pages = 0;
	Meta meta;

	meta_read(index, &meta);
	for (BlockNumber block = META_BLOCK + 1; block < blocks; block++)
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
	IndexFreeSpaceMapVacuum(index);
	return free_pages;
}
