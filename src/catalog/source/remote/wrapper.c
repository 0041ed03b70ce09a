/*
 * wrapper.c
 *		The foreign data wrapper that reads the tables of other databases.
 *
 * postgres_fdw changes the session's settings when it connects, and keeps a
 * transaction open for as long as ours.  This one can only read.  It fetches
 * the columns that a query uses, and ends its transaction with the last row.
 */
#include "postgres.h"

#include "access/sysattr.h"
#include "catalog/pg_type.h"
#include "executor/executor.h"
#include "foreign/fdwapi.h"
#include "foreign/foreign.h"
#include "funcapi.h"
#include "optimizer/optimizer.h"
#include "optimizer/pathnode.h"
#include "optimizer/planmain.h"
#include "optimizer/restrictinfo.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"
#include "utils/memutils.h"
#include "utils/rel.h"

#include "catalog/source/remote/facts.h"
#include "catalog/source/remote/state.h"
#include "compat.h"

PG_FUNCTION_INFO_V1(lshensemble_wrapper);

/*
 * Nothing is known of the size.  So dear a start keeps it out of inner loops.
 */
#define ASSUMED_ROWS 10000
#define START_COST 10000

/* The first fetch shows how wide the rows are. */
#define FIRST_FETCH_ROWS 500
#define FETCH_BYTES (4 * 1024 * 1024)

typedef struct MirrorScan
{
	RemoteReader reader; /* first, as it is passed back */
	Oid relation;
	List *attributes; /* that are fetched */
	AttInMetadata *input;

	bool has_begun;
	bool has_ended;
	int fetch_rows;
	Tuplestorestate *rows; /* fetched, and not yet returned */
	TupleTableSlot *row;
	MemoryContext scratch;
	MemoryContextCallback cleanup;
} MirrorScan;

static void
estimate_size(PlannerInfo *root, RelOptInfo *rel, Oid relation)
{
	rel->rows = clamp_row_est(
		ASSUMED_ROWS * clauselist_selectivity(root, rel->baserestrictinfo, 0,
											  JOIN_INNER, NULL));
}

static void
add_paths(PlannerInfo *root, RelOptInfo *rel, Oid relation)
{
	add_path(rel, (Path *) compat_foreign_scan_path(
					  root, rel, START_COST, START_COST + ASSUMED_ROWS));
}

static ForeignScan *
make_plan(PlannerInfo *root, RelOptInfo *rel, Oid relation, ForeignPath *path,
		  List *targets, List *clauses, Plan *outer)
{
	List *conditions = extract_actual_clauses(clauses, false);
	Bitmapset *used = NULL;
	List *attributes = NIL;

	pull_varattnos((Node *) rel->reltarget->exprs, rel->relid, &used);
	pull_varattnos((Node *) conditions, rel->relid, &used);
	for (int i = 1; i <= rel->max_attr; i++)
		if ((bms_is_member(i - FirstLowInvalidHeapAttributeNumber, used) ||
			 bms_is_member(-FirstLowInvalidHeapAttributeNumber, used)) &&
			get_attnum(relation,
					   get_attname(relation, (AttrNumber) i, false)) == i)
			attributes = lappend_int(attributes, i);
	return make_foreignscan(targets, conditions, rel->relid, NIL,
							list_make1(attributes), NIL, NIL, outer);
}

static char *
select_sql(const MirrorScan *scan)
{
	StringInfo sql = makeStringInfo();
	ListCell *cell;

	/* What is an oid here may be a regclass there. */
	foreach(cell, scan->attributes)
		appendStringInfo(
			sql, "%s%s%s", sql->len > 0 ? ", " : "",
			quote_identifier(remote_column_name(
				scan->relation, (AttrNumber) lfirst_int(cell))),
			TupleDescAttr(scan->input->tupdesc, lfirst_int(cell) - 1)
						->atttypid == OIDOID
				? "::oid"
				: "");
	return psprintf("SELECT %s FROM %s", sql->len > 0 ? sql->data : "NULL",
					remote_table_sql(scan->relation));
}

