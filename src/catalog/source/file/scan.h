/*
 * scan.h
 *		The rows of a file, one at a time.
 */
#ifndef LSHENSEMBLE_CATALOG_SOURCE_FILE_SCAN_H
#define LSHENSEMBLE_CATALOG_SOURCE_FILE_SCAN_H

#include "catalog/source/kind.h"

/* As their namesakes in SourceKind. */
extern CellType file_cell_type(const SourceShape *shape, int place,
							   bool clean);
extern RowScan *file_scan(const SourceShape *shape, const ScanNeeds *needs);

#endif /* LSHENSEMBLE_CATALOG_SOURCE_FILE_SCAN_H */
