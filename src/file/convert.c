/*
 * convert.c
 *		PostgreSQL's own conversions between encodings.
 *
 * They are found in the system catalogs, so this is a file apart: the rest of
 * the reading runs without a server.
 */
#include "postgres.h"

#include "catalog/pg_conversion.h"
#include "catalog/pg_namespace.h"
#include "miscadmin.h"

#include "file/convert.h"

int
file_convert(int from, int to, const char *bytes, int length, StringInfo text)
{
	Oid conversion = FindDefaultConversion(PG_CATALOG_NAMESPACE, from, to);
	int room = length * MAX_CONVERSION_GROWTH + 1;
	int used;

	if (!OidIsValid(conversion))
		ereport(
			ERROR,
			(errcode(ERRCODE_FEATURE_NOT_SUPPORTED),
			 errmsg("encoding %s cannot be converted to %s",
					pg_encoding_to_char(from), pg_encoding_to_char(to)),
			 errhint(
				 "Name another encoding, or leave it out to have it detected.")));

	enlargeStringInfo(text, room);
	used = pg_do_encoding_conversion_buf(
		conversion, from, to, (unsigned char *) bytes, length,
		(unsigned char *) text->data + text->len, room, true);
	text->len += (int) strlen(text->data + text->len);
	return used;
}

/* Appends a sign for the character that starts the text, and passes it. */
static const char *
append_stand_in(int encoding, const char *next, StringInfo text)
{
	if (encoding == PG_UTF8)
		appendStringInfo(text, "U+%04X",
						 utf8_to_unicode((const unsigned char *) next));
	else
		appendStringInfoChar(text, '?');
	return next + pg_encoding_mblen(encoding, next);
}

static bool
needs_conversion(int from, int to)
{
	return from != to && from != PG_SQL_ASCII && to != PG_SQL_ASCII;
}

const char *
file_to_server(const char *utf8)
{
	int encoding = GetDatabaseEncoding();
	const char *end = utf8 + strlen(utf8);
	StringInfoData text;

	if (!needs_conversion(PG_UTF8, encoding))
		return utf8;

	initStringInfo(&text);
	for (;;)
	{
		CHECK_FOR_INTERRUPTS();
		utf8 +=
			file_convert(PG_UTF8, encoding, utf8, (int) (end - utf8), &text);
		if (utf8 == end)
			return text.data;
		utf8 = append_stand_in(PG_UTF8, utf8, &text);
	}
}

const char *
file_for_client(const char *message)
{
	int from = GetDatabaseEncoding();
	int to = pg_get_client_encoding();
	const char *end = message + strlen(message);
	StringInfoData text;
	StringInfoData converted;

	if (!needs_conversion(from, to))
		return message;

	initStringInfo(&text);
	initStringInfo(&converted);
	for (;;)
	{
		int used =
			file_convert(from, to, message, (int) (end - message), &converted);

		appendBinaryStringInfo(&text, message, used);
		if (message + used == end)
			return text.data;
		message = append_stand_in(from, message + used, &text);
	}
}
