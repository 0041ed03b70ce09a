/*
 * am.h
 *		The access method's callbacks.
 */
#ifndef LSHENSEMBLE_AM_H
#define LSHENSEMBLE_AM_H

#include "access/amapi.h"
#include "nodes/execnodes.h"

/* The strategy of <->>.  Those of the searches are their SearchKind. */
#define STRATEGY_DISTANCE 4

/* handler.c */
extern bool is_lshensemble_index(Relation index);

/* build.c */
extern IndexBuildResult *lshensemble_build(Relation heap, Relation index,
										   IndexInfo *info);
extern void lshensemble_build_empty(Relation index);
extern char *lshensemble_build_phase(int64 phase);

/* insert.c */
extern bool lshensemble_insert(Relation index, Datum *values, bool *isnull,
							   ItemPointer tid, Relation heap,
							   IndexUniqueCheck unique, bool unchanged,
							   IndexInfo *info);

/* vacuum.c */
extern IndexBulkDeleteResult *
lshensemble_bulk_delete(IndexVacuumInfo *info, IndexBulkDeleteResult *stats,
						IndexBulkDeleteCallback is_dead, void *arg);
extern IndexBulkDeleteResult *
lshensemble_vacuum_cleanup(IndexVacuumInfo *info,
						   IndexBulkDeleteResult *stats);

/* scan.c */
extern IndexScanDesc lshensemble_begin_scan(Relation index, int keys,
											int orderings);
extern void lshensemble_rescan(IndexScanDesc scan, ScanKey keys, int key_count,
							   ScanKey orderings, int ordering_count);
extern bool lshensemble_get_tuple(IndexScanDesc scan, ScanDirection direction);
extern int64 lshensemble_get_bitmap(IndexScanDesc scan, TIDBitmap *bitmap);
extern void lshensemble_end_scan(IndexScanDesc scan);

/* cost.c */
extern void lshensemble_cost(struct PlannerInfo *root, struct IndexPath *path,
							 double loops, Cost *startup, Cost *total,
							 Selectivity *selectivity, double *correlation,
							 double *pages);

/* options.c */
extern bytea *lshensemble_options(Datum reloptions, bool validate);

#endif /* LSHENSEMBLE_AM_H */
