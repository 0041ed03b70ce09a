/*
 * ref.c
 *		Making a lshensemble_ref, and taking its column, in SQL.
 */
#include "postgres.h"

#include "fmgr.h"

#include "catalog/store/ref.h"

PG_FUNCTION_INFO_V1(lshensemble_make_ref);
Datum
lshensemble_make_ref(PG_FUNCTION_ARGS)
{
	PG_RETURN_INT64(ref_make(PG_GETARG_OID(0), PG_GETARG_INT16(1)));
}

PG_FUNCTION_INFO_V1(lshensemble_ref_column);
Datum
lshensemble_ref_column(PG_FUNCTION_ARGS)
{
	PG_RETURN_INT16(ref_column(PG_GETARG_INT64(0)));
}
