/*
 * sorter.h
 *		Sorts rows within a budget of memory: tuplesort, without its ceremony.
 */
#ifndef LSHENSEMBLE_CATALOG_STORE_SORTER_H
#define LSHENSEMBLE_CATALOG_STORE_SORTER_H

#include "executor/tuptable.h"
#include "fmgr.h"

typedef struct Sorter Sorter;

/* A key is a column's place from 0, or that with SORT_DESCENDING. */
#define SORT_DESCENDING 0x1000

typedef struct SorterSpec
{
	const Oid *types; /* int8, float8, int4, text, bool and the like */
	int columns;
	const int *keys;
	int key_count;
	int kilobytes;
} SorterSpec;

extern Sorter *sorter_begin(const SorterSpec *spec);

/* Only so many of the first rows will be asked for. */
extern void sorter_limit(Sorter *sorter, int64 rows);

/* A row of NULLs to fill with row_set, and then to put. */
extern TupleTableSlot *sorter_row(Sorter *sorter);
extern void sorter_put(Sorter *sorter);

/* The next row in order, good until the next call; or NULL. */
extern TupleTableSlot *sorter_next(Sorter *sorter);
extern void sorter_end(Sorter *sorter);

static inline void
row_set(TupleTableSlot *row, int column, Datum value)
{
	row->tts_values[column] = value;
	row->tts_isnull[column] = false;
}

/* Leaves the column NULL for a NULL text. */
extern void row_set_text(TupleTableSlot *row, int column, const char *value);
extern void row_set_texts(TupleTableSlot *row, int column, const List *texts);

/* A row of NULLs of the type that a function returns, and then its value. */
extern TupleTableSlot *row_for_result(FunctionCallInfo fcinfo);
extern Datum row_as_result(TupleTableSlot *row);

/* Adds the row's first columns to the result of a set-returning function. */
extern void row_return(FunctionCallInfo fcinfo, const TupleTableSlot *row);

#endif /* LSHENSEMBLE_CATALOG_STORE_SORTER_H */
