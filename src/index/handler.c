/*
 * handler.c
 *		Tells the server what the access method can do.
 */
#include "postgres.h"

#include "access/htup_details.h"
#include "catalog/pg_amop.h"
#include "catalog/pg_opclass.h"
#include "commands/vacuum.h"
#include "utils/catcache.h"
#include "utils/regproc.h"
#include "utils/rel.h"
#include "utils/syscache.h"

#include "index/cost.h"
#include "index/options.h"
#include "index/search/scan.h"
#include "index/write/build.h"
#include "index/write/insert.h"
#include "index/write/vacuum.h"

/* The strategy of <->>.  Those of the searches are their SearchKind. */
#define STRATEGY_DISTANCE 4

static bool
validate_operators(Oid opclass)
{
	HeapTuple tuple = SearchSysCache1(CLAOID, ObjectIdGetDatum(opclass));
	CatCList *operators;
	bool valid = true;

	if (!HeapTupleIsValid(tuple))
		elog(ERROR, "cache lookup failed for operator class %u", opclass);
	operators = SearchSysCacheList1(
		AMOPSTRATEGY,
		ObjectIdGetDatum(((Form_pg_opclass) GETSTRUCT(tuple))->opcfamily));

	for (int i = 0; i < operators->n_members; i++)
	{
		Form_pg_amop member =
			(Form_pg_amop) GETSTRUCT(&operators->members[i]->tuple);

		if ((member->amopstrategy == STRATEGY_DISTANCE) ==
			(member->amoppurpose == AMOP_ORDER))
			continue;
		ereport(INFO, (errcode(ERRCODE_INVALID_OBJECT_DEFINITION),
					   errmsg("operator %s has the wrong purpose for "
							  "lshensemble strategy %d",
							  format_operator(member->amopopr),
							  member->amopstrategy)));
		valid = false;
	}
	ReleaseCatCacheList(operators);
	ReleaseSysCache(tuple);
	return valid;
}

/* The server answers all the others, but leaves this one to us. */
static bool
report_property(Oid index, int column, IndexAMProperty property,
				const char *name, bool *result, bool *isnull)
{
	if (property != AMPROP_DISTANCE_ORDERABLE || column == 0)
		return false;
	*result = column == 1;
	return true;
}

PG_FUNCTION_INFO_V1(lshensemble_handler);

Datum
lshensemble_handler(PG_FUNCTION_ARGS)
{
	IndexAmRoutine *am = makeNode(IndexAmRoutine);

	am->amstrategies = STRATEGY_DISTANCE;
	am->amcanorderbyop = true;
	am->amoptionalkey = true;
	am->amcaninclude = true;
	am->amusemaintenanceworkmem = true;
	am->amparallelvacuumoptions =
		VACUUM_OPTION_PARALLEL_BULKDEL | VACUUM_OPTION_PARALLEL_CLEANUP;

	am->ambuild = lshensemble_build;
	am->ambuildempty = lshensemble_build_empty;
	am->ambuildphasename = lshensemble_build_phase;
	am->aminsert = lshensemble_insert;
	am->ambulkdelete = lshensemble_bulk_delete;
	am->amvacuumcleanup = lshensemble_vacuum_cleanup;
	am->amcostestimate = lshensemble_cost;
	am->amoptions = lshensemble_options;
	am->amproperty = report_property;
	am->amvalidate = validate_operators;
	am->ambeginscan = lshensemble_begin_scan;
	am->amrescan = lshensemble_rescan;
	am->amgettuple = lshensemble_get_tuple;
	am->amgetbitmap = lshensemble_get_bitmap;
	am->amendscan = lshensemble_end_scan;

	PG_RETURN_POINTER(am);
}