static void
fetch(MirrorScan *scan)
{
	MemoryContext caller = MemoryContextSwitchTo(scan->scratch);
	char *sql = psprintf("FETCH %d FROM lshensemble", scan->fetch_rows);
	char **texts = palloc0(scan->input->tupdesc->natts * sizeof(char *));
	const PGresult *rows;
	ListCell *cell;

	if (scan->has_begun)
		rows = remote_continue(&scan->reader, sql);
	else
	{
		remote_check_waited(scan->relation);
		rows = remote_begin(
			GetForeignTable(scan->relation)->serverid,
			psprintf("DECLARE lshensemble NO SCROLL CURSOR FOR %s; %s",
					 select_sql(scan), sql),
			&scan->reader);
		scan->has_begun = true;
	}
	for (int row = 0; row < PQntuples(rows); row++)
	{
		foreach(cell, scan->attributes)
			texts[lfirst_int(cell) - 1] =
				remote_text(rows, row, foreach_current_index(cell));
		tuplestore_puttuple(scan->rows,
							BuildTupleFromCStrings(scan->input, texts));
	}

	scan->has_ended = PQntuples(rows) < scan->fetch_rows;
	scan->fetch_rows = (int) Max(
		(size_t) FETCH_BYTES * PQntuples(rows) / PQresultMemorySize(rows), 1);
	if (scan->has_ended)
		remote_end(&scan->reader);
	MemoryContextSwitchTo(caller);
	MemoryContextReset(scan->scratch);
}

/* A pool may have just one connection for us, so two scans take turns. */
static void
fetch_rest(RemoteReader *reader)
{
	MirrorScan *scan = (MirrorScan *) reader;

	while (!scan->has_ended)
		fetch(scan);
}

static void
abandon(void *scan)
{
	remote_abandon(&((MirrorScan *) scan)->reader);
}

static void
begin_scan(ForeignScanState *node, int flags)
{
	Relation table = node->ss.ss_currentRelation;
	MirrorScan *scan = palloc(sizeof(MirrorScan));

	*scan = (MirrorScan){
		.reader.finish = fetch_rest,
		.relation = RelationGetRelid(table),
		.attributes =
			linitial(((ForeignScan *) node->ss.ps.plan)->fdw_private),
		.input = TupleDescGetAttInMetadata(RelationGetDescr(table)),
		.fetch_rows = FIRST_FETCH_ROWS,
		.rows = tuplestore_begin_heap(false, false,
									  Max(work_mem, 4 * FETCH_BYTES / 1024)),
		.row = ExecInitExtraTupleSlot(
			node->ss.ps.state, RelationGetDescr(table), &TTSOpsMinimalTuple),
		.scratch = AllocSetContextCreate(
			CurrentMemoryContext, "lshensemble fetch", ALLOCSET_DEFAULT_SIZES),
		.cleanup = {.func = abandon, .arg = scan}};

	/* After an error, nothing else would end the transaction there. */
	MemoryContextRegisterResetCallback(CurrentMemoryContext, &scan->cleanup);
	node->fdw_state = scan;
}

static TupleTableSlot *
next_row(ForeignScanState *node)
{
	MirrorScan *scan = node->fdw_state;

	while (!tuplestore_gettupleslot(scan->rows, true, false, scan->row))
	{
		if (scan->has_ended)
			return ExecClearTuple(node->ss.ss_ScanTupleSlot);
		tuplestore_clear(scan->rows);
		fetch(scan);
	}
	return ExecCopySlot(node->ss.ss_ScanTupleSlot, scan->row);
}

static void
restart_scan(ForeignScanState *node)
{
	MirrorScan *scan = node->fdw_state;

	remote_end(&scan->reader);
	ExecClearTuple(scan->row);
	tuplestore_clear(scan->rows);
	scan->has_begun = scan->has_ended = false;
}

static void
end_scan(ForeignScanState *node)
{
	restart_scan(node);
	tuplestore_end(((MirrorScan *) node->fdw_state)->rows);
}

Datum
lshensemble_wrapper(PG_FUNCTION_ARGS)
{
	FdwRoutine *routine = makeNode(FdwRoutine);

	routine->GetForeignRelSize = estimate_size;
	routine->GetForeignPaths = add_paths;
	routine->GetForeignPlan = make_plan;
	routine->BeginForeignScan = begin_scan;
	routine->IterateForeignScan = next_row;
	routine->ReScanForeignScan = restart_scan;
	routine->EndForeignScan = end_scan;
	PG_RETURN_POINTER(routine);
}
