/*
 * meta.c
 *		The metapage: the list of pending lists and segments.
 */
#include "postgres.h"

#include "access/xloginsert.h"

#include "index/pages/included.h"
#include "index/pages/meta.h"

static Size
meta_size(uint32 owners)
{
	return offsetof(Meta, owners) + (Size) owners * sizeof(Owner);
}

static uint32
format_version(Relation index)
{
	return included_count(index) > 0 ? FORMAT_WITH_VALUES : FORMAT_PLAIN;
}

/* Generic WAL would not log an unlogged index's init fork. */
void
meta_create(Relation index, ForkNumber fork, int depth)
{
	Buffer buffer = ReadBufferExtended(index, fork, P_NEW, RBM_NORMAL, NULL);
	Meta *meta;

	if (BufferGetBlockNumber(buffer) != META_BLOCK)
		elog(ERROR, "index \"%s\" already contains data",
			 RelationGetRelationName(index));
	LockBuffer(buffer, BUFFER_LOCK_EXCLUSIVE);

	START_CRIT_SECTION();
	meta = page_init(BufferGetPage(buffer), 0, PAGE_META, 0, meta_size(0));
	meta->magic = FORMAT_MAGIC;
	meta->version = format_version(index);
	meta->depth = depth;
	meta->next_id = 1;
	MarkBufferDirty(buffer);
	if (fork == INIT_FORKNUM || RelationNeedsWAL(index))
		log_newpage_buffer(buffer, true);
	END_CRIT_SECTION();

	UnlockReleaseBuffer(buffer);
}

static bool
owners_are_sound(const Meta *meta)
{
	uint64 last_id = 0;

	for (uint32 i = 0; i < meta->owner_count; i++)
	{
		const Owner *owner = &meta->owners[i];

		if (owner->id <= last_id || owner->state < OWNER_OPEN ||
			owner->state > OWNER_RETIRED_SEGMENT)
			return false;
		last_id = owner->id;
	}
	return last_id < meta->next_id;
}

static Buffer
meta_lock(Relation index, int mode)
{
	Buffer buffer = page_pin_again(index, META_BLOCK);
	Page page = BufferGetPage(buffer);
	const Meta *meta = page_payload(page);
	const PageStamp *stamp;

	LockBuffer(buffer, mode);
	if (meta->magic != FORMAT_MAGIC)
		page_damaged(index, META_BLOCK, "It is not a metapage.");
	if (meta->version < FORMAT_PLAIN || meta->version > FORMAT_WITH_VALUES)
		ereport(ERROR,
				(errcode(ERRCODE_FEATURE_NOT_SUPPORTED),
				 errmsg("index \"%s\" has unknown format version %u",
						RelationGetRelationName(index), meta->version),
				 errdetail("Block %u gives the version. This release of "
						   "lshensemble reads versions %d and %d.",
						   META_BLOCK, FORMAT_PLAIN, FORMAT_WITH_VALUES),
				 errhint("Install the release that built the index, or a "
						 "later one, or rebuild the index with REINDEX.")));

	stamp = page_stamp(page);
	if (stamp == NULL || stamp->kind != PAGE_META || stamp->owner != 0 ||
		meta->version != format_version(index) || meta->depth < 1 ||
		meta->depth > MAX_DEPTH || meta->owner_count > MAX_OWNERS ||
		page_payload_size(page) != meta_size(meta->owner_count) ||
		!owners_are_sound(meta))
		page_damaged(index, META_BLOCK, "The metapage is malformed.");
	return buffer;
}

Buffer
meta_read_and_hold(Relation index, Meta *copy)
{
	Buffer buffer = meta_lock(index, BUFFER_LOCK_SHARE);
	Page page = BufferGetPage(buffer);

	memcpy(copy, page_payload(page), page_payload_size(page));
	return buffer;
}

void
meta_read(Relation index, Meta *copy)
{
	UnlockReleaseBuffer(meta_read_and_hold(index, copy));
}

uint32
meta_state_of(Relation index, uint64 id)
{
	Meta meta;
	const Owner *owner;

	meta_read(index, &meta);
	owner = meta_find(&meta, id);
	return owner != NULL ? owner->state : 0;
}

MetaEdit
meta_edit(Relation index)
{
	MetaEdit edit = {.index = index};

	edit.record = GenericXLogStart(index);
	edit.buffer = meta_lock(index, BUFFER_LOCK_EXCLUSIVE);
	edit.page = GenericXLogRegisterBuffer(edit.record, edit.buffer, 0);
	edit.meta = page_payload(edit.page);
	return edit;
}

/* Maintenance keeps the list well short of full. */
Owner *
meta_add(MetaEdit *edit, OwnerState state)
{
	Meta *meta = edit->meta;
	Owner *owner = &meta->owners[meta->owner_count];

	if (meta->owner_count == MAX_OWNERS || meta->next_id == PG_UINT64_MAX)
		page_damaged(edit->index, META_BLOCK, "The metapage is full.");
	meta->owner_count++;
	*owner = (Owner){.id = meta->next_id++,
					 .state = state,
					 .head = InvalidBlockNumber,
					 .tail = InvalidBlockNumber};
	return owner;
}

/* For an owner that the caller's locks keep in the list. */
Owner *
meta_get(MetaEdit *edit, uint64 id)
{
	Owner *owner = meta_find(edit->meta, id);

	if (owner == NULL)
		page_damaged(edit->index, META_BLOCK,
					 "The metapage has lost a segment or a pending list.");
	return owner;
}

void
meta_remove(MetaEdit *edit, uint64 id)
{
	Owner *owner = meta_get(edit, id);
	const Owner *last = &edit->meta->owners[--edit->meta->owner_count];

	memmove(owner, owner + 1, (last - owner) * sizeof(Owner));
}

void
meta_commit(MetaEdit *edit)
{
	page_set_payload_size(edit->page, meta_size(edit->meta->owner_count));
	GenericXLogFinish(edit->record);
	UnlockReleaseBuffer(edit->buffer);
}

void
meta_abandon(MetaEdit *edit)
{
	GenericXLogAbort(edit->record);
	UnlockReleaseBuffer(edit->buffer);
}

Owner *
meta_find(Meta *meta, uint64 id)
{
	for (uint32 i = 0; i < meta->owner_count; i++)
		if (meta->owners[i].id == id)
			return &meta->owners[i];
	return NULL;
}

Owner *
meta_first(Meta *meta, OwnerState state)
{
	for (uint32 i = 0; i < meta->owner_count; i++)
		if (meta->owners[i].state == state)
			return &meta->owners[i];
	return NULL;
}

int
meta_count(const Meta *meta, OwnerState state)
{
	int count = 0;

	for (uint32 i = 0; i < meta->owner_count; i++)
		count += meta->owners[i].state == state;
	return count;
}
