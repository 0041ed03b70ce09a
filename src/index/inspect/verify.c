/*
 * verify.c
 *		lshensemble_verify: checks an index, and compares it with its table.
 *
 * The rows of both are sorted together by TID.  Each row that the snapshot
 * sees in the table must then follow exactly one of the index's, with the same
 * fingerprint.  The index may have other rows: newer ones, and dead ones.
 */
#include "postgres.h"

#include "access/tableam.h"
#include "catalog/index.h"
#include "catalog/pg_operator.h"
#include "catalog/pg_type.h"
#include "executor/tuptable.h"
#include "utils/acl.h"
#include "utils/guc.h"
#include "utils/memutils.h"
#include "utils/snapmgr.h"
#include "utils/tuplesort.h"

#include "index/inspect/check.h"
#include "index/search/matches.h"
#include "index/pages/open.h"
#include "index/options.h"
#include "index/pages/page.h"
#include "index/write/value.h"

/* The columns of the sort.  The key is the TID, then a bit for the table. */
enum
{
	COLUMN_KEY,
	COLUMN_FINGERPRINT,
	COLUMN_BLOCK,
	COLUMNS
};

typedef struct Comparison
{
	Tuplesortstate *sort;
	TupleTableSlot *slot;
	int depth;
	MemoryContext scratch; /* for one row of the table */
} Comparison;

static void
begin_sort(Comparison *comparison, Size memory)
{
	TupleDesc columns = CreateTemplateTupleDesc(COLUMNS);
	AttrNumber key = COLUMN_KEY + 1;
	Oid order = Int8LessOperator;
	Oid collation = InvalidOid;
	bool nulls_first = false;

	for (int i = 1; i <= COLUMNS; i++)
		TupleDescInitEntry(columns, (AttrNumber) i, NULL, INT8OID, -1, 0);
	comparison->slot = MakeSingleTupleTableSlot(columns, &TTSOpsMinimalTuple);
	comparison->sort =
		tuplesort_begin_heap(columns, 1, &key, &order, &collation,
							 &nulls_first, (int) (memory / 1024), NULL, 0);
}

static void
put_row(Comparison *comparison, uint64 key, uint64 fingerprint,
		BlockNumber block)
{
	TupleTableSlot *slot = ExecClearTuple(comparison->slot);

	slot->tts_values[COLUMN_KEY] = UInt64GetDatum(key);
	slot->tts_values[COLUMN_FINGERPRINT] = UInt64GetDatum(fingerprint);
	slot->tts_values[COLUMN_BLOCK] = UInt64GetDatum(block);
	memset(slot->tts_isnull, false, COLUMNS * sizeof(bool));
	tuplesort_puttupleslot(comparison->sort, ExecStoreVirtualTuple(slot));
}

static void
put_index_row(const ItemPointerData *tid, uint64 fingerprint,
			  BlockNumber block, void *arg)
{
	put_row(arg, tid_to_number(tid) << 1, fingerprint, block);
}

static void
put_table_row(Relation index, ItemPointer tid, Datum *values, bool *isnull,
			  bool alive, void *arg)
{
	Comparison *comparison = arg;
	MemoryContext caller = MemoryContextSwitchTo(comparison->scratch);
	IndexValue value = value_read(index, tid, values, isnull);
	uint64 fingerprint = row_fingerprint(index, &value, comparison->depth);

	MemoryContextSwitchTo(caller);
	MemoryContextReset(comparison->scratch);
	put_row(comparison, tid_to_number(tid) << 1 | 1, fingerprint,
			InvalidBlockNumber);
}

/*
 * An index's expressions are its owner's code.  They run with the owner's
 * rights, and on a search path that a lesser role has not chosen.
 */
