/*
 * query.c
 *		The minhash_query type: a signature and a threshold.
 *
 * In "sig @> minhash_query((SELECT ...), t)" the executor calls
 * minhash_query() for every row.  So the call does not copy the signature.  It
 * returns a read-only expanded object that points to its argument, and that is
 * valid for just as long as the argument would be if a function returned it.
 * The server flattens the object wherever it keeps it.
 *
 * The object never holds a TOAST pointer.  The server could not see one there,
 * and would carry it past a procedure's COMMIT.
 */
#include "postgres.h"

#include "access/detoast.h"
#include "common/shortest_dec.h"
#include "libpq/pqformat.h"
#include "utils/expandeddatum.h"

#include "compat.h"
#include "type/io.h"
#include "type/minhash.h"
#include "type/query.h"
#include "type/shared.h"

PG_FUNCTION_INFO_V1(minhash_query);
PG_FUNCTION_INFO_V1(minhash_query_in);
PG_FUNCTION_INFO_V1(minhash_query_out);
PG_FUNCTION_INFO_V1(minhash_query_recv);

/* In the text form, between the threshold and the signature. */
#define QUERY_SEPARATOR ':'

typedef struct ExpandedQuery
{
	ExpandedObjectHeader header;
	Datum minhash;
	double threshold;
} ExpandedQuery;

static Size
flat_size(ExpandedObjectHeader *header)
{
	return QUERY_THRESHOLD_BYTES +
		   toast_raw_datum_size(((ExpandedQuery *) header)->minhash);
}

static void
flatten(ExpandedObjectHeader *header, void *flat, Size size)
{
	const ExpandedQuery *query = (ExpandedQuery *) header;
	struct varlena *minhash = PG_DETOAST_DATUM_PACKED(query->minhash);
	uint64 bits;

	memcpy(&bits, &query->threshold, sizeof(bits));
	bits = little_endian64(bits);
	SET_VARSIZE(flat, size);
	memcpy(VARDATA(flat), &bits, sizeof(bits));
	memcpy(VARDATA(flat) + sizeof(bits), VARDATA_ANY(minhash),
		   VARSIZE_ANY_EXHDR(minhash));
	if (PointerGetDatum(minhash) != query->minhash)
		pfree(minhash);
}

static const ExpandedObjectMethods query_methods = {flat_size, flatten};

/*
 * No one ever gets a read-write pointer, which is what it takes to move or
 * delete the object's memory context.  So it need not have one of its own.
 */
static Datum
make_query(Datum minhash, double threshold)
{
	ExpandedQuery *query = palloc(sizeof(ExpandedQuery));

	EOH_init_header(&query->header, &query_methods, CurrentMemoryContext);
	query->minhash = minhash;
	query->threshold = threshold + 0.0; /* turns -0 into 0 */
	return EOHPGetRODatum(&query->header);
}

/* Input functions' callers expect a flat value. */
static Datum
make_flat_query(struct varlena *minhash, double threshold)
{
	Datum query = make_query(PointerGetDatum(minhash), threshold);

	return PointerGetDatum(PG_DETOAST_DATUM(query));
}

bool
query_arguments(Datum query, Datum *minhash, double *threshold)
{
	const ExpandedQuery *expanded;

	if (!VARATT_IS_EXTERNAL_EXPANDED(DatumGetPointer(query)))
		return false;
	expanded = (ExpandedQuery *) DatumGetEOHP(query);
	Assert(expanded->header.eoh_methods == &query_methods);
	*minhash = expanded->minhash;
	*threshold = expanded->threshold;
	return true;
}

static double
read_threshold(const char *bytes)
{
	uint64 bits;
	double threshold;

	memcpy(&bits, bytes, sizeof(bits));
	bits = little_endian64(bits);
	memcpy(&threshold, &bits, sizeof(bits));
	return threshold;
}

double
query_threshold(const struct varlena *flat)
{
	if (VARSIZE_ANY_EXHDR(flat) < QUERY_THRESHOLD_BYTES)
		minhash_report_fault(PACKED_NO_HEADER, NULL, ERRCODE_DATA_CORRUPTED,
							 NULL);
	return read_threshold(VARDATA_ANY(flat));
}

