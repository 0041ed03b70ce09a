/*
 * run.c
 *		A routine that writes to a catalog, in one transaction or in many.
 */
#include "postgres.h"

#include "access/xact.h"
#include "executor/spi.h"
#include "miscadmin.h"
#include "nodes/parsenodes.h"
#include "tcop/pquery.h"
#include "utils/memutils.h"

#include "catalog/store/arguments.h"
#include "catalog/store/run.h"

static bool
may_commit(FunctionCallInfo fcinfo)
{
	return fcinfo->context != NULL && IsA(fcinfo->context, CallContext) &&
		   !castNode(CallContext, fcinfo->context)->atomic &&
		   !IsSubTransaction();
}

CatalogRun *
run_begin(FunctionCallInfo fcinfo, const char *catalog, bool commit_each)
{
	bool commits = commit_each && may_commit(fcinfo);
	CatalogRun *run;

	SPI_connect_ext(commits ? SPI_OPT_NONATOMIC : 0);
	run = palloc(sizeof(CatalogRun));
	run->commits = commits;
	run->lasting = CurrentMemoryContext;
	run->step = AllocSetContextCreate(run->lasting, "lshensemble run",
									  ALLOCSET_DEFAULT_SIZES);
	run->catalog = catalog_open(catalog);
	run->pin = query_pin();
	catalog_lock(run->catalog);
	return run;
}

void
run_next_step(CatalogRun *run)
{
	CHECK_FOR_INTERRUPTS();
	MemoryContextSwitchTo(run->step);
	MemoryContextReset(run->step);
	if (!run->commits)
		return;

	query_unpin(run->pin);
	SPI_commit();
	SPI_start_transaction();
	MemoryContextSwitchTo(run->step);
	run->pin = query_pin();

	/* In this order, the snapshot sees all that other writers have done. */
	catalog_lock(run->catalog);
	EnsurePortalSnapshotExists();
}

void
run_end(CatalogRun *run)
{
	run_next_step(run);
	catalog_index(run->catalog);
	query_unpin(run->pin);
	SPI_finish();
}

/*
 * For routines in SQL: (catalog text, writes bool) gives the table.  To write,
 * it is created and migrated if need be, and stays locked.
 */
PG_FUNCTION_INFO_V1(lshensemble_catalog);
Datum
lshensemble_catalog(PG_FUNCTION_ARGS)
{
	const char *name = text_argument(fcinfo, 0);
	Catalog *catalog;
	int pin;

	if (!bool_argument(fcinfo, 1))
		PG_RETURN_OID(catalog_find(name)->relation);
	catalog = catalog_open(name);
	pin = query_pin();
	catalog_lock(catalog);
	query_unpin(pin);
	PG_RETURN_OID(catalog->relation);
}
