/*
 * included.c
 *		The stored form of a row's INCLUDE columns.
 *
 * An IndexTuple would take 16 bytes for an integer where this takes five, and
 * the server has no way to read one that may be damaged.
 */
#include "postgres.h"

#include "access/heaptoast.h"
#include "access/toast_internals.h"
#include "access/tupmacs.h"
#include "common/hashfn.h"
#include "port/pg_crc32c.h"

#include "compat.h"
#include "index/pages/included.h"
#include "index/pages/page.h"

/* Room for a value that is passed by value, or for a header, aligned. */
typedef union Aligned
{
	Datum datum;
	varattrib_4b header;
} Aligned;

static inline Form_pg_attribute
column_of(Relation index, int i)
{
	return TupleDescAttr(RelationGetDescr(index), i + 1);
}

static inline Size
bitmap_size(Relation index)
{
	return BITMAPLEN(included_count(index));
}

static inline bool
is_null(const uint8 *values, int i)
{
	return (values[i / BITS_PER_BYTE] >> (i % BITS_PER_BYTE)) & 1;
}

static pg_crc32c
checksum(const void *bytes, Size size)
{
	pg_crc32c crc;

	INIT_CRC32C(crc);
	COMP_CRC32C(crc, bytes, size);
	FIN_CRC32C(crc);
	return crc;
}

static void
append_bytes(StringInfo out, const void *bytes, Size size)
{
	appendBinaryStringInfo(out, bytes, (int) size);
}

/* Compresses when a btree would.  The method is one that every server has. */
static void
append_varying(StringInfo out, Form_pg_attribute column, Datum datum)
{
	struct varlena *flat = PG_DETOAST_DATUM(datum);
	char *compressed = NULL;

	if (VARSIZE(flat) > TOAST_INDEX_TARGET &&
		(column->attstorage == TYPSTORAGE_EXTENDED ||
		 column->attstorage == TYPSTORAGE_MAIN))
		compressed = DatumGetPointer(toast_compress_datum(
			PointerGetDatum(flat), TOAST_PGLZ_COMPRESSION));

	if (compressed != NULL)
	{
		append_bytes(out, compressed, VARSIZE(compressed));
		pfree(compressed);
	}
	else if (column->attstorage != TYPSTORAGE_PLAIN &&
			 VARATT_CAN_MAKE_SHORT(flat))
	{
		uint8 header;

		SET_VARSIZE_SHORT(&header, VARATT_CONVERTED_SHORT_SIZE(flat));
		append_bytes(out, &header, sizeof(header));
		append_bytes(out, VARDATA(flat), VARSIZE(flat) - VARHDRSZ);
	}
	else
		append_bytes(out, flat, VARSIZE(flat));
	if (PointerGetDatum(flat) != datum)
		pfree(flat);
}

static void
append_value(StringInfo out, Form_pg_attribute column, Datum datum)
{
	Aligned room;

	if (column->attbyval)
	{
		store_att_byval(&room, datum, column->attlen);
		append_bytes(out, &room, column->attlen);
	}
	else if (column->attlen > 0)
		append_bytes(out, DatumGetPointer(datum), column->attlen);
	else
		append_varying(out, column, datum);
}

static void
check_width(Relation index, int size)
{
	if (size > MAX_VALUES_SIZE)
		ereport(
			ERROR,
			(errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
			 errmsg("included values are too wide for index \"%s\"",
					RelationGetRelationName(index)),
			 errdetail(
				 "A row's values take at least %d bytes, and the most is %d.",
				 size, MAX_VALUES_SIZE),
			 errhint("Leave the wide column out of INCLUDE.")));
}

RowValues
included_pack(Relation index, const Datum *datums, const bool *nulls)
{
	bool by_reference = false;
	StringInfoData out;

	if (included_count(index) == 0)
		return (RowValues){0};
	initStringInfo(&out);
	out.len = (int) bitmap_size(index);
	memset(out.data, 0, out.len);
	for (int i = 0; i < included_count(index); i++)
	{
		if (nulls[i])
		{
			((uint8 *) out.data)[i / BITS_PER_BYTE] |= 1
													   << (i % BITS_PER_BYTE);
			continue;
		}
		append_value(&out, column_of(index, i), datums[i]);
		check_width(index, out.len);
		by_reference |= !column_of(index, i)->attbyval;
	}
	if (by_reference)
	{
		pg_crc32c crc = checksum(out.data, out.len);

		append_bytes(&out, &crc, sizeof(crc));
		check_width(index, out.len);
	}
	return (RowValues){(const uint8 *) out.data, out.len};
}

