/*
 * run.h
 *		A routine that writes to a catalog, in one transaction or in many.
 */
#ifndef LSHENSEMBLE_CATALOG_STORE_RUN_H
#define LSHENSEMBLE_CATALOG_STORE_RUN_H

#include "fmgr.h"

#include "catalog/store/catalog.h"

typedef struct CatalogRun
{
	Catalog *catalog;
	bool commits;
	int pin;
	MemoryContext lasting;
	MemoryContext step;
} CatalogRun;

/*
 * Opens or creates the catalog, pins the settings and takes the lock.  The run
 * commits only if asked, and if the caller is a procedure that may.  Until the
 * first run_next_step, what is allocated lasts until run_end.
 */
extern CatalogRun *run_begin(FunctionCallInfo fcinfo, const char *catalog,
							 bool commit_each);

/*
 * Commits if the run does, and takes the lock again.  Frees what the last step
 * allocated, and leaves an empty memory context current.
 */
extern void run_next_step(CatalogRun *run);

/* Indexes the catalog, and frees all that was allocated since run_begin. */
extern void run_end(CatalogRun *run);

#endif /* LSHENSEMBLE_CATALOG_STORE_RUN_H */
