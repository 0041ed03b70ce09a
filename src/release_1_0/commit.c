/*
 * commit.c
 *		Tells a procedure whether it may commit.
 *
 * PL/pgSQL has no way to ask, and cannot catch the error of trying.
 */
#include "postgres.h"

#include "access/xact.h"
#include "executor/spi.h"
#include "fmgr.h"

PG_FUNCTION_INFO_V1(lshensemble_may_commit);
Datum
lshensemble_may_commit(PG_FUNCTION_ARGS)
{
	PG_RETURN_BOOL(SPI_inside_nonatomic_context() && !IsSubTransaction());
}
