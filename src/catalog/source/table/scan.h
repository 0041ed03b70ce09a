/*
 * scan.h
 *		The rows of a relation, one at a time.
 */
#ifndef LSHENSEMBLE_CATALOG_SOURCE_TABLE_SCAN_H
#define LSHENSEMBLE_CATALOG_SOURCE_TABLE_SCAN_H

#include "catalog/source/kind.h"

/* As their namesakes in SourceKind. */
extern CellType relation_cell_type(const SourceShape *shape, int place,
								   bool clean);
extern RowScan *relation_scan(const SourceShape *shape,
							  const ScanNeeds *needs);

#endif /* LSHENSEMBLE_CATALOG_SOURCE_TABLE_SCAN_H */
