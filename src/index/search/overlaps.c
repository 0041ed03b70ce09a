/*
 * overlaps.c
 *		The functions behind lshensemble_matches.
 *
 * That is a SQL function, which the planner inlines.  The bounds, which can
 * cost more than the search, are then worked out only if they are selected.
 */
#include "postgres.h"

#include "utils/snapmgr.h"

#include "compat.h"
#include "index/pages/open.h"
#include "index/search/hits.h"
#include "type/minhash.h"

/* That of minhash_containment_bounds, by default. */
#define CONFIDENCE 0.95

PG_FUNCTION_INFO_V1(lshensemble_overlaps);

/* The last column is the query's number of values, or 0 if it is a sample. */
Datum
lshensemble_overlaps(PG_FUNCTION_ARGS)
{
	ReturnSetInfo *result = (ReturnSetInfo *) fcinfo->resultinfo;
	OpenIndex open = open_index(PG_GETARG_OID(0), OPEN_TO_INSPECT);
	Datum query = PointerGetDatum(PG_GETARG_VARLENA_PP(1));
	double threshold;
	Signature head = minhash_query_view(query, &threshold).head;
	Size count;
	IndexHit *hits =
		index_find_hits(open.index, query, GetActiveSnapshot(), &count);

	InitMaterializedSRF(fcinfo, 0);
	for (Size i = 0; i < count; i++)
	{
		Datum values[] = {
			PointerGetDatum(&hits[i].tid),
			UInt32GetDatum(hits[i].overlap.shared),
			UInt32GetDatum(hits[i].overlap.query),
			UInt32GetDatum(head.theta == HASH_LIMIT ? head.count : 0)};
		bool nulls[lengthof(values)] = {0};

		CHECK_FOR_INTERRUPTS();
		tuplestore_putvalues(result->setResult, result->setDesc, values,
							 nulls);
	}
	close_index(&open);
	return (Datum) 0;
}

PG_FUNCTION_INFO_V1(lshensemble_overlap_bound);

/*
 * The upper bound for such a row if the last argument is true, else the lower.
 */
Datum
lshensemble_overlap_bound(PG_FUNCTION_ARGS)
{
	int32 shared = PG_GETARG_INT32(0);
	int32 sample = PG_GETARG_INT32(1);
	int32 total = PG_GETARG_INT32(2);
	Signature query = {.count = total, .theta = HASH_LIMIT - (total == 0)};
	Overlap overlap = {.query = sample, .shared = shared};

	if (shared < 0 || sample < shared || (total != 0 && total < sample) ||
		Max(sample, total) > SIGNATURE_MAX_HASHES)
		ereport(ERROR, (errcode(ERRCODE_INVALID_PARAMETER_VALUE),
						errmsg("no two signatures have such an overlap"),
						errhint("Use minhash_containment_bounds().")));
	PG_RETURN_FLOAT8(
		containment_bound(&query, overlap, CONFIDENCE, PG_GETARG_BOOL(3)));
}
