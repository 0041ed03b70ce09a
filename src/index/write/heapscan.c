/*
 * heapscan.c
 *		Reads a table's signatures for a build, alone or with workers.
 *
 * In a parallel build the leader and each worker sort their share of the
 * table into runs, and the leader is left to merge them all.
 */
#include "postgres.h"

#include <fcntl.h>

#include "access/genam.h"
#include "access/parallel.h"
#include "access/table.h"
#include "access/tableam.h"
#include "catalog/index.h"
#include "commands/progress.h"
#include "optimizer/optimizer.h"
#include "pgstat.h"
#include "storage/sharedfileset.h"
#include "utils/snapmgr.h"

#include "compat.h"
#include "index/write/heapscan.h"
#include "index/options.h"
#include "index/write/value.h"

#define KEY_SHARED UINT64CONST(0x4C53484500000001)
#define KEY_TABLE_SCAN UINT64CONST(0x4C53484500000002)

/* What one process has done. */
typedef struct Share
{
	double heap_rows;
	bool broken_hot_chain;
} Share;

typedef struct Shared
{
	Oid heap;
	Oid index;
	bool concurrent;
	int depth;
	Size memory; /* for each process */
	SharedFileSet files;
	pg_atomic_uint64 rows_read;
	Share shares[FLEXIBLE_ARRAY_MEMBER]; /* the leader's first */
} Shared;

typedef struct Collector
{
	Spool *spool;
	MemoryContext context; /* the spool's */
	pg_atomic_uint64 *rows_read;
} Collector;

extern PGDLLEXPORT void lshensemble_build_worker(dsm_segment *segment,
												 shm_toc *toc);

static void
collect_row(Relation index, ItemPointer tid, Datum *values, bool *isnull,
			bool alive, void *arg)
{
	Collector *collector = arg;
	MemoryContext caller = MemoryContextSwitchTo(collector->context);
	IndexValue value = value_read(index, tid, values, isnull);

	spool_add(collector->spool, &value.row, value.included, value.hashes);
	value_free(&value);
	MemoryContextSwitchTo(caller);

	pgstat_progress_update_param(
		PROGRESS_CREATEIDX_TUPLES_DONE,
		(int64) pg_atomic_add_fetch_u64(collector->rows_read, 1));
}

static void
do_share(Relation heap, Relation index, shm_toc *toc, int process,
		 Spool *spool)
{
	Shared *shared = shm_toc_lookup(toc, KEY_SHARED, false);
	Share *share = &shared->shares[process];
	IndexInfo *info = BuildIndexInfo(index);
	Collector collector = {spool, CurrentMemoryContext, &shared->rows_read};

	info->ii_Concurrent = shared->concurrent;
	share->heap_rows = table_index_build_scan(
		heap, index, info, true, process == 0, collect_row, &collector,
		table_beginscan_parallel(heap,
								 shm_toc_lookup(toc, KEY_TABLE_SCAN, false)));
	share->broken_hot_chain = info->ii_BrokenHotChain;

	pgstat_progress_update_param(PROGRESS_CREATEIDX_SUBPHASE, PHASE_SORTING);
	spool_end_rows(spool);
}

void
lshensemble_build_worker(dsm_segment *segment, shm_toc *toc)
{
	Shared *shared = shm_toc_lookup(toc, KEY_SHARED, false);

	/* The locks that the leader has. */
	Relation heap =
		table_open(shared->heap,
				   shared->concurrent ? ShareUpdateExclusiveLock : ShareLock);
	Relation index =
		index_open(shared->index, shared->concurrent ? RowExclusiveLock
													 : AccessExclusiveLock);
	int process = ParallelWorkerNumber + 1;
	Spool *spool;

	SharedFileSetAttach(&shared->files, segment);
	spool = spool_create_shared(shared->depth, shared->memory, &shared->files,
								process);
	do_share(heap, index, toc, process, spool);
	spool_hand_over(spool);
	index_close(index, NoLock);
	table_close(heap, NoLock);
}

