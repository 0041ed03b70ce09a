/*
 * vacuum.h
 *		VACUUM: the access method's callbacks.
 */
#ifndef LSHENSEMBLE_VACUUM_H
#define LSHENSEMBLE_VACUUM_H

#include "access/genam.h"

extern IndexBulkDeleteResult *
lshensemble_bulk_delete(IndexVacuumInfo *info, IndexBulkDeleteResult *stats,
						IndexBulkDeleteCallback is_dead, void *arg);
extern IndexBulkDeleteResult *
lshensemble_vacuum_cleanup(IndexVacuumInfo *info,
						   IndexBulkDeleteResult *stats);

#endif /* LSHENSEMBLE_VACUUM_H */
