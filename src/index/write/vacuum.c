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
	uint64 last_id; /* later segments have only rows that came after we did */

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

/* Works on a copy, so that searches do not wait for the callback. */
static void
delete_from_directory(BulkDelete *bulk, Segment *segment, uint32 first)
{
	Reader *reader = segment->reader;
	const Directory *stored = segment_directory(segment, first);
	Directory directory;
	bool changed = false;

	memcpy(&directory, stored, reader->size);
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
	for (uint64 first = 0; first < owner->rows; first += DIRECTORY_ROWS)
	{
		delete_from_directory(bulk, &segment, (uint32) first);
		pause_at("delete-page");
		compat_vacuum_delay_point();
		maintain_keep_up(index, bulk->last_id);
	}
	reader_release(&reader);

	if (bulk->dead_rows != owner->dead_rows)
	{
		MetaEdit edit = meta_edit(index);
		Owner *listed = meta_get(&edit, owner->id);

		listed->dead_rows = bulk->dead_rows;
		listed->dead_entries = bulk->dead_entries;
		meta_commit(&edit);
	}
}

/*
 * Flushes first.  Every row that the caller can ask about was inserted before
 * this call, so it is then in a segment, which our lock keeps it in.
 */
IndexBulkDeleteResult *
lshensemble_bulk_delete(IndexVacuumInfo *info, IndexBulkDeleteResult *stats,
						IndexBulkDeleteCallback is_dead, void *arg)
{
	BulkDelete bulk = {.is_dead = is_dead, .arg = arg};
	Meta meta;

	bulk.stats = stats ? stats : palloc0(sizeof(IndexBulkDeleteResult));

	maintenance_begin(info->index, true);
	maintain_flush(info->index);
	meta_read(info->index, &meta);
	bulk.last_id = meta.next_id - 1;
	for (uint32 i = 0; i < meta.owner_count; i++)
		if (meta.owners[i].state == OWNER_SEGMENT)
			delete_from_segment(&bulk, info->index, &meta.owners[i]);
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

	maintenance_begin(index, true);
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
