/*
 * sorter.c
 *		Sorts rows within a budget of memory: tuplesort, without its ceremony.
 */
#include "postgres.h"

#include "catalog/pg_collation.h"
#include "catalog/pg_type.h"
#include "utils/array.h"
#include "utils/builtins.h"
#include "utils/tuplesort.h"
#include "utils/typcache.h"

#include "catalog/store/sorter.h"
#include "compat.h"

#define MAX_KEYS 8

/* tuplesort takes no less. */
#define MIN_KILOBYTES 64

struct Sorter
{
	Tuplesortstate *state;
	TupleTableSlot *input;
	TupleTableSlot *output;
	bool is_sorted;
};

Sorter *
sorter_begin(const SorterSpec *spec)
{
	Sorter *sorter = palloc0(sizeof(Sorter));
	TupleDesc row = CreateTemplateTupleDesc(spec->columns);
	AttrNumber columns[MAX_KEYS];
	Oid operators[MAX_KEYS];
	Oid collations[MAX_KEYS];
	bool nulls_first[MAX_KEYS] = {0};

	Assert(spec->key_count <= MAX_KEYS);
	for (int i = 0; i < spec->columns; i++)
		TupleDescInitEntry(row, (AttrNumber) (i + 1), NULL, spec->types[i], -1,
						   0);
	for (int i = 0; i < spec->key_count; i++)
	{
		int column = spec->keys[i] & ~SORT_DESCENDING;
		Oid type = spec->types[column];
		TypeCacheEntry *order =
			lookup_type_cache(type, TYPECACHE_LT_OPR | TYPECACHE_GT_OPR);

		columns[i] = (AttrNumber) (column + 1);
		operators[i] =
			spec->keys[i] & SORT_DESCENDING ? order->gt_opr : order->lt_opr;
		collations[i] = order->typcollation;
	}
	sorter->state = tuplesort_begin_heap(
		row, spec->key_count, columns, operators, collations, nulls_first,
		Max(spec->kilobytes, MIN_KILOBYTES), NULL, compat_sort_may_be_bounded);
	sorter->input = MakeSingleTupleTableSlot(row, &TTSOpsVirtual);
	sorter->output = MakeSingleTupleTableSlot(row, &TTSOpsMinimalTuple);
	return sorter;
}

void
sorter_limit(Sorter *sorter, int64 rows)
{
	tuplesort_set_bound(sorter->state, Max(rows, 1));
}

TupleTableSlot *
sorter_row(Sorter *sorter)
{
	TupleTableSlot *row = ExecClearTuple(sorter->input);

	memset(row->tts_isnull, true, row->tts_tupleDescriptor->natts);
	return row;
}

void
sorter_put(Sorter *sorter)
{
	CHECK_FOR_INTERRUPTS();
	tuplesort_puttupleslot(sorter->state,
						   ExecStoreVirtualTuple(sorter->input));
}

TupleTableSlot *
sorter_next(Sorter *sorter)
{
	CHECK_FOR_INTERRUPTS();
	if (!sorter->is_sorted)
		tuplesort_performsort(sorter->state);
	sorter->is_sorted = true;
	if (!tuplesort_gettupleslot(sorter->state, true, false, sorter->output,
								NULL))
		return NULL;
	slot_getallattrs(sorter->output);
	return sorter->output;
}

void
sorter_end(Sorter *sorter)
{
	ExecDropSingleTupleTableSlot(sorter->input);
	ExecDropSingleTupleTableSlot(sorter->output);
	tuplesort_end(sorter->state);
	pfree(sorter);
}

void
row_set_text(TupleTableSlot *row, int column, const char *value)
{
	if (value != NULL)
		row_set(row, column, CStringGetTextDatum(value));
}

void
row_set_texts(TupleTableSlot *row, int column, const List *texts)
{
	ArrayBuildState *array =
		initArrayResult(TEXTOID, CurrentMemoryContext, false);
	const ListCell *cell;

	foreach(cell, texts)
		accumArrayResult(array, CStringGetTextDatum(lfirst(cell)), false,
						 TEXTOID, CurrentMemoryContext);
	row_set(row, column, makeArrayResult(array, CurrentMemoryContext));
}

TupleTableSlot *
row_for_result(FunctionCallInfo fcinfo)
{
	TupleDesc type;

	if (get_call_result_type(fcinfo, NULL, &type) != TYPEFUNC_COMPOSITE)
		elog(ERROR, "return type must be a row type");
	return ExecStoreAllNullTuple(
		MakeSingleTupleTableSlot(BlessTupleDesc(type), &TTSOpsVirtual));
}

Datum
row_as_result(TupleTableSlot *row)
{
	Datum result = ExecFetchSlotHeapTupleDatum(row);

	ExecDropSingleTupleTableSlot(row);
	return result;
}

void
row_return(FunctionCallInfo fcinfo, const TupleTableSlot *row)
{
	ReturnSetInfo *result = (ReturnSetInfo *) fcinfo->resultinfo;

	Assert(result->setDesc->natts <= row->tts_tupleDescriptor->natts);
	tuplestore_putvalues(result->setResult, result->setDesc, row->tts_values,
						 row->tts_isnull);
}
