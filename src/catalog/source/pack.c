/*
 * pack.c
 *		An entry and all that it points to, as one run of bytes.
 */
#include "postgres.h"

#include "catalog/source/pack.h"
#include "compat.h"

static const size_t texts[] = {
	offsetof(Entry, facts.stem),  offsetof(Entry, facts.table_stem),
	offsetof(Entry, source.path), offsetof(Entry, schema_name),
	offsetof(Entry, table_name),  offsetof(Entry, column_name),
	offsetof(Entry, type_name),	  offsetof(Entry, source_state),
	offsetof(Entry, skipped)};

/* Adds the bytes to the pack, and gives their offset; NULL stays NULL. */
static void *
pack_bytes(StringInfo pack, const void *bytes, size_t length)
{
	uintptr_t offset = pack->len;

	if (bytes == NULL)
		return NULL;
	appendBinaryStringInfo(pack, bytes, (int) length);
	return (void *) offset;
}

static void *
pack_aligned(StringInfo pack, const void *bytes, size_t length)
{
	appendStringInfoSpaces(pack, (int) MAXALIGN(pack->len) - pack->len);
	return pack_bytes(pack, bytes, length);
}

static const char *
pack_text(StringInfo pack, const char *text)
{
	return pack_bytes(pack, text, text != NULL ? strlen(text) + 1 : 0);
}

static Datum
pack_signature(StringInfo pack, Datum signature)
{
	const void *bytes = DatumGetPointer(signature);

	return PointerGetDatum(
		pack_aligned(pack, bytes, bytes != NULL ? VARSIZE_ANY(bytes) : 0));
}

static const char **
text_in(Entry *entry, size_t field)
{
	return (const char **) ((char *) entry + texts[field]);
}

StringInfo
entry_pack(Entry entry)
{
	StringInfo pack = makeStringInfo();
	const char *names[INDEX_MAX_KEYS];

	pack_bytes(pack, &entry, sizeof(Entry));
	entry.signature = pack_signature(pack, entry.signature);
	for (size_t i = 0; i < lengthof(texts); i++)
		*text_in(&entry, i) = pack_text(pack, *text_in(&entry, i));
	for (int i = 0; i < entry.part_count; i++)
		names[i] = pack_text(pack, entry.part_names[i]);
	entry.part_names =
		pack_aligned(pack, names, entry.part_count * sizeof(char *));
	entry.attributes = pack_aligned(pack, entry.attributes,
									entry.part_count * sizeof(AttrNumber));
	entry.loose = pack_signature(pack, entry.loose);
	memcpy(pack->data, &entry, sizeof(Entry));
	return pack;
}

static inline void *
pointer_into(const Entry *pack, const void *offset)
{
	return offset != NULL ? (char *) pack + (uintptr_t) offset : NULL;
}

Entry *
entry_unpack(Entry *entry)
{
	for (size_t i = 0; i < lengthof(texts); i++)
		*text_in(entry, i) = pointer_into(entry, *text_in(entry, i));
	entry->part_names = pointer_into(entry, entry->part_names);
	for (int i = 0; i < entry->part_count; i++)
		entry->part_names[i] = pointer_into(entry, entry->part_names[i]);
	entry->attributes = pointer_into(entry, entry->attributes);
	entry->signature = PointerGetDatum(
		pointer_into(entry, DatumGetPointer(entry->signature)));
	entry->loose =
		PointerGetDatum(pointer_into(entry, DatumGetPointer(entry->loose)));
	return entry;
}
