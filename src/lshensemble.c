/*
 * lshensemble.c
 *		The module's entry point.
 */
#include "postgres.h"

#include "fmgr.h"
#include "utils/guc.h"

#include "catalog/export/seen.h"
#include "catalog/source/scope.h"
#include "compat.h"
#include "file/disk.h"
#include "index/answer_path.h"
#include "index/options.h"
#include "index/pages/pause.h"

PG_MODULE_MAGIC;

/* NOLINTNEXTLINE(bugprone-reserved-identifier): the server names it. */
extern PGDLLEXPORT void _PG_init(void);

void
_PG_init(void)
{
	options_init();
	answer_path_init();
	pause_init();
	disk_init();
	scope_init();
	schema_init();
	seen_init();
	MarkGUCPrefixReserved("lshensemble");
}
