/*
 * io.c
 *		The text and binary forms of a signature.
 *
 * Every way in goes through packed_check.  The rest of the code can therefore
 * trust the hashes of a stored value.
 */
#include "postgres.h"

#include "libpq/pqformat.h"
#include "utils/builtins.h"

#include "compat.h"
#include "type/io.h"

PG_FUNCTION_INFO_V1(minhash_in);
PG_FUNCTION_INFO_V1(minhash_out);
PG_FUNCTION_INFO_V1(minhash_recv);
PG_FUNCTION_INFO_V1(lshensemble_from_bytea);

void
minhash_report_fault(PackedFault fault, const uint8 *bytes, int sqlstate,
					 Node *soft)
{
	if (fault == PACKED_UNKNOWN_VERSION)
		errsave(
			soft,
			(errcode(ERRCODE_FEATURE_NOT_SUPPORTED),
			 errmsg("unknown minhash format version %d", bytes[0]),
			 errdetail("This release of lshensemble reads version %d.",
					   PACKED_VERSION),
			 errhint(
				 "If a later release wrote the value, upgrade lshensemble here. Otherwise sketch the column again.")));
	else
		errsave(
			soft,
			(errcode(sqlstate), errmsg("invalid minhash value"),
			 errdetail("%s", packed_fault_detail(fault)),
			 errhint(
				 "Make signatures with minhash_agg() or minhash_of(), and copy them whole.")));
}

struct varlena *
minhash_from_text(const char *string, Node *soft)
{
	size_t length = strlen(string);
	struct varlena *minhash = palloc(VARHDRSZ + length / 2);
	uint8 *bytes = (uint8 *) VARDATA(minhash);
	PackedFault fault = packed_from_text(string, length, bytes, &length);

	if (fault == PACKED_OK)
		fault = packed_check(bytes, length);
	if (fault != PACKED_OK)
	{
		minhash_report_fault(fault, bytes, ERRCODE_INVALID_TEXT_REPRESENTATION,
							 soft);
		return NULL;
	}
	SET_VARSIZE(minhash, VARHDRSZ + length);
	return minhash;
}

static struct varlena *
check_binary(struct varlena *minhash)
{
	const uint8 *bytes = (const uint8 *) VARDATA_ANY(minhash);
	PackedFault fault = packed_check(bytes, VARSIZE_ANY_EXHDR(minhash));

	if (fault != PACKED_OK)
		minhash_report_fault(fault, bytes,
							 ERRCODE_INVALID_BINARY_REPRESENTATION, NULL);
	return minhash;
}

/* Takes the rest of the message. */
struct varlena *
minhash_from_message(StringInfo message)
{
	return check_binary(DatumGetByteaPP(
		DirectFunctionCall1(bytearecv, PointerGetDatum(message))));
}

char *
minhash_to_text(const char *bytes, size_t length)
{
	char *string = palloc(PACKED_TEXT_PREFIX_BYTES + 2 * length + 1);
	char *digits = stpcpy(string, PACKED_TEXT_PREFIX);

	digits[hex_encode(bytes, length, digits)] = '\0';
	return string;
}

Datum
minhash_in(PG_FUNCTION_ARGS)
{
	PG_RETURN_POINTER(
		minhash_from_text(PG_GETARG_CSTRING(0), fcinfo->context));
}

Datum
minhash_out(PG_FUNCTION_ARGS)
{
	struct varlena *minhash = PG_GETARG_VARLENA_PP(0);

	PG_RETURN_CSTRING(
		minhash_to_text(VARDATA_ANY(minhash), VARSIZE_ANY_EXHDR(minhash)));
}

Datum
minhash_recv(PG_FUNCTION_ARGS)
{
	PG_RETURN_POINTER(minhash_from_message((StringInfo) PG_GETARG_POINTER(0)));
}

Datum
lshensemble_from_bytea(PG_FUNCTION_ARGS)
{
	PG_RETURN_POINTER(check_binary(PG_GETARG_BYTEA_PP(0)));
}
