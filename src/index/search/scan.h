/*
 * scan.h
 *		Scans: the access method's callbacks.
 */
#ifndef LSHENSEMBLE_SCAN_H
#define LSHENSEMBLE_SCAN_H

#include "access/genam.h"

extern IndexScanDesc lshensemble_begin_scan(Relation index, int keys,
											int orderings);
extern void lshensemble_rescan(IndexScanDesc scan, ScanKey keys, int key_count,
							   ScanKey orderings, int ordering_count);
extern bool lshensemble_get_tuple(IndexScanDesc scan, ScanDirection direction);
extern int64 lshensemble_get_bitmap(IndexScanDesc scan, TIDBitmap *bitmap);
extern void lshensemble_end_scan(IndexScanDesc scan);

#endif /* LSHENSEMBLE_SCAN_H */