static void
read_table(Comparison *comparison, const OpenIndex *open, Snapshot snapshot)
{
	bool is_owner = compat_owns_relation(RelationGetRelid(open->index));
	int guc_level = NewGUCNestLevel();
	IndexInfo *info;
	Oid user;
	int security;

	GetUserIdAndSecContext(&user, &security);
	SetUserIdAndSecContext(open->table->rd_rel->relowner,
						   security | SECURITY_RESTRICTED_OPERATION);
	if (!is_owner)
		(void) set_config_option("search_path", "pg_catalog, pg_temp",
								 PGC_USERSET, PGC_S_SESSION, GUC_ACTION_SAVE,
								 true, 0, false);

	/* Read as a concurrent build does: by our snapshot, with root TIDs. */
	info = BuildIndexInfo(open->index);
	info->ii_Concurrent = true;
	table_index_build_scan(
		open->table, open->index, info, true, false, put_table_row, comparison,
		table_beginscan_strat(open->table, snapshot, 0, NULL, true, true));

	AtEOXact_GUC(false, guc_level);
	SetUserIdAndSecContext(user, security);
}

static void
report_row(const OpenIndex *open, ItemPointerData tid, int copies,
		   BlockNumber block)
{
	const char *row = psprintf("row (%u,%u) of table \"%s\"",
							   ItemPointerGetBlockNumberNoCheck(&tid),
							   ItemPointerGetOffsetNumberNoCheck(&tid),
							   RelationGetRelationName(open->table));

	if (copies > 1)
		page_damaged(open->index, block,
					 psprintf("The index has %s %d times.", row, copies));
	if (copies == 1)
		page_damaged(
			open->index, block,
			psprintf("The index has another signature%s for %s.",
					 included_count(open->index) > 0 ? " or other values" : "",
					 row));
	ereport(ERROR, (errcode(ERRCODE_INDEX_CORRUPTED),
					errmsg("index \"%s\" lacks %s",
						   RelationGetRelationName(open->index), row),
					errhint("Rebuild it with REINDEX.")));
}

static void
compare(Comparison *comparison, const OpenIndex *open)
{
	TupleTableSlot *slot = comparison->slot;
	uint64 last[COLUMNS] = {PG_UINT64_MAX};
	int copies = 0;

	tuplesort_performsort(comparison->sort);
	while (tuplesort_gettupleslot(comparison->sort, true, false, slot, NULL))
	{
		uint64 row[COLUMNS];

		CHECK_FOR_INTERRUPTS();
		slot_getallattrs(slot);
		for (int i = 0; i < COLUMNS; i++)
			row[i] = DatumGetUInt64(slot->tts_values[i]);
		if (row[COLUMN_KEY] >> 1 != last[COLUMN_KEY] >> 1)
			copies = 0;

		if (row[COLUMN_KEY] % 2 == 0)
		{
			memcpy(last, row, sizeof(row));
			copies++;
		}
		else if (copies != 1 ||
				 row[COLUMN_FINGERPRINT] != last[COLUMN_FINGERPRINT])
			report_row(open, tid_from_number(row[COLUMN_KEY] >> 1), copies,
					   (BlockNumber) last[COLUMN_BLOCK]);
	}
}

PG_FUNCTION_INFO_V1(lshensemble_verify);

Datum
lshensemble_verify(PG_FUNCTION_ARGS)
{
	OpenIndex open = open_index(PG_GETARG_OID(0), OPEN_TO_INSPECT);
	Size memory = maintenance_memory() / 2;
	Comparison comparison;

	/* Taken first, so that the index has each row that it sees. */
	Snapshot snapshot = RegisterSnapshot(GetTransactionSnapshot());

	check_index_serves(open.index, snapshot);
	begin_sort(&comparison, Max(memory, (Size) 64 * 1024));
	comparison.depth =
		check_index(open.index, memory, put_index_row, &comparison);
	comparison.scratch = AllocSetContextCreate(
		CurrentMemoryContext, "lshensemble verify", ALLOCSET_DEFAULT_SIZES);
	read_table(&comparison, &open, snapshot);
	MemoryContextDelete(comparison.scratch);
	compare(&comparison, &open);

	ExecDropSingleTupleTableSlot(comparison.slot);
	tuplesort_end(comparison.sort);
	UnregisterSnapshot(snapshot);
	close_index(&open);
	PG_RETURN_VOID();
}