PackedSignature
minhash_query_view(Datum query, double *threshold)
{
	struct varlena *flat;
	Datum minhash;

	if (query_arguments(query, &minhash, threshold))
		return minhash_view(minhash);
	flat = PG_DETOAST_DATUM_PACKED(query);
	*threshold = query_threshold(flat);
	return minhash_read_view((const uint8 *) VARDATA_ANY(flat) +
								 QUERY_THRESHOLD_BYTES,
							 VARSIZE_ANY_EXHDR(flat) - QUERY_THRESHOLD_BYTES);
}

static bool
check_threshold(double threshold, Node *soft)
{
	if (likely(threshold >= 0 && threshold <= 1))
		return true;
	errsave(soft,
			(errcode(ERRCODE_INVALID_PARAMETER_VALUE),
			 errmsg("threshold must be between 0 and 1"),
			 errdetail("The threshold given was %s.",
					   double_to_shortest_decimal(threshold)),
			 threshold > 1 && threshold <= 100
				 ? errhint("For %g%%, write %g.", threshold, threshold / 100)
				 : errhint("It is a share of the values, such as 0.8.")));
	return false;
}

Datum
minhash_query(PG_FUNCTION_ARGS)
{
	bool is_first = shared_is_new_site(fcinfo->flinfo);
	Datum query;

	check_threshold(PG_GETARG_FLOAT8(1), NULL);
	query = make_query(shared_fetch(fcinfo->flinfo, 0, PG_GETARG_DATUM(0)),
					   PG_GETARG_FLOAT8(1));

	/*
	 * Each partition's index scan calls once, and would flatten its own copy.
	 */
	if (is_first && toast_raw_datum_size(query) >= SHARED_MIN_BYTES)
		return shared_copy(query);
	return query;
}

Datum
minhash_query_in(PG_FUNCTION_ARGS)
{
	const char *string = PG_GETARG_CSTRING(0);
	char *end;
	double threshold = strtod(string, &end);
	struct varlena *minhash;

	if (end == string || *end != QUERY_SEPARATOR)
	{
		errsave(
			fcinfo->context,
			(errcode(ERRCODE_INVALID_TEXT_REPRESENTATION),
			 errmsg("invalid minhash_query value"),
			 errdetail("It does not start with a threshold and a colon."),
			 errhint("Make one with minhash_query(signature, threshold).")));
		return (Datum) 0;
	}
	if (!check_threshold(threshold, fcinfo->context))
		return (Datum) 0;
	minhash = minhash_from_text(end + 1, fcinfo->context);
	return minhash == NULL ? (Datum) 0 : make_flat_query(minhash, threshold);
}

/* The threshold has all its digits, whatever extra_float_digits says. */
Datum
minhash_query_out(PG_FUNCTION_ARGS)
{
	struct varlena *flat = PG_GETARG_VARLENA_PP(0);
	char *threshold = double_to_shortest_decimal(query_threshold(flat));

	PG_RETURN_CSTRING(psprintf(
		"%s%c%s", threshold, QUERY_SEPARATOR,
		minhash_to_text(VARDATA_ANY(flat) + QUERY_THRESHOLD_BYTES,
						VARSIZE_ANY_EXHDR(flat) - QUERY_THRESHOLD_BYTES)));
}

Datum
minhash_query_recv(PG_FUNCTION_ARGS)
{
	StringInfo message = (StringInfo) PG_GETARG_POINTER(0);
	double threshold;

	if (message->len - message->cursor < (int) QUERY_THRESHOLD_BYTES)
		minhash_report_fault(PACKED_NO_HEADER, NULL,
							 ERRCODE_INVALID_BINARY_REPRESENTATION, NULL);
	threshold = read_threshold(pq_getmsgbytes(message, QUERY_THRESHOLD_BYTES));
	check_threshold(threshold, NULL);
	return make_flat_query(minhash_from_message(message), threshold);
}
