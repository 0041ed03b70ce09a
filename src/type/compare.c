/*
 * compare.c
 *		The estimates and the search operators.
 */
#include "postgres.h"

#include "access/htup_details.h"
#include "common/shortest_dec.h"

#include "compat.h"
#include "signature/estimate.h"
#include "signature/intersect.h"
#include "type/minhash.h"
#include "type/operand.h"
#include "type/stand_in.h"

PG_FUNCTION_INFO_V1(minhash_containment);
PG_FUNCTION_INFO_V1(minhash_containment_bounds);
PG_FUNCTION_INFO_V1(minhash_jaccard);
PG_FUNCTION_INFO_V1(minhash_contains);
PG_FUNCTION_INFO_V1(minhash_contained);
PG_FUNCTION_INFO_V1(minhash_similar);
PG_FUNCTION_INFO_V1(minhash_distance);
PG_FUNCTION_INFO_V1(lshensemble_shared_hashes);

/* The hashes of each in the window, and the most that they could share. */
static Overlap
best_overlap(Operand *query, Operand *other)
{
	Overlap overlap;

	overlap.query = operand_count_below(query, other->head.theta);
	overlap.other = operand_count_below(other, query->head.theta);
	overlap.shared = Min(overlap.query, overlap.other);
	return overlap;
}

/* Reads the side with more in the window only as far as the other goes. */
static uint32
count_shared(Operand *query, Operand *other, Overlap best)
{
	Operand *sparse = best.query <= best.other ? query : other;
	Operand *dense = sparse == query ? other : query;
	PackedHashes few;
	uint64 last;

	if (best.shared == 0)
		return 0;
	few = operand_hashes_below(sparse, dense->head.theta);
	if (dense->loaded.count == dense->head.count)
		return packed_count_shared(
			few,
			(PackedHashes){dense->loaded.bytes, Max(best.query, best.other)});
	last = packed_hash(few, few.count - 1);
	return packed_count_shared(few, operand_hashes_below(dense, last + 1));
}

Overlap
minhash_overlap(const PackedSignature *query, Datum other)
{
	Operand whole = {.head = query->head, .loaded = query->hashes};
	Operand operand;
	Overlap overlap;

	operand_open_datum(&operand, other);
	overlap = best_overlap(&whole, &operand);
	overlap.shared = count_shared(&whole, &operand, overlap);
	return overlap;
}

/* The overlap of a call's first two arguments, one of which is the query. */
static Overlap
compare_arguments(FunctionCallInfo fcinfo, int query_argument, Operand *query)
{
	Operand other;
	Overlap overlap;

	operand_open(query, fcinfo, query_argument);
	operand_open(&other, fcinfo, 1 - query_argument);
	overlap = best_overlap(query, &other);
	overlap.shared = count_shared(query, &other, overlap);
	return overlap;
}

/* The same, if either may be a stand-in. */
static inline Overlap
overlap_of_arguments(FunctionCallInfo fcinfo, int query_argument)
{
	Operand query;
	Overlap overlap;

	if (stand_in_read(PG_GETARG_DATUM(1 - query_argument), &overlap))
		return overlap;
	if (stand_in_read(PG_GETARG_DATUM(query_argument), &overlap))
		return (Overlap){.query = overlap.other,
						 .other = overlap.query,
						 .shared = overlap.shared};
	return compare_arguments(fcinfo, query_argument, &query);
}

static Datum
estimate(FunctionCallInfo fcinfo, SearchKind kind)
{
	Overlap overlap = overlap_of_arguments(fcinfo, 0);

	if (overlap_sample(kind, overlap) == 0)
		PG_RETURN_NULL();
	PG_RETURN_FLOAT8(overlap_score(kind, overlap));
}

Datum
minhash_containment(PG_FUNCTION_ARGS)
{
	return estimate(fcinfo, SEARCH_CONTAINS);
}

Datum
minhash_jaccard(PG_FUNCTION_ARGS)
{
	return estimate(fcinfo, SEARCH_SIMILAR);
}

Datum
minhash_containment_bounds(PG_FUNCTION_ARGS)
{
	double confidence = PG_GETARG_FLOAT8(2);
	Operand query;
	Overlap overlap;
	Bounds bounds;
	TupleDesc row_type;
	Datum values[2];
	bool nulls[2] = {false, false};

	if (!(confidence > 0 && confidence < 1))
		ereport(ERROR, (errcode(ERRCODE_INVALID_PARAMETER_VALUE),
						errmsg("confidence must be above 0 and below 1"),
						errdetail("The confidence given was %s.",
								  double_to_shortest_decimal(confidence)),
						errhint("For 95%%, write 0.95.")));
	if (get_call_result_type(fcinfo, NULL, &row_type) != TYPEFUNC_COMPOSITE)
		elog(ERROR, "return type must be a row type");

	if (stand_in_read(PG_GETARG_DATUM(1), &overlap))
		operand_open(&query, fcinfo, 0);
	else
		overlap = compare_arguments(fcinfo, 0, &query);
	bounds = containment_bounds(&query.head, overlap, confidence);
	values[0] = Float8GetDatum(bounds.lower);
	values[1] = Float8GetDatum(bounds.upper);
	return HeapTupleGetDatum(
		heap_form_tuple(BlessTupleDesc(row_type), values, nulls));
}

/* The score grows with the shared hashes, so sizes alone often settle it. */
static bool
matches(FunctionCallInfo fcinfo, SearchKind kind)
{
	Operand query;
	Operand other;
	Overlap overlap;
	double threshold;

	operand_open_query(&query, fcinfo, 1, &threshold);
	if (threshold == 0)
		return true;
	operand_open(&other, fcinfo, 0);
	overlap = best_overlap(&query, &other);
	if (overlap_score(kind, overlap) < threshold)
		return false;
	overlap.shared = count_shared(&query, &other, overlap);
	return overlap_score(kind, overlap) >= threshold;
}

Datum
minhash_contains(PG_FUNCTION_ARGS)
{
	PG_RETURN_BOOL(matches(fcinfo, SEARCH_CONTAINS));
}

Datum
minhash_contained(PG_FUNCTION_ARGS)
{
	PG_RETURN_BOOL(matches(fcinfo, SEARCH_CONTAINED));
}

Datum
minhash_similar(PG_FUNCTION_ARGS)
{
	PG_RETURN_BOOL(matches(fcinfo, SEARCH_SIMILAR));
}

Datum
minhash_distance(PG_FUNCTION_ARGS)
{
	Overlap overlap = overlap_of_arguments(fcinfo, 1);

	PG_RETURN_FLOAT8(1.0 - overlap_score(SEARCH_CONTAINS, overlap));
}

/*
 * The hashes in both signatures, counted by the portable code if the third
 * argument is true.  It is no part of the extension's SQL: the test that the
 * two ways agree declares it.
 */
Datum
lshensemble_shared_hashes(PG_FUNCTION_ARGS)
{
	PackedHashes hashes[2];

	for (int i = 0; i < 2; i++)
	{
		Operand operand;

		operand_open(&operand, fcinfo, i);
		hashes[i] = operand_hashes_below(&operand, HASH_LIMIT);
	}
	PG_RETURN_UINT32(PG_GETARG_BOOL(2)
						 ? packed_count_shared_portable(hashes[0], hashes[1])
						 : packed_count_shared(hashes[0], hashes[1]));
}
