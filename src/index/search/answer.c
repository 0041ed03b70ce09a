/*
 * answer.c
 *		The plan node that answers from the index.
 *
 * It is an index-only scan that the server's own cannot be, since the index
 * has no signature to give back.  A row comes from the index alone if the plan
 * needs only included columns and counts, the search has found it visible, and
 * it needs no recheck.  Any other is fetched from the table.
 */
#include "postgres.h"

#include "access/relscan.h"
#include "access/tableam.h"
#include "executor/executor.h"
#include "optimizer/optimizer.h"
#include "storage/predicate.h"
#include "tcop/pquery.h"
#include "utils/lsyscache.h"

#include "compat.h"
#include "index/pages/included.h"
#include "index/search/answer.h"
#include "index/search/scan.h"
#include "type/minhash.h"
#include "type/stand_in.h"

/* A column of the node's slot that the plan reads. */
typedef struct AnswerColumn
{
	int place;			  /* in the slot, from 0 */
	AttrNumber attribute; /* in the table */
	int included;		  /* among the included columns, or -1 */
} AnswerColumn;

/* The conditions or the ordering, as the index takes them. */
typedef struct AnswerKeys
{
	int count;
	ScanKeyData *items;
	List *operands; /* an ExprState for each */
} AnswerKeys;

typedef struct AnswerState
{
	CustomScanState node;
	Relation index;
	IndexScanDesc scan; /* NULL until the first row is asked for */
	bool started;		/* since the last rescan */
	Demands demands;

	AnswerKeys keys;
	AnswerKeys ordering;
	ExprContext *operands; /* holds them until the next rescan */
	ExprState *filter;

	int column_count;
	AnswerColumn *columns;
	bool stands_in;
	StandIn stand_in;
	ExprState *twin;	  /* or NULL */
	bool twin_is_checked; /* since the last rescan */
	bool twin_differs;

	bool is_from_index; /* the row last returned */
	TupleTableSlot *table_row;
	ExprState *signature; /* of that row, if the key is an expression */
	uint64 comparisons;	  /* by the scan, that EXPLAIN has been told of */
} AnswerState;

static AnswerKeys
prepare_keys(AnswerState *state, AnswerClauses which)
{
	List *clauses = answer_clauses(&state->node, which);
	AnswerKeys keys = {
		.items = palloc0(list_length(clauses) * sizeof(ScanKeyData))};
	ListCell *cell;

	foreach(cell, clauses)
	{
		const OpExpr *clause = lfirst_node(OpExpr, cell);

		keys.items[keys.count++] =
			(ScanKeyData){.sk_attno = 1,
						  .sk_strategy = get_op_opfamily_strategy(
							  clause->opno, state->index->rd_opfamily[0])};
		keys.operands =
			lappend(keys.operands,
					ExecInitExpr(lsecond(clause->args), &state->node.ss.ps));
	}
	return keys;
}

static int
included_place(Relation index, AttrNumber attribute)
{
	for (int i = 0; i < included_count(index); i++)
		if (index->rd_index->indkey.values[i + 1] == attribute)
			return i;
	return -1;
}

/*
 * Only the finished plan tells which columns are read.  Returns whether the
 * index has them all.
 */
static bool
find_columns(AnswerState *state)
{
	const CustomScan *plan = (CustomScan *) state->node.ss.ps.plan;
	Bitmapset *read = NULL;
	bool covered = included_count(state->index) > 0;
	ListCell *cell;

	pull_varattnos(
		(Node *) list_make3(plan->scan.plan.targetlist, plan->scan.plan.qual,
							answer_clauses(&state->node, ANSWER_FILTERS)),
		INDEX_VAR, &read);
	state->columns =
		palloc(list_length(plan->custom_scan_tlist) * sizeof(AnswerColumn));
	for_each_from(cell, plan->custom_scan_tlist, state->stands_in ? 1 : 0)
	{
		const TargetEntry *entry = lfirst_node(TargetEntry, cell);
		AttrNumber attribute = castNode(Var, entry->expr)->varattno;
		AnswerColumn column = {entry->resno - 1, attribute,
							   included_place(state->index, attribute)};

		if (!bms_is_member(entry->resno - FirstLowInvalidHeapAttributeNumber,
						   read))
			continue;
		state->columns[state->column_count++] = column;
		covered &= column.included >= 0;
	}
	return covered;
}

