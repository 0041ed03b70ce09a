/*
 * check.c
 *		Checks the structure of an index, and lists its rows.
 *
 * Reading a segment as a merge would checks the form and order of its rows and
 * entries.  What is added here is all that only a search relies on.
 */
#include "postgres.h"

#include "common/hashfn.h"
#include "utils/memutils.h"

#include "forest/directory.h"
#include "forest/partition.h"
#include "index/inspect/check.h"
#include "index/pages/pending.h"
#include "index/pages/segment.h"

typedef struct Check
{
	Reader reader;
	int depth;
	Size memory;
	MemoryContext scratch; /* for one row */
	RowVisitor visit;
	void *arg;
} Check;

typedef struct CheckedRow
{
	uint64 fingerprint;
	uint32 entries_due;
	BlockNumber block;
	ItemPointerData tid;
	bool dead;
} CheckedRow;

/* One reading of a segment, with the rows that there is memory for. */
typedef struct Pass
{
	SegmentInput input;
	Stream stream;
	uint32 first;
	uint32 count;
	CheckedRow *rows;
} Pass;

/* A fingerprint is a sum of these, so the entries may come in any order. */
static uint64
digest(uint64 a, uint64 b)
{
	uint64 pair[] = {a, b};

	return hash_bytes_extended((const unsigned char *) pair, sizeof(pair), 0);
}

static uint64
digest_of_row(const Row *row)
{
	return digest(~row_theta(row), row->kept);
}

static uint64
digest_of_entries(const Row *row, const uint64 *hashes, int depth)
{
	uint32 kept = row_kept(row);
	uint64 sum = 0;

	for (uint32 i = 0; i < kept; i++)
		sum += digest(hashes[i], entry_labels(hashes, kept, i, depth));
	return sum;
}

uint64
row_fingerprint(Relation index, const IndexValue *value, int depth)
{
	return digest_of_row(&value->row) +
		   included_digest(index, value->included) +
		   digest_of_entries(&value->row, value->hashes, depth);
}

/* A stored row's fingerprint, less its entries. */
static uint64
check_row(Check *check, BlockNumber block, const Row *row, RowValues values)
{
	MemoryContext caller = MemoryContextSwitchTo(check->scratch);
	uint64 sum;

	included_check(check->reader.index, block, values);
	sum = digest_of_row(row) + included_digest(check->reader.index, values);
	MemoryContextSwitchTo(caller);
	MemoryContextReset(check->scratch);
	return sum;
}

static void
check_list(Check *check, const Owner *owner)
{
	PendingCursor cursor;

	pending_begin(&cursor, &check->reader, owner);
	while (pending_next_row(&cursor))
		check->visit(
			&cursor.row.tid,
			check_row(check, check->reader.block, &cursor.row, cursor.values) +
				digest_of_entries(&cursor.row, pending_hashes(&cursor),
								  check->depth),
			check->reader.block, check->arg);
	pending_end(&cursor);
}

static void
check_rows(Check *check, Pass *pass, const Segment *segment)
{
	const Partition *stored = segment->header.partitions;
	Stream *stream = &pass->stream;
	Partition found = {0};

	for (uint32 number = 0; stream_next_row(stream); number++)
	{
		Partition one = partition_of_row(number, stream->row);
		const Fence *fence = &pass->input.fence;
		const Directory *directory = (const Directory *) stream->payload.bytes;

		if (fence->hash != 0 ||
			fence->row != directory->first + directory->count - 1)
			reader_damaged(&pass->input.reader,
						   "The page does not end where its fence says.");

		if (number == stored->first)
			found = one;
		else
			partition_extend(&found, &one);
		if (found.rows == stored->rows &&
			memcmp(&found, stored++, sizeof(Partition)) != 0)
			page_damaged(segment->reader->index, segment->owner.head,
						 "A partition's bounds are not those of its rows.");

		if (number - pass->first < pass->count)
			pass->rows[number - pass->first] = (CheckedRow){
				check_row(check, fence->block, stream->row, stream->values),
				row_kept(stream->row), fence->block, stream->row->tid,
				stream->dead};
	}
}

static void
check_leaf(Pass *pass)
{
	const Stream *stream = &pass->stream;
	const Entry *last = &stream->entries[stream->count - 1];
	Leaf leaf;

	if (last->hash != pass->input.fence.hash ||
		last->row != pass->input.fence.row)
		reader_damaged(&pass->input.reader,
					   "The page does not end where its fence says.");
	if (!leaf_open(&leaf, stream->payload.bytes, stream->payload.size,
				   stream->depth) ||
		!leaf_marks_are_sound(leaf))
		reader_damaged(&pass->input.reader,
					   "A leaf's marks do not lead to its chunks.");
}

