/*
 * scalar.c
 *		The canonical text of each type that is not a row.
 *
 * Stored signatures depend on every byte written here.  A type may be added,
 * but the text of one that is here must never change.
 */
#include "postgres.h"

#include "catalog/dependency.h"
#include "catalog/pg_type.h"
#include "commands/extension.h"
#include "common/shortest_dec.h"
#include "mb/pg_wchar.h"
#include "utils/builtins.h"
#include "utils/date.h"
#include "utils/datetime.h"
#include "utils/lsyscache.h"
#include "utils/uuid.h"

#include "compat.h"
#include "signature/decimal.h"
#include "signature/unicode.h"
#include "type/scalar.h"

PG_FUNCTION_INFO_V1(minhash_normalize);

/* SQL_ASCII says nothing of its bytes, so they are taken as they are. */
static bool
needs_conversion(const char *bytes, int length)
{
	int encoding = GetDatabaseEncoding();

	if (encoding == PG_UTF8 || encoding == PG_SQL_ASCII)
		return false;
	for (int i = 0; i < length; i++)
		if (IS_HIGHBIT_SET(bytes[i]))
			return true;
	return false;
}

/* Converts from the database's encoding.  May return `bytes` itself. */
static const char *
to_utf8(const char *bytes, int *length)
{
	if (!needs_conversion(bytes, *length))
		return bytes;
	bytes = pg_server_to_any(bytes, *length, PG_UTF8);
	*length = (int) strlen(bytes);
	return bytes;
}

text *
scalar_from_utf8(const StringInfoData *utf8)
{
	if (!needs_conversion(utf8->data, utf8->len))
		return cstring_to_text_with_len(utf8->data, utf8->len);
	return cstring_to_text(pg_any_to_server(utf8->data, utf8->len, PG_UTF8));
}

static const char *
text_to_utf8(Datum value, int *length)
{
	const text *flat = DatumGetTextPP(value);

	*length = VARSIZE_ANY_EXHDR(flat);
	return to_utf8(VARDATA_ANY(flat), length);
}

static void
write_text(StringInfo out, Datum value)
{
	int length;
	const char *utf8 = text_to_utf8(value, &length);

	appendBinaryStringInfo(out, utf8, length);
}

static void
write_bpchar(StringInfo out, Datum value)
{
	int length;
	const char *utf8 = text_to_utf8(value, &length);

	while (length > 0 && utf8[length - 1] == ' ')
		length--;
	appendBinaryStringInfo(out, utf8, length);
}

static void
write_citext(StringInfo out, Datum value)
{
	int length;
	const char *utf8 = text_to_utf8(value, &length);

	canonical_lower(out, utf8, length);
}

/* Also serves name, and an untyped literal in a row. */
static void
write_cstring(StringInfo out, Datum value)
{
	int length = (int) strlen(DatumGetCString(value));
	const char *utf8 = to_utf8(DatumGetCString(value), &length);

	appendBinaryStringInfo(out, utf8, length);
}

/* As from PostgreSQL 15 on; 14 writes a high byte as it is. */
static void
write_char(StringInfo out, Datum value)
{
	uint8 byte = DatumGetUInt8(value);

	if (IS_HIGHBIT_SET(byte))
		appendStringInfo(out, "\\%03o", byte);
	else if (byte != 0)
		appendStringInfoChar(out, (char) byte);
}

static void
write_bool(StringInfo out, Datum value)
{
	appendStringInfoString(out, DatumGetBool(value) ? "true" : "false");
}

static void
append_hex(StringInfo out, const void *bytes, int length)
{
	enlargeStringInfo(out, 2 * length);
	out->len += (int) hex_encode(bytes, length, out->data + out->len);
	out->data[out->len] = '\0';
}

static void
write_bytea(StringInfo out, Datum value)
{
	const bytea *flat = DatumGetByteaPP(value);

	appendStringInfoString(out, "\\x");
	append_hex(out, VARDATA_ANY(flat), VARSIZE_ANY_EXHDR(flat));
}

/* As uuid_out, without its allocations: many keys are UUIDs. */
static void
write_uuid(StringInfo out, Datum value)
{
	static const int group_bytes[] = {4, 2, 2, 2, 6};
	const unsigned char *next = DatumGetUUIDP(value)->data;

	for (size_t i = 0; i < lengthof(group_bytes); next += group_bytes[i++])
	{
		if (i > 0)
			appendStringInfoCharMacro(out, '-');
		append_hex(out, next, group_bytes[i]);
	}
}

/* What is no decimal number is NaN, Infinity or -Infinity, and stays so. */
static void
append_number(StringInfo out, const char *number)
{
	if (!canonical_decimal(out, number, (int) strlen(number)))
		appendStringInfoString(out, number);
}

static void
write_numeric(StringInfo out, Datum value)
{
	append_number(out,
				  DatumGetCString(DirectFunctionCall1(numeric_out, value)));
}

static void
write_float4(StringInfo out, Datum value)
{
	char number[FLOAT_SHORTEST_DECIMAL_LEN];

	float_to_shortest_decimal_buf(DatumGetFloat4(value), number);
	append_number(out, number);
}