static ExprState *
prepare_signature(Relation index, EState *executor)
{
	AttrNumber attribute = index->rd_index->indkey.values[0];

	if (attribute == InvalidAttrNumber)
		return ExecPrepareExpr(linitial(RelationGetIndexExpressions(index)),
							   executor);
	return NULL;
}

/* Fills the slot's included columns.  Any others stay as they were. */
static inline void
take_included(AnswerState *state, const uint8 *values)
{
	TupleTableSlot *slot = state->node.ss.ss_ScanTupleSlot;
	MemoryContext caller = MemoryContextSwitchTo(
		state->node.ss.ps.ps_ExprContext->ecxt_per_tuple_memory);
	Datum datums[INDEX_MAX_KEYS];
	bool nulls[INDEX_MAX_KEYS];

	included_unpack(state->index, values, datums, nulls);
	MemoryContextSwitchTo(caller);
	for (int i = 0; i < state->column_count; i++)
	{
		const AnswerColumn *column = &state->columns[i];

		if (column->included < 0)
			continue;
		slot->tts_values[column->place] = datums[column->included];
		slot->tts_isnull[column->place] = nulls[column->included];
	}
}

static bool
passes_filter(void *arg, RowValues values)
{
	AnswerState *state = arg;
	ExprContext *context = state->node.ss.ps.ps_ExprContext;

	take_included(state, values.bytes);
	context->ecxt_scantuple = state->node.ss.ss_ScanTupleSlot;
	return ExecQualAndReset(state->filter, context);
}

static void
begin_answer(CustomScanState *node, EState *executor, int flags)
{
	AnswerState *state = (AnswerState *) node;
	TupleTableSlot *slot = node->ss.ss_ScanTupleSlot;
	Index table = ((Scan *) node->ss.ps.plan)->scanrelid;

	state->index = index_open((Oid) answer_setting(&state->node, ANSWER_INDEX),
							  exec_rt_fetch(table, executor)->rellockmode);
	state->stands_in = answer_setting(&state->node, ANSWER_STANDS_IN);
	state->keys = prepare_keys(state, ANSWER_KEYS);
	state->ordering = prepare_keys(state, ANSWER_ORDERING);
	state->operands = CreateExprContext(executor);
	state->filter = ExecInitQual(answer_clauses(&state->node, ANSWER_FILTERS),
								 &node->ss.ps);
	if (answer_clauses(&state->node, ANSWER_TWIN) != NIL)
		state->twin = ExecInitExpr(
			linitial(answer_clauses(&state->node, ANSWER_TWIN)), &node->ss.ps);
	state->signature = prepare_signature(state->index, executor);
	state->table_row = table_slot_create(node->ss.ss_currentRelation,
										 &executor->es_tupleTable);
	state->demands = (Demands){
		.counting = answer_setting(&state->node, ANSWER_COUNTING),
		.values = find_columns(state),
		.filter = state->filter != NULL ? passes_filter : NULL,
		.filter_arg = state,
		.filter_share = 1.0 / answer_setting(&state->node, ANSWER_FILTER_ODDS),
		.rows = answer_setting(&state->node, ANSWER_ROWS)};
	stand_in_begin(&state->stand_in, state->demands.counting != COUNTING_NONE);
	memset(slot->tts_isnull, true,
		   slot->tts_tupleDescriptor->natts * sizeof(bool));
	slot->tts_tableOid = RelationGetRelid(node->ss.ss_currentRelation);
}

/* The operands are detoasted once, here, as the server's index scans do. */
static void
evaluate_keys(AnswerKeys *keys, ExprContext *context)
{
	MemoryContext caller =
		MemoryContextSwitchTo(context->ecxt_per_tuple_memory);

	for (int i = 0; i < keys->count; i++)
	{
		bool is_null;
		Datum operand =
			ExecEvalExpr(list_nth(keys->operands, i), context, &is_null);

		keys->items[i].sk_flags = is_null ? SK_ISNULL : 0;
		keys->items[i].sk_argument =
			is_null ? (Datum) 0 : PointerGetDatum(PG_DETOAST_DATUM(operand));
	}
	MemoryContextSwitchTo(caller);
}

