/*
 * heapscan.h
 *		Reads a table's signatures for a build, alone or with workers.
 */
#ifndef LSHENSEMBLE_HEAPSCAN_H
#define LSHENSEMBLE_HEAPSCAN_H

#include "nodes/execnodes.h"

#include "index/write/spool.h"

/* What pg_stat_progress_create_index shows, after "initializing". */
typedef enum BuildPhase
{
	PHASE_SCANNING = 2,
	PHASE_SORTING,
	PHASE_WRITING
} BuildPhase;

typedef struct HeapScan
{
	Spool *spool; /* has every row to be indexed */
	double heap_rows;

	struct ParallelContext *workers; /* who own the spool's files, or NULL */
	Snapshot snapshot;
} HeapScan;

extern HeapScan heap_scan_run(Relation heap, Relation index, IndexInfo *info,
							  int depth);

/* Call it once the spool is written. */
extern void heap_scan_end(HeapScan *scan);

#endif /* LSHENSEMBLE_HEAPSCAN_H */
