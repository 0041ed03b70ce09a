/*
 * records.c
 *		The records of an .xls workbook, as [MS-XLS] describes them.
 */
#include "postgres.h"

#include <unicode/ustring.h>

#include "format/xls/records.h"

#define RECORD_HEADER_BYTES 4

/* The flags of a string. */
#define WIDE_CHARACTERS 0x01
#define HAS_PHONETICS 0x04
#define HAS_RUNS 0x08

#define RUN_BYTES 4
#define MAX_BYTES_PER_UNIT 3
#define REPLACEMENT_CHARACTER 0xFFFD

static void
require(bool condition)
{
	if (!condition)
		file_refuse_damaged("workbook", "a record is cut short");
}

void
xls_next_record(XlsRecords *records)
{
	const char *header = file_window_at(&records->window, records->next_offset,
										RECORD_HEADER_BYTES);

	require(header != NULL);
	records->type = xls_uint16(header);
	records->length = xls_uint16(header + 2);
	records->bytes = file_window_at(&records->window,
									records->next_offset + RECORD_HEADER_BYTES,
									records->length);
	require(records->bytes != NULL);
	records->next_offset += RECORD_HEADER_BYTES + records->length;
}

const char *
xls_take(XlsRecords *records, int length)
{
	require(length <= records->length);
	records->bytes += length;
	records->length -= length;
	return records->bytes - length;
}

bool
xls_record_is_spent(XlsRecords *records)
{
	while (records->length == 0)
	{
		const char *header = file_window_at(
			&records->window, records->next_offset, RECORD_HEADER_BYTES);

		if (header == NULL || xls_uint16(header) != XLS_CONTINUE)
			return true;
		xls_next_record(records);
	}
	return false;
}

static void
skip_bytes(XlsRecords *records, int64 count)
{
	while (count > 0)
	{
		int length;

		require(!xls_record_is_spent(records));
		length = (int) Min(count, records->length);
		xls_take(records, length);
		count -= length;
	}
}

/* Each record that goes on with the characters says anew how wide they are. */
static void
take_characters(XlsRecords *records, int count, bool wide, StringInfo out)
{
	UChar *units = palloc(count * sizeof(UChar));
	UErrorCode status = U_ZERO_ERROR;
	int32 added = 0;
	int kept = 0;

	for (int i = 0; i < count; i++)
	{
		if (records->length == 0)
		{
			require(!xls_record_is_spent(records));
			wide = *xls_take(records, 1) & WIDE_CHARACTERS;
		}
		units[kept] = wide ? xls_uint16(xls_take(records, 2))
						   : (uint8) *xls_take(records, 1);
		kept += units[kept] != 0;
	}
	enlargeStringInfo(out, kept * MAX_BYTES_PER_UNIT);
	u_strToUTF8WithSub(out->data + out->len, out->maxlen - out->len, &added,
					   units, kept, REPLACEMENT_CHARACTER, NULL, &status);
	out->len += added;
	pfree(units);
}

void
xls_take_string(XlsRecords *records, int length_bytes, StringInfo out)
{
	int count = length_bytes == 1 ? (uint8) *xls_take(records, 1)
								  : xls_uint16(xls_take(records, 2));
	int flags =
		count > 0 || records->length > 0 ? (uint8) *xls_take(records, 1) : 0;
	int64 trailer = 0;

	if (flags & HAS_RUNS)
		trailer += (int64) RUN_BYTES * xls_uint16(xls_take(records, 2));
	if (flags & HAS_PHONETICS)
		trailer += xls_uint32(xls_take(records, 4));
	take_characters(records, count, flags & WIDE_CHARACTERS, out);
	skip_bytes(records, trailer);
}
