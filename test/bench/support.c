/*
 * What the benchmarks need in the server and the extension does not offer: a
 * generator of columns, scalar merges to measure against, an operator that
 * lets an index's candidates through, and a way to empty its buffers.
 * support.py builds and declares it.
 */
#include "postgres.h"

#include <math.h>

#include "access/relation.h"
#include "catalog/pg_type.h"
#include "common/hashfn.h"
#include "fmgr.h"
#include "miscadmin.h"
#include "storage/bufmgr.h"
#include "utils/array.h"
#include "utils/lsyscache.h"
#include "utils/rel.h"

#if PG_VERSION_NUM < 160000
#define DropRelationsAllBuffers DropRelFileNodesAllBuffers
#endif

PG_MODULE_MAGIC;

PG_FUNCTION_INFO_V1(bench_column);
PG_FUNCTION_INFO_V1(bench_evict);
PG_FUNCTION_INFO_V1(bench_accept);
PG_FUNCTION_INFO_V1(bench_merge_branching);
PG_FUNCTION_INFO_V1(bench_merge_branchless);
PG_FUNCTION_INFO_V1(bench_all_pairs);

/* The paper leaves out columns of fewer than ten values. */
#define SMALLEST_COLUMN 10
#define LARGEST_COLUMN 1000000

/* A column draws from this many times its size of its topic's top ranks. */
#define RANKS_PER_VALUE 10

/* A rank from 1 to n, with a probability of about 1 / (rank * ln n). */
static int32
draw_zipf(unsigned short state[3], double log_n)
{
	return (int32) exp(erand48(state) * log_n);
}

/*
 * bench_column(seed, id, tail, topics): the distinct values of one column.
 *
 * The share of columns larger than x falls as x to the power of -tail.  The
 * column's topic follows Zipf's law, and so do its values within the topic.
 */
Datum
bench_column(PG_FUNCTION_ARGS)
{
	uint64 start =
		hash_bytes_uint32_extended(PG_GETARG_UINT32(1), PG_GETARG_UINT32(0));
	unsigned short state[3] = {start, start >> 16, start >> 32};
	double pareto =
		SMALLEST_COLUMN * pow(1 - erand48(state), -1 / PG_GETARG_FLOAT8(2));
	int32 size = (int32) Min(pareto, LARGEST_COLUMN);
	int32 ranks = size * RANKS_PER_VALUE;
	double log_ranks = log(ranks);
	int64 topic = draw_zipf(state, log(PG_GETARG_INT32(3)));
	bool *taken = palloc0(ranks + 1);
	Datum *values = palloc(size * sizeof(Datum));

	for (int32 n = 0; n < size;)
	{
		int32 rank = draw_zipf(state, log_ranks);

		if (!taken[rank])
			values[n++] =
				Int64GetDatum(topic * LARGEST_COLUMN * RANKS_PER_VALUE + rank);
		taken[rank] = true;
	}
	PG_RETURN_ARRAYTYPE_P(construct_array(values, size, INT8OID, sizeof(int64),
										  FLOAT8PASSBYVAL, TYPALIGN_DOUBLE));
}

/*
 * bench_evict(relation): writes out its pages, and takes them out of buffers.
 */
Datum
bench_evict(PG_FUNCTION_ARGS)
{
	Relation relation = relation_open(PG_GETARG_OID(0), AccessExclusiveLock);
	SMgrRelation files;

	FlushRelationBuffers(relation);
	files = RelationGetSmgr(relation);
	DropRelationsAllBuffers(&files, 1);
	relation_close(relation, NoLock);
	PG_RETURN_VOID();
}

Datum
bench_accept(PG_FUNCTION_ARGS)
{
	PG_RETURN_BOOL(true);
}

/* Containment of one ascending bigint[] in another, by a scalar merge. */
static pg_attribute_always_inline Datum
merge_containment(FunctionCallInfo fcinfo, bool branchless)
{
	ArrayType *query = PG_GETARG_ARRAYTYPE_P(0);
	ArrayType *other = PG_GETARG_ARRAYTYPE_P(1);
	const int64 *a = (const int64 *) ARR_DATA_PTR(query);
	const int64 *b = (const int64 *) ARR_DATA_PTR(other);
	int64 a_length = ARR_DIMS(query)[0];
	int64 b_length = ARR_DIMS(other)[0];
	int64 shared = 0;

	for (int64 i = 0, j = 0; i < a_length && j < b_length;)
	{
		int64 x = a[i];
		int64 y = b[j];

		if (branchless)
		{
			shared += x == y;
			i += x <= y;
			j += y <= x;
		}
		else if (x < y)
			i++;
		else if (y < x)
			j++;
		else
		{
			shared++;
			i++;
			j++;
		}
	}
	PG_RETURN_FLOAT8((double) shared / (double) a_length);
}

Datum
bench_merge_branching(PG_FUNCTION_ARGS)
{
	return merge_containment(fcinfo, false);
}

Datum
bench_merge_branchless(PG_FUNCTION_ARGS)
{
	return merge_containment(fcinfo, true);
}

/* The elements of an array without NULLs, and how many there are. */
static Datum *
array_elements(ArrayType *array, int *count)
{
	Datum *elements;
	int16 length;
	bool by_value;
	char alignment;

	get_typlenbyvalalign(ARR_ELEMTYPE(array), &length, &by_value, &alignment);
	deconstruct_array(array, ARR_ELEMTYPE(array), length, by_value, alignment,
					  &elements, NULL, count);
	return elements;
}

/*
 * bench_all_pairs(function, queries, others, rounds): the sum of a float8
 * function over every pair.  The operands are in memory, so that neither TOAST
 * nor the executor is timed.
 */
Datum
bench_all_pairs(PG_FUNCTION_ARGS)
{
	int query_count;
	int other_count;
	Datum *queries = array_elements(PG_GETARG_ARRAYTYPE_P(1), &query_count);
	Datum *others = array_elements(PG_GETARG_ARRAYTYPE_P(2), &other_count);
	FmgrInfo function;
	double sum = 0;

	fmgr_info(PG_GETARG_OID(0), &function);
	for (int32 round = 0; round < PG_GETARG_INT32(3); round++)
	{
		CHECK_FOR_INTERRUPTS();
		for (int i = 0; i < query_count; i++)
			for (int j = 0; j < other_count; j++)
				sum += DatumGetFloat8(
					FunctionCall2(&function, queries[i], others[j]));
	}
	PG_RETURN_FLOAT8(sum);
}
