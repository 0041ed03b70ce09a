/*
 * reclaim.c
 *		Frees the pages of retired and abandoned owners.
 */
#include "postgres.h"

#include "storage/indexfsm.h"

#include "index/pages/pause.h"
#include "index/pages/pending.h"
#include "index/write/policy.h"
#include "index/write/reclaim.h"
#include "index/pages/segment.h"

/*
 * Searches that are stuck may hold back this many retired owners.  Beyond
 * that the oldest are freed all the same, lest the metapage fill up, and those
 * searches start again.
 */
#define MAX_RETIRED (MAX_SEGMENTS + 4)

StaticAssertDecl(MAX_SEGMENTS + 2 * MAX_NEWER_SEGMENTS + MAX_RETIRED + 10 <=
					 MAX_OWNERS,
				 "the metapage has room for lists and new segments too");

typedef struct Offer
{
	Relation index;
	BlockNumber blocks;
} Offer;

static void
unlist(Relation index, uint64 id)
{
	MetaEdit edit = meta_edit(index);

	meta_remove(&edit, id);
	meta_commit(&edit);
}

/*
 * Every search that can read the owner pins its head, and none can start once
 * it has retired.
 */
static bool
is_being_read(Relation index, const Owner *owner)
{
	Buffer buffer;
	bool alone;

	if (owner->head >= RelationGetNumberOfBlocks(index))
		page_damaged(index, META_BLOCK, "The metapage is malformed.");
	buffer = page_pin(index, owner->head, NULL);
	alone = ConditionalLockBufferForCleanup(buffer);
	if (alone)
		LockBuffer(buffer, BUFFER_LOCK_UNLOCK);
	ReleaseBuffer(buffer);
	return !alone;
}

static void
offer_page(BlockNumber block, void *arg)
{
	const Offer *offer = arg;

	if (block < offer->blocks)
		RecordFreeIndexPage(offer->index, block);
}

/*
 * The pages are free already.  Each is offered once we have read it, but an
 * old hint may give one away sooner; VACUUM then finds the rest.
 */
static void
offer_pages(Relation index, const Owner *owner)
{
	Offer offer = {index, RelationGetNumberOfBlocks(index)};
	Reader reader;

	reader_begin(&reader, index);
	reader.may_go_stale = true;
	if (owner->state == OWNER_RETIRED_SEGMENT)
	{
		Segment segment;

		if (segment_open(&segment, &reader, owner))
			segment_visit_pages(&segment, offer_page, &offer);
	}
	else
	{
		PendingCursor cursor;

		pending_begin(&cursor, &reader, owner);
		while (pending_next_page(&cursor))
			offer_page(reader.block, &offer);
		pending_end(&cursor);
	}
	reader_release(&reader);
	IndexFreeSpaceMapVacuum(index);
}

static void
reclaim(Relation index, const Owner *owner)
{
	unlist(index, owner->id);
	pause_at("reclaim");
	offer_pages(index, owner);
}

void
reclaim_retired(Relation index)
{
	const Owner *held[MAX_OWNERS];
	int held_count = 0;
	Meta meta;

	meta_read(index, &meta);
	for (uint32 i = 0; i < meta.owner_count; i++)
	{
		const Owner *owner = &meta.owners[i];

		if (owner->state != OWNER_RETIRED_LIST &&
			owner->state != OWNER_RETIRED_SEGMENT)
			continue;
		if (is_being_read(index, owner))
			held[held_count++] = owner;
		else
			reclaim(index, owner);
	}
	for (int i = 0; i < held_count - MAX_RETIRED; i++)
		reclaim(index, held[i]);
}

/* Nothing leads to such a segment's pages, so they wait for VACUUM's sweep. */
void
reclaim_abandoned(Relation index)
{
	Meta meta;

	meta_read(index, &meta);
	for (uint32 i = 0; i < meta.owner_count; i++)
		if (meta.owners[i].state == OWNER_BUILDING)
			unlist(index, meta.owners[i].id);
}
