/*
 * vacuum.c
 *		VACUUM: marks dead rows, merges them away, and finds free pages.
 */
#include "postgres.h"

#include "commands/vacuum.h"

#include "forest/directory.h"
#include "index/write/vacuum.h"
#include "index/write/maintain.h"
#include "index/pages/pause.h"
#include "index/pages/segment.h"

typedef struct BulkDelete
{
	IndexBulkDeleteCallback is_dead;
	void *arg;
	IndexBulkDeleteResult *stats;
	bool keeps_up;	/* with the inserts, by flushing as it goes */
	uint64 last_id; /* of the segments that it has come to so far */

	/* In the segment at hand. */
	uint32 dead_rows;
	uint64 dead_entries;
} BulkDelete;

static void
write_dead_bits(Reader *reader, BlockNumber block, const Directory *marked)
{
	GenericXLogState *record = GenericXLogStart(reader->index);
	Buffer buffer = reader_page_for_update(reader, block, PAGE_DIRECTORY);
	Directory *directory =
		page_payload(GenericXLogRegisterBuffer(record, buffer, 0));

	memcpy(directory->dead, marked->dead, sizeof(directory->dead));
	GenericXLogFinish(record);
	reader_unlock(reader);
}

/*
 * Works on a copy, so that searches do not wait for the callback.  Returns the
 * first row of the next directory.
 */
static uint32
delete_from_directory(BulkDelete *bulk, Segment *segment, uint32 first)
{
	Reader *reader = segment->reader;
	const Directory *stored = segment_directory(segment, first);
	Directory directory;
	bool changed = false;

	memcpy(&directory, stored, directory_size(stored->count));
	reader_unlock(reader);

	for (uint32 i = 0; i < directory.count; i++)
	{
		Row *row = &directory.rows[i];

		if (!row_is_sound(row))
			reader_damaged(reader, "A row is malformed.");
		if (!directory_is_dead(&directory, i))
		{
			if (!bulk->is_dead(&row->tid, bulk->arg))
				continue;
			directory_set_dead(&directory, i);
			bulk->stats->tuples_removed++;
			changed = true;
		}
		bulk->dead_rows++;
		bulk->dead_entries += row_kept(row);
	}
	if (changed)
		write_dead_bits(reader, reader->block, &directory);
	return directory.first + directory.count;
}

static void
delete_from_segment(BulkDelete *bulk, Relation index, const Owner *owner)
{
	Reader reader;
	Segment segment;

	reader_begin(&reader, index);
	segment_open(&segment, &reader, owner);
	bulk->dead_rows = 0;
	bulk->dead_entries = 0;
	for (uint32 first = 0; first < owner->rows;)
	{
		first = delete_from_directory(bulk, &segment, first);
		pause_at("delete-page");
		compat_vacuum_delay_point();
		if (bulk->keeps_up)
			maintain_keep_up(index, bulk->last_id);
	}
	reader_release(&reader);

	/* Searches that skip the table rely on this: see view_is_current. */
	if (bulk->dead_rows != owner->dead_rows)
	{
		MetaEdit edit = meta_edit(index);
		Owner *listed = meta_get(&edit, owner->id);

		listed->dead_rows = bulk->dead_rows;
		listed->dead_entries = bulk->dead_entries;
		meta_commit(&edit);
	}
}

/* Goes through the segments that are newer than those of the last call. */
static void
delete_from_new_segments(BulkDelete *bulk, Relation index)
{
	uint64 done = bulk->last_id;
	Meta meta;

	meta_read(index, &meta);
	bulk->last_id = meta.next_id - 1;
	for (uint32 i = 0; i < meta.owner_count; i++)
		if (meta.owners[i].state == OWNER_SEGMENT && meta.owners[i].id > done)
			delete_from_segment(bulk, index, &meta.owners[i]);
}

/*
 * Every row that the caller can ask about was inserted before this call.  So
 * it is in a segment, which our lock keeps it in, or in one that the flush
 * makes.
 *
 * The flush takes new pages, and the disk may be full.  So the segments that
 * are all dead go first; and if the last flush failed, none is tried till
 * then.
 */
IndexBulkDeleteResult *
lshensemble_bulk_delete(IndexVacuumInfo *info, IndexBulkDeleteResult *stats,
						IndexBulkDeleteCallback is_dead, void *arg)
{
	BulkDelete bulk = {.is_dead = is_dead, .arg = arg};

	bulk.stats = stats ? stats : palloc0(sizeof(IndexBulkDeleteResult));

	bulk.keeps_up = !maintenance_begin(info->index);
	delete_from_new_segments(&bulk, info->index);
	maintain_merge(info->index, MERGE_DEAD);

	maintain_flush(info->index);
	bulk.keeps_up = true;
	delete_from_new_segments(&bulk, info->index);
	maintenance_end(info->index);
	return bulk.stats;
}

IndexBulkDeleteResult *
lshensemble_vacuum_cleanup(IndexVacuumInfo *info, IndexBulkDeleteResult *stats)
{
	Relation index = info->index;
	Meta meta;

	if (info->analyze_only)
		return stats;
	if (stats == NULL)
		stats = palloc0(sizeof(IndexBulkDeleteResult));

	maintenance_begin(index);
	maintain_flush(index);
	maintain_merge(index, MERGE_TIDY);
	meta_read(index, &meta);
	maintenance_end(index);

	stats->num_index_tuples = 0;
	for (uint32 i = 0; i < meta.owner_count; i++)
		if (meta.owners[i].state == OWNER_SEGMENT)
			stats->num_index_tuples +=
				meta.owners[i].rows - meta.owners[i].dead_rows;
	stats->pages_free = space_sweep(index, info->strategy);
	stats->pages_deleted = stats->pages_free;
	stats->num_pages = RelationGetNumberOfBlocks(index);
	return stats;
}
