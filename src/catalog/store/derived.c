/*
 * derived.c
 *		What SQL needs to keep a catalog's derived columns and indexes.
 */
#include "postgres.h"

#include "access/detoast.h"
#include "catalog/pg_type.h"
#include "utils/builtins.h"

#include "compat.h"
#include "profile/fold.h"
#include "profile/role.h"
#include "signature/format.h"
#include "type/minhash.h"
#include "type/scalar.h"

PG_FUNCTION_INFO_V1(lshensemble_stem);
PG_FUNCTION_INFO_V1(lshensemble_path_stem);
PG_FUNCTION_INFO_V1(lshensemble_marks_key);
PG_FUNCTION_INFO_V1(lshensemble_role);
PG_FUNCTION_INFO_V1(lshensemble_window);
PG_FUNCTION_INFO_V1(minhash_fold);

static NameReading
read_argument(FunctionCallInfo fcinfo,
			  void (*read)(const char *name, NameReading *reading))
{
	NameReading name;

	read(text_to_cstring(PG_GETARG_TEXT_PP(0)), &name);
	return name;
}

Datum
lshensemble_stem(PG_FUNCTION_ARGS)
{
	NameReading name = read_argument(fcinfo, name_read);

	PG_RETURN_TEXT_P(cstring_to_text(name.stem));
}

Datum
lshensemble_path_stem(PG_FUNCTION_ARGS)
{
	NameReading name = read_argument(fcinfo, name_read_path);

	PG_RETURN_TEXT_P(cstring_to_text(name.stem));
}

Datum
lshensemble_marks_key(PG_FUNCTION_ARGS)
{
	PG_RETURN_BOOL(read_argument(fcinfo, name_read).marks_key);
}

/* For a row from release 1.0.  A missing range is NaN. */
Datum
lshensemble_role(PG_FUNCTION_ARGS)
{
	NameReading name = read_argument(fcinfo, name_read);
	char *kind = text_to_cstring(PG_GETARG_TEXT_PP(1));
	char *key = text_to_cstring(PG_GETARG_TEXT_PP(2));
	ColumnFacts facts = {.kind = value_kind_named(kind, strlen(kind)),
						 .key = key_kind_named(key, strlen(key)),
						 .is_untyped = PG_GETARG_BOOL(3),
						 .is_unique = PG_GETARG_BOOL(4),
						 .distinct = PG_GETARG_FLOAT8(5),
						 .least = PG_GETARG_FLOAT8(6),
						 .greatest = PG_GETARG_FLOAT8(7)};
	const char *role;

	facts.has_range = facts.least <= facts.greatest;
	role = column_role_name(profile_role(&facts, &name, false));
	if (role == NULL)
		PG_RETURN_NULL();
	PG_RETURN_TEXT_P(cstring_to_text(role));
}

Datum
lshensemble_window(PG_FUNCTION_ARGS)
{
	Datum minhash = PG_GETARG_DATUM(0);
	struct varlena *head =
		PG_DETOAST_DATUM_SLICE(minhash, 0, PACKED_HEADER_BYTES);
	Signature signature;

	minhash_read_header((const uint8 *) VARDATA(head),
						toast_raw_datum_size(minhash) - VARHDRSZ, &signature);
	PG_RETURN_FLOAT8((double) signature.theta / (double) HASH_LIMIT);
}

Datum
minhash_fold(PG_FUNCTION_ARGS)
{
	ScalarRule rule;
	StringInfoData utf8;
	StringInfoData folded;

	initStringInfo(&utf8);
	initStringInfo(&folded);
	scalar_rule(TEXTOID, &rule);
	scalar_append(&rule, &utf8, PG_GETARG_DATUM(0));
	profile_fold(&folded, utf8.data, utf8.len);
	if (folded.len == 0)
		PG_RETURN_NULL();
	PG_RETURN_TEXT_P(scalar_from_utf8(&folded));
}