/* Returns NULL if there is no shared memory to be had. */
static Shared *
launch_workers(HeapScan *scan, Relation heap, Relation index, bool concurrent,
			   int depth, int workers)
{
	Size shared_size =
		offsetof(Shared, shares) + (workers + 1) * sizeof(Share);
	Size scan_size;
	ParallelContext *context;
	ParallelTableScanDesc table_scan;
	Shared *shared;

	EnterParallelMode();
	scan->workers = context = CreateParallelContext(
		"$libdir/lshensemble", "lshensemble_build_worker", workers);
	scan->snapshot =
		concurrent ? RegisterSnapshot(GetTransactionSnapshot()) : SnapshotAny;

	scan_size = table_parallelscan_estimate(heap, scan->snapshot);
	shm_toc_estimate_chunk(&context->estimator, shared_size);
	shm_toc_estimate_chunk(&context->estimator, scan_size);
	shm_toc_estimate_keys(&context->estimator, 2);
	InitializeParallelDSM(context);
	if (context->seg == NULL)
	{
		heap_scan_end(scan);
		return NULL;
	}

	shared = shm_toc_allocate(context->toc, shared_size);
	memset(shared, 0, shared_size);
	shared->heap = RelationGetRelid(heap);
	shared->index = RelationGetRelid(index);
	shared->concurrent = concurrent;
	shared->depth = depth;
	shared->memory = maintenance_memory() / (workers + 1);
	SharedFileSetInit(&shared->files, context->seg);
	pg_atomic_init_u64(&shared->rows_read, 0);
	shm_toc_insert(context->toc, KEY_SHARED, shared);

	table_scan = shm_toc_allocate(context->toc, scan_size);
	table_parallelscan_initialize(heap, table_scan, scan->snapshot);
	shm_toc_insert(context->toc, KEY_TABLE_SCAN, table_scan);

	LaunchParallelWorkers(context);
	ereport(DEBUG1, (errmsg_internal("building index \"%s\" with %d workers",
									 RelationGetRelationName(index),
									 context->nworkers_launched)));
	return shared;
}

static void
gather_shares(HeapScan *scan, Shared *shared, IndexInfo *info)
{
	WaitForParallelWorkersToFinish(scan->workers);
	for (int i = 0; i <= scan->workers->nworkers_launched; i++)
	{
		const Share *share = &shared->shares[i];

		scan->heap_rows += share->heap_rows;
		info->ii_BrokenHotChain |= share->broken_hot_chain;
		if (i > 0)
			spool_take_over(scan->spool, &shared->files, i);
	}
}

/* Before version 17 the server plans workers only for a btree, so we ask. */
HeapScan
heap_scan_run(Relation heap, Relation index, IndexInfo *info, int depth)
{
	HeapScan scan = {0};
	int workers = plan_create_index_workers(RelationGetRelid(heap),
											RelationGetRelid(index));
	Shared *shared = NULL;

	pgstat_progress_update_param(PROGRESS_CREATEIDX_SUBPHASE, PHASE_SCANNING);
	if (workers > 0)
		shared = launch_workers(&scan, heap, index, info->ii_Concurrent, depth,
								workers);
	scan.spool = spool_create(depth, shared != NULL ? shared->memory
													: maintenance_memory());
	if (shared != NULL)
	{
		do_share(heap, index, scan.workers->toc, 0, scan.spool);
		gather_shares(&scan, shared, info);
	}
	else
	{
		pg_atomic_uint64 rows_read;
		Collector collector = {scan.spool, CurrentMemoryContext, &rows_read};

		pg_atomic_init_u64(&rows_read, 0);
		scan.heap_rows = table_index_build_scan(heap, index, info, true, true,
												collect_row, &collector, NULL);
		pgstat_progress_update_param(PROGRESS_CREATEIDX_SUBPHASE,
									 PHASE_SORTING);
	}
	return scan;
}

void
heap_scan_end(HeapScan *scan)
{
	if (scan->workers == NULL)
		return;
	if (scan->snapshot != SnapshotAny)
		UnregisterSnapshot(scan->snapshot);
	DestroyParallelContext(scan->workers);
	ExitParallelMode();
	scan->workers = NULL;
}
