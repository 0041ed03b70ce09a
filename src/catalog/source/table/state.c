/*
 * state.c
 *		A text that changes when a table's rows do.
 *
 * The statistics counters are the obvious witness, but another session reports
 * its changes seconds late, and they are lost in a crash and absent from a
 * standby.  So a small table's state is a checksum of its visible rows, which
 * is exact, and which VACUUM leaves alone.  A large table's is its counters,
 * its file, and a checksum of its last pages, where new rows usually go.
 */
#include "postgres.h"

#include "access/heapam.h"
#include "access/relation.h"
#include "access/tableam.h"
#include "access/xlog.h"
#include "catalog/pg_inherits.h"
#include "common/hashfn.h"
#include "miscadmin.h"
#include "pgstat.h"
#include "storage/bufmgr.h"
#include "storage/lmgr.h"
#include "utils/acl.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"
#include "utils/rel.h"
#include "utils/rls.h"
#include "utils/snapmgr.h"

#include "catalog/source/remote/facts.h"
#include "catalog/source/remote/state.h"
#include "signature/hash.h"

/* Up to here a checksum takes a few milliseconds. */
#define SMALL_TABLE_BYTES (8 * 1024 * 1024)
#define LAST_PAGES 16

/* Sums the hashes of the visible rows, so their order does not matter. */
static uint64
checksum_rows(Relation table, BlockNumber first, BlockNumber pages)
{
	TableScanDesc scan = table_beginscan_strat(table, GetActiveSnapshot(), 0,
											   NULL, true, false);
	HeapTuple row;
	uint64 sum = 0;

	heap_setscanlimits(scan, first, pages);
	while ((row = heap_getnext(scan, ForwardScanDirection)) != NULL)
	{
		/* The null bitmap and the data follow the header's fixed part. */
		sum += XXH3_64bits(row->t_data->t_bits,
						   row->t_len - SizeofHeapTupleHeader);
	}
	table_endscan(scan);
	return sum;
}

static uint64
checksum_last_pages(Relation table, BlockNumber limit)
{
	BlockNumber pages = RelationGetNumberOfBlocks(table);
	BlockNumber wanted = Min(pages, limit);

	return wanted == 0 ? 0 : checksum_rows(table, pages - wanted, wanted);
}

/* Rows ever written, with those that this session has yet to report. */
static uint64
count_writes(Oid table)
{
	static const PGFunction counters[] = {
		pg_stat_get_tuples_inserted, pg_stat_get_xact_tuples_inserted,
		pg_stat_get_tuples_updated,	 pg_stat_get_xact_tuples_updated,
		pg_stat_get_tuples_deleted,	 pg_stat_get_xact_tuples_deleted};
	uint64 writes = 0;

	for (size_t i = 0; i < lengthof(counters); i++)
		writes += DatumGetInt64(
			DirectFunctionCall1(counters[i], ObjectIdGetDatum(table)));
	return writes;
}

/*
 * A checksum lets its reader test guesses at the rows, so it takes the right
 * to read all of them.  A child table may have columns that its parent lacks.
 */
static bool
may_checksum(Relation parent, Relation member)
{
	Relation guard = member->rd_rel->relispartition ? parent : member;
	Oid table = RelationGetRelid(guard);

	return member->rd_tableam == GetHeapamTableAmRoutine() &&
		   DatumGetBool(DirectFunctionCall2(
			   has_schema_privilege_id,
			   ObjectIdGetDatum(RelationGetNamespace(guard)),
			   CStringGetTextDatum("USAGE"))) &&
		   pg_class_aclcheck(table, GetUserId(), ACL_SELECT) == ACLCHECK_OK &&
		   check_enable_rls(table, InvalidOid, true) != RLS_ENABLED;
}

/*
 * Opens a table and its descendants, the table first, without waiting for a
 * lock.  Returns false if one is locked or gone, or keeps its rows elsewhere.
 *
 * find_all_inheritors would either wait, or fail on a table just dropped.
 */
static bool
open_members(Oid table, List **members)
{
	List *queue = list_make1_oid(table);

	for (int i = 0; i < list_length(queue); i++)
	{
		Oid oid = list_nth_oid(queue, i);
		Relation member;

		if (!ConditionalLockRelationOid(oid, AccessShareLock))
			return false;
		member = try_relation_open(oid, NoLock);
		if (member == NULL)
		{
			UnlockRelationOid(oid, AccessShareLock);
			return false;
		}
		*members = lappend(*members, member);
		if (RELATION_IS_OTHER_TEMP(member) ||
			(!RelationIsPermanent(member) && RecoveryInProgress()) ||
			(member->rd_tableam == NULL &&
			 member->rd_rel->relkind != RELKIND_PARTITIONED_TABLE))
			return false;
		queue = list_concat_unique_oid(queue,
									   find_inheritance_children(oid, NoLock));
	}
	return true;
}

static bool
can_checksum_all(List *members)
{
	uint64 bytes = 0;
	ListCell *cell;

	foreach(cell, members)
	{
		Relation member = lfirst(cell);

		if (member->rd_tableam == NULL)
			continue;
		if (!may_checksum(linitial(members), member))
			return false;
		bytes += (uint64) RelationGetNumberOfBlocks(member) * BLCKSZ;
	}
	return bytes <= SMALL_TABLE_BYTES;
}

/* NULL if nothing would bear witness to a change. */
static char *
members_state(List *members)
{
	bool exact = can_checksum_all(members);
	uint64 state = 0;
	ListCell *cell;

	if (!exact)
	{
		if (!pgstat_track_counts || RecoveryInProgress())
			return NULL;
		pgstat_clear_snapshot();
	}

	foreach(cell, members)
	{
		Relation member = lfirst(cell);
		uint64 witness = 0;

		CHECK_FOR_INTERRUPTS();
		if (member->rd_tableam == NULL)
			continue;
		if (may_checksum(linitial(members), member))
			witness = checksum_last_pages(member,
										  exact ? MaxBlockNumber : LAST_PAGES);
		if (!exact)
			witness = hash_combine64(
				hash_combine64(witness, member->rd_rel->relfilenode),
				count_writes(RelationGetRelid(member)));
		state += witness;
	}
	return psprintf("%s " UINT64_FORMAT, exact ? "rows" : "counters", state);
}

PG_FUNCTION_INFO_V1(lshensemble_rows_state);
Datum
lshensemble_rows_state(PG_FUNCTION_ARGS)
{
	List *members = NIL;
	char *state = NULL;
	ListCell *cell;

	if (remote_is_mirror(PG_GETARG_OID(0)))
		state = remote_rows_state(PG_GETARG_OID(0));
	else if (open_members(PG_GETARG_OID(0), &members))
		state = members_state(members);

	/* A search may ask about more tables than the lock table has room for. */
	foreach(cell, members)
		relation_close(lfirst(cell), AccessShareLock);

	if (state == NULL)
		PG_RETURN_NULL();
	PG_RETURN_TEXT_P(cstring_to_text(state));
}
