/*
 * compact.c
 *		lshensemble_compact: merges everything into one segment.
 */
#include "postgres.h"

#include "fmgr.h"

#include "index/write/maintain.h"
#include "index/pages/open.h"

PG_FUNCTION_INFO_V1(lshensemble_compact);

Datum
lshensemble_compact(PG_FUNCTION_ARGS)
{
	OpenIndex open = open_index(PG_GETARG_OID(0), OPEN_TO_CHANGE);

	maintenance_begin(open.index);
	maintain_flush(open.index);
	maintain_merge(open.index, MERGE_ALL);
	maintenance_end(open.index);
	close_index(&open);
	PG_RETURN_VOID();
}