static void
write_float8(StringInfo out, Datum value)
{
	char number[DOUBLE_SHORTEST_DECIMAL_LEN];

	double_to_shortest_decimal_buf(DatumGetFloat8(value), number);
	append_number(out, number);
}

static void
write_date(StringInfo out, Datum value)
{
	DateADT date = DatumGetDateADT(value);
	char iso[MAXDATELEN + 1];
	struct pg_tm tm;

	if (DATE_NOT_FINITE(date))
		EncodeSpecialDate(date, iso);
	else
	{
		j2date(date + POSTGRES_EPOCH_JDATE, &tm.tm_year, &tm.tm_mon,
			   &tm.tm_mday);
		EncodeDateOnly(&tm, USE_ISO_DATES, iso);
	}
	appendStringInfoString(out, iso);
}

/* A timestamptz is stored as the timestamp that it is in UTC. */
static void
write_timestamp(StringInfo out, Datum value)
{
	Timestamp timestamp = DatumGetTimestamp(value);
	char iso[MAXDATELEN + 1];
	struct pg_tm tm;
	fsec_t microseconds;

	if (TIMESTAMP_NOT_FINITE(timestamp))
		EncodeSpecialTimestamp(timestamp, iso);
	else if (timestamp2tm(timestamp, NULL, &tm, &microseconds, NULL, NULL) !=
			 0)
		ereport(ERROR, (errcode(ERRCODE_DATETIME_VALUE_OUT_OF_RANGE),
						errmsg("timestamp out of range")));
	else if (timestamp % USECS_PER_DAY == 0)
		EncodeDateOnly(&tm, USE_ISO_DATES, iso);
	else
		EncodeDateTime(&tm, microseconds, false, 0, NULL, USE_ISO_DATES, iso);
	appendStringInfoString(out, iso);
}

/* An output function is listed only if no setting changes what it writes. */
static const struct
{
	Oid type;
	ScalarRule rule;
} builtin_rules[] = {
	{TEXTOID, {.write = write_text}},
	{VARCHAROID, {.write = write_text}},
	{BPCHAROID, {.write = write_bpchar}},
	{NAMEOID, {.write = write_cstring}},
	{UNKNOWNOID, {.write = write_cstring}},
	{CHAROID, {.write = write_char}},
	{BOOLOID, {.write = write_bool}},
	{BYTEAOID, {.write = write_bytea}},
	{UUIDOID, {.write = write_uuid}},
	{NUMERICOID, {.write = write_numeric}},
	{FLOAT4OID, {.write = write_float4}},
	{FLOAT8OID, {.write = write_float8}},
	{DATEOID, {.write = write_date}},
	{TIMESTAMPOID, {.write = write_timestamp}},
	{TIMESTAMPTZOID, {.write = write_timestamp}},
	{INT2OID, {.output = int2out}},
	{INT4OID, {.output = int4out}},
	{INT8OID, {.output = int8out}},
	{OIDOID, {.output = oidout}},
	{INETOID, {.output = inet_out}},
	{CIDROID, {.output = cidr_out}},
	{MACADDROID, {.output = macaddr_out}},
	{MACADDR8OID, {.output = macaddr8_out}},
	{TIMEOID, {.output = time_out}},
	{TIMETZOID, {.output = timetz_out}},
	{BITOID, {.output = bit_out}},
	{VARBITOID, {.output = varbit_out}},
	{PG_LSNOID, {.output = pg_lsn_out}},
	{XIDOID, {.output = xidout}},
	{XID8OID, {.output = xid8out}},
	{CIDOID, {.output = cidout}},
	{TIDOID, {.output = tidout}},
};

/* citext has no fixed OID, and anyone can give a type that name. */
static bool
is_citext(Oid type)
{
	Oid extension = get_extension_oid("citext", true);

	return OidIsValid(extension) && get_typtype(type) == TYPTYPE_BASE &&
		   !type_is_array(type) &&
		   getExtensionOfObject(TypeRelationId, type) == extension;
}

bool
scalar_rule(Oid type, ScalarRule *rule)
{
	for (size_t i = 0; i < lengthof(builtin_rules); i++)
		if (builtin_rules[i].type == type)
		{
			*rule = builtin_rules[i].rule;
			return true;
		}
	if (type_is_enum(type))
		*rule = (ScalarRule){.output = enum_out};
	else if (is_citext(type))
		*rule = (ScalarRule){.write = write_citext};
	else
		return false;
	return true;
}

void
scalar_append(const ScalarRule *rule, StringInfo out, Datum value)
{
	if (rule->write != NULL)
		rule->write(out, value);
	else
		write_cstring(out, DirectFunctionCall1(rule->output, value));
}

Datum
minhash_normalize(PG_FUNCTION_ARGS)
{
	int length;
	const char *utf8 = text_to_utf8(PG_GETARG_DATUM(0), &length);
	StringInfoData normal;

	initStringInfo(&normal);
	canonical_normalize(&normal, utf8, length);
	if (normal.len == 0)
		PG_RETURN_NULL();
	PG_RETURN_TEXT_P(scalar_from_utf8(&normal));
}