static void
start_search(AnswerState *state)
{
	if (state->scan == NULL)
	{
		state->scan = compat_index_beginscan(
			state->node.ss.ss_currentRelation, state->index,
			state->node.ss.ps.state->es_snapshot, state->keys.count,
			state->ordering.count);
		scan_demand(state->scan, &state->demands);
	}
	ResetExprContext(state->operands);
	evaluate_keys(&state->keys, state->operands);
	evaluate_keys(&state->ordering, state->operands);
	index_rescan(state->scan, state->keys.items, state->keys.count,
				 state->ordering.items, state->ordering.count);
	state->started = true;
	state->twin_is_checked = state->twin == NULL;
}

static Datum
fetched_signature(AnswerState *state, bool *is_null)
{
	ExprContext *context = state->node.ss.ps.ps_ExprContext;

	if (state->signature == NULL)
		return slot_getattr(state->table_row,
							state->index->rd_index->indkey.values[0], is_null);
	context->ecxt_scantuple = state->table_row;
	return ExecEvalExprSwitchContext(state->signature, context, is_null);
}

/* Tries the keys on the row last fetched, and makes its overlap exact. */
static bool
recheck(AnswerState *state, Overlap *overlap)
{
	const ScanKeyData *ordering = state->ordering.items;
	bool is_null;
	Datum signature = fetched_signature(state, &is_null);

	/* Only a damaged TID leads to a NULL here. */
	if (is_null)
		return false;
	for (int i = state->keys.count - 1; i >= 0; i--)
	{
		const ScanKeyData *key = &state->keys.items[i];
		double threshold;
		PackedSignature query =
			minhash_query_view(key->sk_argument, &threshold);

		*overlap = minhash_overlap(&query, signature);
		if (overlap_score((SearchKind) key->sk_strategy, *overlap) < threshold)
			return false;
	}
	if (state->demands.counting != COUNTING_NONE &&
		state->ordering.count > 0 && !(ordering->sk_flags & SK_ISNULL))
	{
		PackedSignature query = minhash_view(ordering->sk_argument);

		*overlap = minhash_overlap(&query, signature);
	}
	return true;
}

/*
 * Fills the slot, unless the snapshot does not see the row or it fails its
 * recheck.
 */
static bool
take_from_table(AnswerState *state, Overlap *overlap)
{
	TupleTableSlot *slot = state->node.ss.ss_ScanTupleSlot;
	ExprContext *context = state->node.ss.ps.ps_ExprContext;

	InstrCountTuples2(state, 1);
	if (!index_fetch_heap(state->scan, state->table_row))
		return false;
	if (state->scan->xs_recheck)
	{
		MemoryContext caller =
			MemoryContextSwitchTo(context->ecxt_per_tuple_memory);
		bool passes = recheck(state, overlap);

		MemoryContextSwitchTo(caller);
		ResetExprContext(context);
		if (!passes)
			return false;
	}
	for (int i = 0; i < state->column_count; i++)
	{
		const AnswerColumn *column = &state->columns[i];
		bool *is_null = &slot->tts_isnull[column->place];

		slot->tts_values[column->place] =
			column->attribute > 0
				? slot_getattr(state->table_row, column->attribute, is_null)
				: slot_getsysattr(state->table_row, column->attribute,
								  is_null);
	}
	return true;
}

/* A serializable transaction has read the row all the same. */
static void
take_from_index(AnswerState *state, const uint8 *values)
{
	IndexScanDesc scan = state->scan;

	if (IsolationIsSerializable())
		PredicateLockPage(scan->heapRelation,
						  ItemPointerGetBlockNumber(&scan->xs_heaptid),
						  scan->xs_snapshot);
	take_included(state, values);
}

/* The rows that a search compares count as fetched. */
static inline bool
next_tid(AnswerState *state)
{
	bool found = index_getnext_tid(state->scan, ForwardScanDirection) != NULL;

	if (state->node.ss.ps.instrument != NULL)
	{
		uint64 comparisons = scan_comparisons(state->scan);

		InstrCountTuples2(state, (double) (comparisons - state->comparisons));
		state->comparisons = comparisons;
	}
	return found;
}