static void
check_entries(Pass *pass)
{
	Stream *stream = &pass->stream;

	while (stream_next_chunk(stream))
	{
		if (stream->leaf.next == stream->leaf.end)
			check_leaf(pass);
		for (uint32 i = 0; i < stream->count; i++)
		{
			const Entry *entry = &stream->entries[i];
			uint32 slot = entry->row - pass->first;

			if (slot >= pass->count)
				continue;
			pass->rows[slot].fingerprint += digest(entry->hash, entry->labels);
			pass->rows[slot].entries_due--;
		}
	}
}

static void
count_page(BlockNumber block, void *count)
{
	(*(uint64 *) count)++;
}

static void
check_segment(Check *check, const Owner *owner)
{
	Relation index = check->reader.index;
	Size most = Min(check->memory, MaxAllocSize) / sizeof(CheckedRow);
	Pass *pass = palloc0(sizeof(Pass));
	uint64 pages = 0;
	Segment segment;

	segment_open(&segment, &check->reader, owner);
	segment_visit_pages(&segment, count_page, &pages);
	if (pages != owner->pages)
		page_damaged(index, owner->head,
					 "The segment's fences do not reach all of its pages.");

	pass->rows = palloc(Min(most, owner->rows) * sizeof(CheckedRow));
	for (; pass->first < owner->rows; pass->first += pass->count)
	{
		pass->count = Min(most, owner->rows - pass->first);
		segment_input_begin(&pass->input, &segment);
		stream_begin(&pass->stream, &pass->input.input, check->depth);
		check_rows(check, pass, &segment);
		check_entries(pass);

		for (uint32 i = 0; i < pass->count; i++)
		{
			const CheckedRow *row = &pass->rows[i];

			CHECK_FOR_INTERRUPTS();
			if (row->entries_due != 0)
				page_damaged(index, row->block,
							 "A row's entries are not as many as its hashes.");
			if (!row->dead)
				check->visit(&row->tid, row->fingerprint, row->block,
							 check->arg);
		}
	}
	pfree(pass->rows);
	pfree(pass);
}

/* Returns the id of the block's owner, or 0 for a new page. */
static uint64
owner_of_block(Relation index, BlockNumber block,
			   BufferAccessStrategy strategy)
{
	Buffer buffer = page_pin(index, block, strategy);
	Page page = BufferGetPage(buffer);
	const PageStamp *stamp;
	uint64 id = 0;

	LockBuffer(buffer, BUFFER_LOCK_SHARE);
	stamp = page_stamp(page);
	if (stamp != NULL && stamp->owner != 0)
		id = stamp->owner;
	else if (!PageIsNew(page))
		page_damaged(index, block, "The page has no valid stamp.");
	UnlockReleaseBuffer(buffer);
	return id;
}

/* A page that bears a live owner's stamp, but is not reached, would leak. */
static void
check_ownership(Check *check, Meta *view)
{
	Relation index = check->reader.index;
	BlockNumber blocks = RelationGetNumberOfBlocks(index);
	BufferAccessStrategy strategy = GetAccessStrategy(BAS_BULKREAD);
	uint32 stamped[MAX_OWNERS] = {0};
	Meta now = {0};

	for (BlockNumber block = META_BLOCK + 1; block < blocks; block++)
	{
		uint64 id = owner_of_block(index, block, strategy);
		const Owner *owner = meta_find(view, id);

		CHECK_FOR_INTERRUPTS();
		if (id >= now.next_id)
			meta_read(index, &now);
		if (id >= now.next_id)
			page_damaged(index, block, "The page's owner never existed.");

		/* The open list may have grown since. */
		if (owner != NULL && owner->state != OWNER_OPEN &&
			++stamped[owner - view->owners] > owner->pages)
			page_damaged(index, block,
						 "More pages bear this one's stamp than their owner "
						 "has.");
	}
	FreeAccessStrategy(strategy);
}

int
check_index(Relation index, Size memory, RowVisitor visit, void *arg)
{
	Check check = {.memory = memory, .visit = visit, .arg = arg};
	View view;

	check.scratch = AllocSetContextCreate(
		CurrentMemoryContext, "lshensemble check", ALLOCSET_DEFAULT_SIZES);
	reader_begin(&check.reader, index);
	view_open(&view, &check.reader);
	check.depth = (int) view.meta.depth;
	if (meta_count(&view.meta, OWNER_OPEN) > 1 ||
		meta_count(&view.meta, OWNER_SEALED) > 1)
		page_damaged(index, META_BLOCK, "There are too many pending lists.");

	for (uint32 i = 0; i < view.meta.owner_count; i++)
	{
		if (view.meta.owners[i].state == OWNER_SEGMENT)
			check_segment(&check, &view.meta.owners[i]);
		else
			check_list(&check, &view.meta.owners[i]);
	}
	check_ownership(&check, &view.meta);
	view_close(&view, &check.reader);
	MemoryContextDelete(check.scratch);
	return check.depth;
}
