/*
 * operand.c
 *		An argument of a comparison, read no further than needed.
 *
 * Fetching a signature from TOAST costs more than comparing it.  The side that
 * is the same row after row is kept (shared.c).  Of the other side, only the
 * part that the comparison needs is fetched.
 */
#include "postgres.h"

#include <math.h>

#include "access/detoast.h"
#include "access/heaptoast.h"

#include "compat.h"
#include "signature/intersect.h"
#include "type/minhash.h"
#include "type/operand.h"
#include "type/query.h"
#include "type/shared.h"

/* Up to this length, a second fetch costs more than it ever saves. */
#define FETCH_WHOLE_BYTES (8 * TOAST_MAX_CHUNK_SIZE)

/* What comes with the header at no cost. */
#define FIRST_CHUNK_HASHES                                                    \
	((TOAST_MAX_CHUNK_SIZE - PACKED_HEADER_BYTES) / PACKED_HASH_BYTES)

/* Standard deviations to fetch past the expected place of a hash. */
#define FETCH_MARGIN 4

static struct varlena *
recall(FmgrInfo *call_site, int argument, Datum value)
{
	return (struct varlena *) DatumGetPointer(
		shared_recall(call_site, argument, value));
}

static void
open_whole(Operand *operand, const struct varlena *flat, size_t offset)
{
	const uint8 *bytes = (const uint8 *) VARDATA_ANY(flat) + offset;

	minhash_read_header(bytes, VARSIZE_ANY_EXHDR(flat) - offset,
						&operand->head);
	operand->loaded = packed_hashes(bytes, operand->head.count);
}

/* Fetches the header and the first `count` hashes, and returns the header. */
static const uint8 *
fetch(Operand *operand, uint32 count)
{
	const uint8 *bytes = (const uint8 *) VARDATA(
		PG_DETOAST_DATUM_SLICE(operand->source, 0, packed_length(count)));

	operand->loaded = packed_hashes(bytes, count);
	return bytes;
}

static void
open_minhash(Operand *operand, struct varlena *stored)
{
	operand->source = PointerGetDatum(stored);
	if (VARATT_IS_EXTERNAL_ONDISK(stored))
	{
		size_t length = toast_raw_datum_size(operand->source) - VARHDRSZ;

		if (length > FETCH_WHOLE_BYTES)
		{
			minhash_read_header(fetch(operand, FIRST_CHUNK_HASHES), length,
								&operand->head);
			return;
		}
	}
	open_whole(operand, pg_detoast_datum_packed(stored), 0);
}

void
operand_open_datum(Operand *operand, Datum minhash)
{
	open_minhash(operand, (struct varlena *) DatumGetPointer(minhash));
}

void
operand_open(Operand *operand, FunctionCallInfo fcinfo, int argument)
{
	open_minhash(operand,
				 recall(fcinfo->flinfo, argument, PG_GETARG_DATUM(argument)));
}

void
operand_open_query(Operand *operand, FunctionCallInfo fcinfo, int argument,
				   double *threshold)
{
	Datum query = PG_GETARG_DATUM(argument);
	Datum minhash;
	struct varlena *flat;

	if (query_arguments(query, &minhash, threshold))
	{
		operand_open_datum(operand, minhash);
		return;
	}
	flat = pg_detoast_datum_packed(recall(fcinfo->flinfo, argument, query));
	*threshold = query_threshold(flat);
	open_whole(operand, flat, QUERY_THRESHOLD_BYTES);
}

/* Hashes are evenly spread below theta, so one more fetch seldom fails. */
PackedHashes
operand_hashes_below(Operand *operand, uint64 limit)
{
	const Signature *head = &operand->head;
	PackedHashes below;

	while (operand->loaded.count < head->count &&
		   packed_hash(operand->loaded, operand->loaded.count - 1) < limit)
	{
		double expected =
			head->count * ((double) limit / (double) head->theta);
		double wanted = Max(expected + FETCH_MARGIN * sqrt(expected),
							2.0 * operand->loaded.count);

		fetch(operand, (uint32) Min(wanted, head->count));
	}
	below = operand->loaded;
	if (limit < head->theta)
		below.count = packed_count_below(below, limit);
	return below;
}

uint32
operand_count_below(Operand *operand, uint64 limit)
{
	if (limit >= operand->head.theta)
		return operand->head.count;
	return operand_hashes_below(operand, limit).count;
}
