/*
 * build.c
 *		CREATE INDEX: makes the table's rows into one segment.
 */
#include "postgres.h"

#include "commands/progress.h"
#include "pgstat.h"
#include "utils/memutils.h"

#include "index/write/build.h"
#include "index/write/heapscan.h"
#include "index/options.h"
#include "index/pages/pause.h"
#include "index/write/publish.h"

/* In this phase the tuples that are counted are entries. */
static void
report_page(NewSegment *segment)
{
	const int fields[] = {PROGRESS_CREATEIDX_SUBPHASE,
						  PROGRESS_CREATEIDX_TUPLES_TOTAL,
						  PROGRESS_CREATEIDX_TUPLES_DONE};
	const int64 values[] = {PHASE_WRITING, (int64) segment->sizes.entries,
							(int64) segment->output.entries};

	pgstat_progress_update_multi_param(lengthof(fields), fields, values);
	pause_at("build-page");
}

IndexBuildResult *
lshensemble_build(Relation heap, Relation index, IndexInfo *info)
{
	IndexBuildResult *result = palloc(sizeof(IndexBuildResult));
	MemoryContext context = AllocSetContextCreate(
		CurrentMemoryContext, "lshensemble build", ALLOCSET_DEFAULT_SIZES);
	MemoryContext caller;
	int depth = index_options(index).depth;
	HeapScan scan;
	NewSegment *segment;

	meta_create(index, MAIN_FORKNUM, depth);

	caller = MemoryContextSwitchTo(context);
	scan = heap_scan_run(heap, index, info, depth);
	segment = new_segment_begin(index, report_page);
	result->heap_tuples = scan.heap_rows;
	result->index_tuples = spool_write(scan.spool, &segment->output);
	new_segment_publish(segment, NULL, 0);
	heap_scan_end(&scan);

	MemoryContextSwitchTo(caller);
	MemoryContextDelete(context);
	return result;
}

void
lshensemble_build_empty(Relation index)
{
	meta_create(index, INIT_FORKNUM, index_options(index).depth);
}

char *
lshensemble_build_phase(int64 phase)
{
	switch (phase)
	{
		case PROGRESS_CREATEIDX_SUBPHASE_INITIALIZE:
			return "initializing";
		case PHASE_SCANNING:
			return "scanning table";
		case PHASE_SORTING:
			return "sorting entries";
		case PHASE_WRITING:
			return "writing segment";
		default:
			return NULL;
	}
}
