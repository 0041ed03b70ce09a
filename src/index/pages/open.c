/*
 * open.c
 *		Opens an index for a function that a user has called on it.
 */
#include "postgres.h"

#include "access/genam.h"
#include "access/htup_details.h"
#include "access/table.h"
#include "access/xact.h"
#include "access/xlog.h"
#include "catalog/index.h"
#include "utils/acl.h"
#include "utils/lsyscache.h"
#include "utils/rel.h"
#include "utils/rls.h"
#include "utils/snapmgr.h"

#include "compat.h"
#include "index/options.h"
#include "index/pages/open.h"

compat_noreturn static void
report_wrong_object(Oid oid)
{
	const char *name = get_rel_name(oid);

	if (name == NULL)
		ereport(ERROR,
				(errcode(ERRCODE_UNDEFINED_TABLE),
				 errmsg("index with OID %u does not exist", oid),
				 errhint("Name an index made with USING lshensemble.")));
	if (get_rel_relkind(oid) == RELKIND_PARTITIONED_INDEX)
		ereport(ERROR, (errcode(ERRCODE_WRONG_OBJECT_TYPE),
						errmsg("\"%s\" is a partitioned index", name),
						errhint("Name the index of one partition; "
								"pg_partition_tree() lists them.")));
	ereport(ERROR, (errcode(ERRCODE_WRONG_OBJECT_TYPE),
					errmsg("\"%s\" is not an lshensemble index", name),
					errhint("Name an index made with USING lshensemble.")));
}

static void
check_rights(Oid table, Oid index, Purpose purpose)
{
	if (purpose == OPEN_TO_CHANGE)
	{
		if (!compat_owns_relation(index))
			ereport(ERROR,
					(errcode(ERRCODE_INSUFFICIENT_PRIVILEGE),
					 errmsg("must be owner of index %s", get_rel_name(index)),
					 errhint("Use the role that owns its table.")));
		return;
	}
	if (pg_class_aclcheck(table, GetUserId(), ACL_SELECT) != ACLCHECK_OK)
		ereport(ERROR,
				(errcode(ERRCODE_INSUFFICIENT_PRIVILEGE),
				 errmsg("permission denied for table %s", get_rel_name(table)),
				 errhint("Inspecting an index takes the SELECT privilege on "
						 "its whole table.")));
	if (check_enable_rls(table, InvalidOid, true) == RLS_ENABLED)
		ereport(ERROR,
				(errcode(ERRCODE_INSUFFICIENT_PRIVILEGE),
				 errmsg("permission denied for index %s", get_rel_name(index)),
				 errdetail("Row security may hide rows that it holds."),
				 errhint("Use a role that the table's policies do not "
						 "apply to.")));
}

static void
check_usable(Relation index)
{
	const char *name = RelationGetRelationName(index);

	if (RELATION_IS_OTHER_TEMP(index))
		ereport(ERROR,
				(errcode(ERRCODE_FEATURE_NOT_SUPPORTED),
				 errmsg("cannot access temporary indexes of other sessions"),
				 errhint("Use the session that made the index.")));
	if (!RelationIsPermanent(index) && RecoveryInProgress())
		ereport(ERROR,
				(errcode(ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE),
				 errmsg("cannot access unlogged index \"%s\" during recovery",
						name),
				 errhint("Use the primary server.")));
	if (!index->rd_index->indisvalid)
		ereport(ERROR, (errcode(ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE),
						errmsg("index \"%s\" is not valid", name),
						errhint("Wait for its build to end, or REINDEX it.")));
}

/* Rights come before locks, and the table's lock before the index's. */
OpenIndex
open_index(Oid oid, Purpose purpose)
{
	LOCKMODE mode =
		purpose == OPEN_TO_CHANGE ? RowExclusiveLock : AccessShareLock;
	Oid table = IndexGetRelation(oid, true);
	OpenIndex open;

	if (!OidIsValid(table) || get_rel_relkind(oid) != RELKIND_INDEX)
		report_wrong_object(oid);
	check_rights(table, oid, purpose);
	if (purpose == OPEN_TO_CHANGE && XactReadOnly)
		ereport(ERROR,
				(errcode(ERRCODE_READ_ONLY_SQL_TRANSACTION),
				 errmsg("cannot execute lshensemble_compact() %s",
						RecoveryInProgress() ? "during recovery"
											 : "in a read-only transaction"),
				 errhint("Use a read-write transaction on the primary.")));

	open.table = table_open(table, mode);
	open.index = index_open(oid, mode);
	if (!is_lshensemble_index(open.index) ||
		open.index->rd_index->indrelid != table)
		report_wrong_object(oid);
	check_usable(open.index);
	return open;
}

/* An index has no entry for a version of a row that a build found replaced. */
void
check_index_serves(Relation index, Snapshot snapshot)
{
	TransactionId maker = HeapTupleHeaderGetXmin(index->rd_indextuple->t_data);

	if (!index->rd_index->indcheckxmin)
		return;
	if (TransactionIdIsCurrentTransactionId(maker)
			? IsolationUsesXactSnapshot()
			: XidInMVCCSnapshot(maker, snapshot))
		ereport(
			ERROR,
			(errcode(ERRCODE_T_R_SERIALIZATION_FAILURE),
			 errmsg("index \"%s\" is newer than the transaction's snapshot",
					RelationGetRelationName(index)),
			 errhint("Use it in a new transaction.")));
}

void
close_index(OpenIndex *open)
{
	index_close(open->index, NoLock);
	table_close(open->table, NoLock);
}
