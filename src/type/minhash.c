/*
 * minhash.c
 *		Packs and unpacks the minhash type, and tells what one holds.
 */
#include "postgres.h"

#include "access/detoast.h"
#include "catalog/pg_type.h"
#include "utils/array.h"

#include "compat.h"
#include "signature/format.h"
#include "type/io.h"
#include "type/minhash.h"

PG_FUNCTION_INFO_V1(minhash_cardinality);
PG_FUNCTION_INFO_V1(minhash_is_exact);
PG_FUNCTION_INFO_V1(minhash_hashes);

Datum
minhash_pack(const Signature *signature)
{
	size_t length = VARHDRSZ + packed_length(signature->count);
	struct varlena *minhash = palloc(length);

	SET_VARSIZE(minhash, length);
	packed_write(signature, (uint8 *) VARDATA(minhash));
	return PointerGetDatum(minhash);
}

void
minhash_read_header(const uint8 *bytes, size_t length, Signature *out)
{
	PackedFault fault = packed_read_header(bytes, length, out);

	if (unlikely(fault != PACKED_OK))
		minhash_report_fault(fault, bytes, ERRCODE_DATA_CORRUPTED, NULL);
}

PackedSignature
minhash_read_view(const uint8 *bytes, size_t length)
{
	PackedSignature view;

	minhash_read_header(bytes, length, &view.head);
	view.hashes = packed_hashes(bytes, view.head.count);
	return view;
}

PackedSignature
minhash_view(Datum minhash)
{
	struct varlena *flat = PG_DETOAST_DATUM_PACKED(minhash);

	return minhash_read_view((const uint8 *) VARDATA_ANY(flat),
							 VARSIZE_ANY_EXHDR(flat));
}

void
minhash_read(const uint8 *bytes, size_t length, Signature *out)
{
	PackedHashes packed;

	minhash_read_header(bytes, length, out);
	packed = packed_hashes(bytes, out->count);
	out->hashes = palloc(packed.count * sizeof(uint64));
	for (uint32 i = 0; i < packed.count; i++)
		out->hashes[i] = packed_hash(packed, i);
}

void
minhash_unpack(Datum minhash, Signature *out)
{
	struct varlena *flat = PG_DETOAST_DATUM_PACKED(minhash);

	minhash_read((const uint8 *) VARDATA_ANY(flat), VARSIZE_ANY_EXHDR(flat),
				 out);
	if (PointerGetDatum(flat) != minhash)
		pfree(flat);
}

/* All but the hashes, and without fetching those from TOAST. */
static void
unpack_header(Datum minhash, Signature *out)
{
	struct varlena *head =
		PG_DETOAST_DATUM_SLICE(minhash, 0, PACKED_HEADER_BYTES);

	minhash_read_header((const uint8 *) VARDATA(head),
						toast_raw_datum_size(minhash) - VARHDRSZ, out);
	pfree(head);
}

void
minhash_check_sizes(int32 size, int32 max_size)
{
	if (!signature_sizes_valid(size, size))
		ereport(ERROR, (errcode(ERRCODE_INVALID_PARAMETER_VALUE),
						errmsg("size must be between %d and %d",
							   SIGNATURE_MIN_SIZE, SIGNATURE_MAX_HASHES),
						errdetail("The size given was %d.", size),
						errhint("Leave it out for the default of %d.",
								SIGNATURE_DEFAULT_SIZE)));
	if (!signature_sizes_valid(size, max_size))
		ereport(ERROR, (errcode(ERRCODE_INVALID_PARAMETER_VALUE),
						errmsg("max_size must be between size (%d) and %d",
							   size, SIGNATURE_MAX_HASHES),
						errdetail("The max_size given was %d.", max_size),
						errhint("Leave it out for the default of %d.",
								signature_default_max_size(size))));
}

void
minhash_size_arguments(FunctionCallInfo fcinfo, int argument, int32 *size,
					   int32 *max_size)
{
	for (int i = argument; i < PG_NARGS(); i++)
		if (PG_ARGISNULL(i))
			ereport(ERROR, (errcode(ERRCODE_NULL_VALUE_NOT_ALLOWED),
							errmsg("%s must not be null",
								   i == argument ? "size" : "max_size"),
							errhint("Leave it out for the default.")));
	*size = PG_NARGS() > argument ? PG_GETARG_INT32(argument)
								  : SIGNATURE_DEFAULT_SIZE;
	*max_size = PG_NARGS() > argument + 1 ? PG_GETARG_INT32(argument + 1)
										  : signature_default_max_size(*size);
	minhash_check_sizes(*size, *max_size);
}

Datum
minhash_cardinality(PG_FUNCTION_ARGS)
{
	Signature head;

	unpack_header(PG_GETARG_DATUM(0), &head);
	PG_RETURN_INT64((int64) signature_cardinality(head.count, head.theta));
}

Datum
minhash_is_exact(PG_FUNCTION_ARGS)
{
	Signature head;

	unpack_header(PG_GETARG_DATUM(0), &head);
	PG_RETURN_BOOL(head.theta == HASH_LIMIT);
}

Datum
minhash_hashes(PG_FUNCTION_ARGS)
{
	Signature signature;
	Datum *elements;

	minhash_unpack(PG_GETARG_DATUM(0), &signature);
	elements = palloc(signature.count * sizeof(Datum));
	for (uint32 i = 0; i < signature.count; i++)
		elements[i] = Int64GetDatum((int64) signature.hashes[i]);
	PG_RETURN_ARRAYTYPE_P(construct_array(elements, (int) signature.count,
										  INT8OID, sizeof(int64),
										  FLOAT8PASSBYVAL, TYPALIGN_DOUBLE));
}
