/*
 * scan.h
 *		Scans: the access method's callbacks.
 */
#ifndef LSHENSEMBLE_SCAN_H
#define LSHENSEMBLE_SCAN_H

#include "access/genam.h"

#include "index/search/demands.h"
#include "index/search/matches.h"

extern IndexScanDesc lshensemble_begin_scan(Relation index, int keys,
											int orderings);
extern void lshensemble_rescan(IndexScanDesc scan, ScanKey keys, int key_count,
							   ScanKey orderings, int ordering_count);
extern bool lshensemble_get_tuple(IndexScanDesc scan, ScanDirection direction);
extern int64 lshensemble_get_bitmap(IndexScanDesc scan, TIDBitmap *bitmap);
extern void lshensemble_end_scan(IndexScanDesc scan);

/* Call it before the scan's first row.  It lasts over rescans. */
extern void scan_demand(IndexScanDesc scan, const Demands *demands);

/*
 * The match whose TID was last returned.  Its overlap is as demanded, unless
 * it needs a recheck.  *values is set to its included values if the row can be
 * had from the index alone, and else to NULL.  Both are valid until the next
 * TID is asked for.
 */
extern const Match *scan_last_match(IndexScanDesc scan, const uint8 **values);

/*
 * The rows that the scan has fetched from the table itself, to compare them.
 */
extern uint64 scan_comparisons(IndexScanDesc scan);

#endif /* LSHENSEMBLE_SCAN_H */