/* Reads at most four bytes, which the slack of a payload allows for. */
static inline Size
stored_size(Form_pg_attribute column, const uint8 *at)
{
	Aligned room;

	if (column->attlen > 0)
		return column->attlen;
	if (VARATT_IS_1B(at))
		return VARSIZE_1B(at);
	memcpy(&room, at, VARHDRSZ);
	return VARSIZE_4B(&room);
}

static inline bool
are_sound(Relation index, RowValues values)
{
	Size size = bitmap_size(index);
	bool by_reference = false;
	pg_crc32c crc;

	for (int i = 0; i < included_count(index) && size <= values.size; i++)
		if (!is_null(values.bytes, i))
		{
			size += stored_size(column_of(index, i), values.bytes + size);
			by_reference |= !column_of(index, i)->attbyval;
		}
	if (!by_reference)
		return size == values.size;
	if (size + sizeof(crc) != values.size)
		return false;
	memcpy(&crc, values.bytes + size, sizeof(crc));
	return EQ_CRC32C(crc, checksum(values.bytes, size));
}

uint32
included_safe_size(Relation index)
{
	Size size = bitmap_size(index);

	for (int i = 0; i < included_count(index); i++)
	{
		if (!column_of(index, i)->attbyval)
			return PG_UINT32_MAX;
		size += column_of(index, i)->attlen;
	}
	return (uint32) size;
}

void
included_check(Relation index, BlockNumber block, RowValues values)
{
	if (!are_sound(index, values))
		page_damaged(index, block, "A row's included values are malformed.");
}

/*
 * As fetch_att, from any address.  With a constant size, a copy is one
 * instruction.
 */
static inline Datum
read_by_value(const uint8 *at, Size size)
{
	Datum whole;
	int32 word;
	int16 half;

	if (size == sizeof(word))
		return Int32GetDatum(*(int32 *) memcpy(&word, at, sizeof(word)));
	if (size == sizeof(half))
		return Int16GetDatum(*(int16 *) memcpy(&half, at, sizeof(half)));
	if (size == sizeof(char))
		return CharGetDatum(*(const char *) at);
	return *(Datum *) memcpy(&whole, at, sizeof(whole));
}

void
included_unpack(Relation index, const uint8 *values, Datum *datums,
				bool *nulls)
{
	const uint8 *at = values + bitmap_size(index);
	int count = included_count(index);

	for (int i = 0; i < count; i++)
	{
		Form_pg_attribute column = column_of(index, i);
		Size size;

		datums[i] = (Datum) 0;
		nulls[i] = is_null(values, i);
		if (nulls[i])
			continue;
		size = stored_size(column, at);
		if (column->attbyval)
			datums[i] = read_by_value(at, size);
		else if (column->attlen < 0 && VARATT_IS_1B(at))
			datums[i] = PointerGetDatum(at);
		else
			datums[i] = PointerGetDatum(memcpy(palloc(size), at, size));
		at += size;
	}
}

static uint64
digest_of_value(Form_pg_attribute column, Datum datum, uint64 seed)
{
	const struct varlena *flat;

	if (column->attbyval)
		return hash_bytes_extended((const uint8 *) &datum, sizeof(datum),
								   seed);
	if (column->attlen > 0)
		return hash_bytes_extended((const uint8 *) DatumGetPointer(datum),
								   column->attlen, seed);
	flat = PG_DETOAST_DATUM_PACKED(datum);
	return hash_bytes_extended((const uint8 *) VARDATA_ANY(flat),
							   (int) VARSIZE_ANY_EXHDR(flat), seed);
}

uint64
included_digest(Relation index, RowValues values)
{
	Datum datums[INDEX_MAX_KEYS];
	bool nulls[INDEX_MAX_KEYS];
	uint64 digest = 0;

	if (included_count(index) == 0)
		return digest;
	included_unpack(index, values.bytes, datums, nulls);
	for (int i = 0; i < included_count(index); i++)
		digest = nulls[i]
					 ? digest + 1
					 : digest_of_value(column_of(index, i), datums[i], digest);
	return digest;
}
