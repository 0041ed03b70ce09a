/*
 * ordered_path.c
 *		Shapes the planner's path for an ordered scan.
 */
#include "postgres.h"

#include "catalog/pg_proc.h"
#include "nodes/makefuncs.h"
#include "nodes/nodeFuncs.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"
#include "utils/syscache.h"

#include "index/ordered_path.h"
#include "type/shared.h"

/*
 * The index orders by one distance, so the path promises no more, and the
 * planner sorts the ties incrementally.  The executor could order them too,
 * but its queue is outside work_mem, and loses each row's TID.
 */
static void
keep_first_ordering(IndexPath *path)
{
	if (list_length(path->indexorderbys) < 2)
		return;
	path->indexorderbys = list_make1(linitial(path->indexorderbys));
	path->indexorderbycols =
		list_make1_int(linitial_int(path->indexorderbycols));
	path->path.pathkeys = list_make1(linitial(path->path.pathkeys));
}

/*
 * Until ALTER EXTENSION, a database of release 1.0 lacks the function, and one
 * of that name could be anybody's.
 */
static Oid
find_share_function(Oid schema, Oid minhash)
{
	Oid oid = GetSysCacheOid3(PROCNAMEARGSNSP, Anum_pg_proc_oid,
							  CStringGetDatum("lshensemble_share"),
							  PointerGetDatum(buildoidvector(&minhash, 1)),
							  ObjectIdGetDatum(schema));
	FmgrInfo function;

	if (!OidIsValid(oid))
		return InvalidOid;
	fmgr_info(oid, &function);
	return function.fn_addr == lshensemble_share ? oid : InvalidOid;
}

/*
 * The executor would detoast the query anew for each partition, and keep all.
 */
static void
share_query(IndexPath *path)
{
	OpExpr *distance = linitial(path->indexorderbys);
	Node *query = lsecond(distance->args);
	Oid type = exprType(query);
	Oid share;

	if (!IS_OTHER_REL(path->indexinfo->rel) || IsA(query, Const))
		return;
	share = find_share_function(get_func_namespace(get_opcode(distance->opno)),
								type);
	if (!OidIsValid(share))
		return;

	distance = copyObjectImpl(distance);
	lsecond(distance->args) =
		makeFuncExpr(share, type, list_make1(lsecond(distance->args)),
					 InvalidOid, InvalidOid, COERCE_EXPLICIT_CALL);
	path->indexorderbys = list_make1(distance);
}

void
shape_ordered_path(IndexPath *path)
{
	keep_first_ordering(path);
	share_query(path);
}
