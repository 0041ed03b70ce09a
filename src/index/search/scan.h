/*
 * scan.h
 *		Scans: the access method's callbacks.
 */
#ifndef LSHENSEMBLE_SCAN_H
#define LSHENSEMBLE_SCAN_H

#include "access/genam.h"

#include "index/search/demands.h"
#include "signature/estimate.h"

extern IndexScanDesc lshensemble_begin_scan(Relation index, int keys,
											int orderings);
extern void lshensemble_rescan(IndexScanDesc scan, ScanKey keys, int key_count,
							   ScanKey orderings, int ordering_count);
extern bool lshensemble_get_tuple(IndexScanDesc scan, ScanDirection direction);
extern int64 lshensemble_get_bitmap(IndexScanDesc scan, TIDBitmap *bitmap);
extern void lshensemble_end_scan(IndexScanDesc scan);

/* What the index knows of a row, beyond its TID and the need for a recheck. */
typedef struct FoundRow
{
	bool is_null;	  /* its signature */
	Overlap overlap;  /* as demanded, unless the row needs a recheck */
	RowValues values; /* if demanded, and the snapshot is known to see the row;
						 else of size 0 */
} FoundRow;

/* Call it before the scan's first row.  It lasts over rescans. */
extern void scan_demand(IndexScanDesc scan, const Demands *demands);

/* Of the TID last returned, and valid until the next is asked for. */
extern FoundRow scan_found_row(IndexScanDesc scan);

/* The rows that the scan has fetched from the table itself, to compare them.
 */
extern uint64 scan_comparisons(IndexScanDesc scan);

#endif /* LSHENSEMBLE_SCAN_H */