/* It waits for a row, as the select list would have. */
static void
check_twin(AnswerState *state)
{
	MemoryContext caller =
		MemoryContextSwitchTo(state->operands->ecxt_per_tuple_memory);
	bool is_ordered = state->ordering.count > 0;
	const ScanKeyData *counted =
		is_ordered ? state->ordering.items : state->keys.items;
	bool is_null;
	Datum value = ExecEvalExpr(state->twin, state->operands, &is_null);

	state->twin_is_checked = state->twin_differs = true;
	if (!is_null && !(counted->sk_flags & SK_ISNULL))
	{
		double threshold;
		PackedSignature twin = minhash_view(value);
		PackedSignature query =
			is_ordered ? minhash_view(counted->sk_argument)
					   : minhash_query_view(counted->sk_argument, &threshold);

		state->twin_differs = !minhash_views_are_equal(&twin, &query);
	}
	MemoryContextSwitchTo(caller);
}

static inline void
take_key(AnswerState *state, const Match *match)
{
	TupleTableSlot *slot = state->node.ss.ss_ScanTupleSlot;

	slot->tts_isnull[0] = match->is_null;
	slot->tts_values[0] = state->twin_differs
							  ? fetched_signature(state, &slot->tts_isnull[0])
							  : PointerGetDatum(&state->stand_in);
}

static TupleTableSlot *
next_row(ScanState *node)
{
	AnswerState *state = (AnswerState *) node;
	TupleTableSlot *slot = node->ss_ScanTupleSlot;

	/* It counts as filled from here on, since the filter reads it too. */
	if (TTS_EMPTY(slot) || TTS_SHOULDFREE(slot))
		ExecStoreVirtualTuple(ExecClearTuple(slot));
	if (!state->started)
		start_search(state);
	while (next_tid(state))
	{
		const uint8 *values;
		const Match *match = scan_last_match(state->scan, &values);

		CHECK_FOR_INTERRUPTS();
		if (!state->twin_is_checked)
			check_twin(state);
		state->stand_in.overlap = match->overlap;
		state->is_from_index = values != NULL && !state->twin_differs;
		if (state->is_from_index)
			take_from_index(state, values);
		else if (!take_from_table(state, &state->stand_in.overlap))
			continue;
		if (state->stands_in)
			take_key(state, match);
		slot->tts_tid = state->scan->xs_heaptid;
		return slot;
	}
	return ExecClearTuple(slot);
}

/*
 * The planner offers this node to no statement that locks or changes its rows.
 */
static bool
recheck_locked_row(ScanState *node, TupleTableSlot *slot)
{
	elog(ERROR, "an lshensemble scan cannot recheck a locked row");
	return false;
}

static TupleTableSlot *
run_answer(CustomScanState *node)
{
	return ExecScan(&node->ss, next_row, recheck_locked_row);
}

static void
rescan_answer(CustomScanState *node)
{
	((AnswerState *) node)->started = false;
	ExecScanReScan(&node->ss);
}

/*
 * The server calls this whenever a FETCH ends.  WHERE CURRENT OF takes the
 * slot's TID, and would silently miss a row that has had a heap-only update if
 * that were the index's TID.  So a cursor's current row is looked up after
 * all.
 */
static void
pause_answer(CustomScanState *node)
{
	AnswerState *state = (AnswerState *) node;
	TupleTableSlot *slot = node->ss.ss_ScanTupleSlot;

	if (TTS_EMPTY(slot) || !state->is_from_index || ActivePortal == NULL ||
		ActivePortal->name[0] == '\0')
		return;
	state->is_from_index = false;
	if (index_fetch_heap(state->scan, state->table_row))
		slot->tts_tid = state->scan->xs_heaptid;
	ExecClearTuple(state->table_row);
	table_index_fetch_reset(state->scan->xs_heapfetch);
}

static void
end_answer(CustomScanState *node)
{
	AnswerState *state = (AnswerState *) node;

	if (state->scan != NULL)
		index_endscan(state->scan);
	index_close(state->index, NoLock);
}

static const CustomExecMethods answer_exec_methods = {
	.CustomName = ANSWER_NAME,
	.BeginCustomScan = begin_answer,
	.ExecCustomScan = run_answer,
	.EndCustomScan = end_answer,
	.ReScanCustomScan = rescan_answer,
	.ShutdownCustomScan = pause_answer,
	.ExplainCustomScan = answer_explain};

static Node *
create_answer(CustomScan *plan)
{
	AnswerState *state = palloc0(sizeof(AnswerState));

	NodeSetTag(state, T_CustomScanState);
	state->node.methods = &answer_exec_methods;
	return (Node *) state;
}

const CustomScanMethods answer_scan_methods = {
	.CustomName = ANSWER_NAME, .CreateCustomScanState = create_answer};
