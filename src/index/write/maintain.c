/*
 * maintain.c
 *		Flushes pending lists and merges segments.
 */
#include "postgres.h"

#include "commands/vacuum.h"
#include "utils/memutils.h"

#include "forest/merge.h"
#include "index/write/append.h"
#include "index/pages/locks.h"
#include "index/write/maintain.h"
#include "index/options.h"
#include "index/pages/pause.h"
#include "index/pages/pending.h"
#include "index/write/publish.h"
#include "index/write/reclaim.h"
#include "index/pages/segment.h"
#include "index/write/spool.h"

/* A long merge looks at the pending list after this many pages. */
#define KEEP_UP_PAGES 32

bool
pending_is_full(Relation index, uint32 pages)
{
	return (uint64) pages * BLCKSZ >
		   (uint64) index_options(index).pending_limit * 1024;
}

/* Clears up after the lock's last holder.  Returns as maintenance_begin. */
static bool
take_over(Relation index)
{
	Meta meta;

	meta_read(index, &meta);
	reclaim_abandoned(index);
	reclaim_retired(index);
	return meta_first(&meta, OWNER_BUILDING) != NULL ||
		   meta_first(&meta, OWNER_SEALED) != NULL;
}

bool
maintenance_begin(Relation index)
{
	index_lock(index, MAINTENANCE_LOCK, true);
	return take_over(index);
}

void
maintenance_end(Relation index)
{
	index_unlock(index, MAINTENANCE_LOCK);
}

static MemoryContext
enter_context(void)
{
	return MemoryContextSwitchTo(
		AllocSetContextCreate(CurrentMemoryContext, "lshensemble maintenance",
							  ALLOCSET_DEFAULT_SIZES));
}

static void
leave_context(MemoryContext caller)
{
	MemoryContextDelete(MemoryContextSwitchTo(caller));
}

static void
after_flush_page(NewSegment *segment)
{
	pause_at("flush-page");
}

static void
flush_list(Relation index, const Owner *list, int depth)
{
	Spool *spool = spool_create(depth, maintenance_memory());
	NewSegment *segment;
	PendingCursor cursor;
	Reader reader;

	pause_at("flush-sealed");
	reader_begin(&reader, index);
	pending_begin(&cursor, &reader, list);
	while (pending_next_row(&cursor))
		spool_add(spool, &cursor.row, cursor.values, pending_hashes(&cursor));
	pending_end(&cursor);
	reader_release(&reader);

	segment = new_segment_begin(index, after_flush_page);
	spool_write(spool, &segment->output);
	pause_at("flush-written");
	new_segment_publish(segment, list, 1);
	pause_at("flush-published");
}

static void
flush_sealed(Relation index)
{
	Meta meta;
	const Owner *list;

	meta_read(index, &meta);
	list = meta_first(&meta, OWNER_SEALED);
	if (list != NULL)
	{
		MemoryContext caller = enter_context();

		flush_list(index, list, (int) meta.depth);
		leave_context(caller);
		reclaim_retired(index);
	}
}

static void
after_brief_merge_page(NewSegment *segment)
{
	pause_at("merge-page");
}

/*
 * Nobody else can flush meanwhile, and every search reads the pending list.
 * That work is the inserts', so VACUUM's cost limit does not slow it.
 */
static void
after_long_merge_page(NewSegment *segment)
{
	pause_at("merge-page");
	compat_vacuum_delay_point();
	if (segment->writer.pages % KEEP_UP_PAGES == 0)
		maintain_keep_up(segment->writer.index, segment->writer.owner);
}

static void
merge_segments(Relation index, const Owner *owners, int count, int depth,
			   MergeGoal goal)
{
	Input **inputs = palloc(count * sizeof(Input *));
	NewSegment *result;
	Reader reader;

	reader_begin(&reader, index);
	for (int i = 0; i < count; i++)
	{
		SegmentInput *input = palloc(sizeof(SegmentInput));
		Segment segment;

		segment_open(&segment, &reader, &owners[i]);
		segment_input_begin(input, &segment);
		inputs[i] = &input->input;
	}
	reader_release(&reader);

	result = new_segment_begin(index, goal <= MERGE_BRIEFLY
										  ? after_brief_merge_page
										  : after_long_merge_page);
	merge_inputs(inputs, count, depth, &result->output);
	pause_at("merge-written");
	new_segment_publish(result, owners, count);
	pause_at("merge-published");
}

/* Returns false if the policy finds nothing to merge. */
static bool
merge_once(Relation index, MergeGoal goal, uint64 after)
{
	Owner chosen[MAX_OWNERS];
	MemoryContext caller;
	Meta meta;
	int count;

	meta_read(index, &meta);
	count = choose_merge(&meta, goal, after, chosen);
	if (count == 0)
		return false;

	caller = enter_context();
	merge_segments(index, chosen, count, (int) meta.depth, goal);
	leave_context(caller);
	reclaim_retired(index);
	return true;
}

/*
 * Makes room before it flushes, so that no run of errors between a flush and
 * its merge can pile up segments.
 */
static void
flush(Relation index, uint64 after)
{
	while (merge_once(index, MERGE_FOR_ROOM, after))
		continue;

	/* An error or a crash may have left a list sealed. */
	flush_sealed(index);
	append_seal(index);
	flush_sealed(index);
}

void
maintain_flush(Relation index)
{
	flush(index, ALL_SEGMENTS);
}

/*
 * Inserts may add segments as fast as we merge, so we stop in any case: once
 * each could have been rewritten and merged.
 */
void
maintain_merge(Relation index, MergeGoal goal)
{
	Meta meta;
	int merges;

	meta_read(index, &meta);
	merges = goal == MERGE_ALL ? 1 : 2 * meta_count(&meta, OWNER_SEGMENT);
	while (merges > 0 && merge_once(index, goal, ALL_SEGMENTS))
		merges--;
}

void
maintain_keep_up(Relation index, uint64 after)
{
	Meta meta;
	const Owner *list;

	meta_read(index, &meta);
	list = meta_first(&meta, OWNER_OPEN);
	if (list != NULL && pending_is_full(index, list->pages))
	{
		flush(index, after);
		merge_once(index, MERGE_BRIEFLY, after);
	}
}

/*
 * Work that has outlasted one insert's statement_timeout would outlast that of
 * every next one.  So the second try gets to its end before it can be
 * cancelled. The session can still be terminated.
 */
void
maintain_after_insert(Relation index)
{
	bool is_second_try;

	if (!index_lock(index, MAINTENANCE_LOCK, false))
		return;
	is_second_try = take_over(index);
	if (is_second_try)
		HOLD_CANCEL_INTERRUPTS();
	maintain_keep_up(index, ALL_SEGMENTS);
	if (is_second_try)
		RESUME_CANCEL_INTERRUPTS();
	maintenance_end(index);
}
