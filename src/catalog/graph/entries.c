/*
 * entries.c
 *		The entries that take part in the graph, by number.
 *
 * An entry is asked for dozens of times.  So it is read from its row once, and
 * kept packed, in memory or in a file.  Large signatures stay in TOAST.
 */
#include "postgres.h"

#include "storage/buffile.h"
#include "utils/hsearch.h"
#include "utils/memutils.h"

#include "catalog/graph/entries.h"
#include "catalog/source/pack.h"
#include "compat.h"

#define FIRST_CAPACITY 1024
#define BLOCK_BYTES ((size_t) 64 * 1024)

/* An entry with its names and a short signature. */
#define PREFETCHED_BYTES 576
#define CACHE_LINE_BYTES 64

/* BufFile has a file for each gigabyte, and takes a place as two numbers. */
#define FILE_SEGMENT_BYTES (UINT64CONST(1) << 30)

typedef struct CachedSketch
{
	int32 node;
	Sketch sketch;
} CachedSketch;

struct GraphEntries
{
	Catalog *catalog;
	MemoryContext context;
	size_t budget;
	size_t sketch_budget;
	EntryFilter filter;
	void *state;
	MemoryContext scratch;

	/* The first have a pointer for a place, the rest an offset in the file. */
	int32 count;
	int32 capacity;
	int32 in_memory;
	uint64 *places;
	size_t bytes;
	char *block; /* where the next goes */
	size_t block_room;
	BufFile *file;
	uint64 file_length;

	MemoryContext sketch_context;
	HTAB *sketches;
};

/* palloc would round each entry up to a power of two. */
static void *
take_memory(GraphEntries *entries, size_t bytes)
{
	bytes = MAXALIGN(bytes);
	if (bytes > entries->block_room)
	{
		entries->block_room = Max(bytes, BLOCK_BYTES);
		entries->block = palloc(entries->block_room);
	}
	entries->bytes += bytes;
	entries->block += bytes;
	entries->block_room -= bytes;
	return entries->block - bytes;
}

static void
keep_pack(GraphEntries *entries, const StringInfoData *pack)
{
	if (entries->count == entries->capacity)
	{
		if (entries->count > PG_INT32_MAX / 2)
			ereport(ERROR,
					(errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
					 errmsg("the catalog has too many columns for a graph")));
		entries->capacity += entries->capacity / 2;
		entries->places =
			repalloc_huge(entries->places, entries->capacity * sizeof(uint64));
	}
	if (entries->bytes < entries->budget)
	{
		entries->places[entries->count++] = (uintptr_t) entry_unpack(
			memcpy(take_memory(entries, pack->len), pack->data, pack->len));
		entries->in_memory++;
		return;
	}
	if (entries->file == NULL)
		entries->file = BufFileCreateTemp(false);
	BufFileWrite(entries->file, pack->data, pack->len);
	entries->places[entries->count++] = entries->file_length;
	entries->file_length += pack->len;
}

static void
take_row(TupleTableSlot *row, void *state)
{
	GraphEntries *entries = state;
	StringInfo pack = NULL;
	EntryStatus status;
	Entry entry;

	MemoryContextSwitchTo(entries->scratch);
	status =
		entry_read(entries->catalog, row->tts_values, row->tts_isnull, &entry);
	if ((status == ENTRY_USABLE || status == ENTRY_EMPTY) &&
		entries->filter(&entry, entries->state))
		pack = entry_pack(entry);
	MemoryContextSwitchTo(entries->context);
	if (pack != NULL)
		keep_pack(entries, pack);
	MemoryContextReset(entries->scratch);
}

/* One writer at a time stores a whole source, so their ids lie together. */
GraphEntries *
entries_load(Catalog *catalog, int kilobytes, EntryFilter filter, void *state)
{
	GraphEntries *entries = palloc0(sizeof(GraphEntries));
	CatalogQuery query = {
		.sql = psprintf("%s WHERE column_name IS NOT NULL ORDER BY entry_id",
						entry_select(catalog)),
		.flags = QUERY_LOOKUP,
		.handler = take_row,
		.state = entries};

	entries->catalog = catalog;
	entries->context = CurrentMemoryContext;
	entries->sketch_budget = (size_t) kilobytes * 1024 / 3;
	entries->budget = 2 * entries->sketch_budget;
	entries->filter = filter;
	entries->state = state;
	entries->capacity = FIRST_CAPACITY;
	entries->places = palloc(entries->capacity * sizeof(uint64));
	entries->scratch = AllocSetContextCreate(entries->context, "entries row",
											 ALLOCSET_DEFAULT_SIZES);
	entries->sketch_context = AllocSetContextCreate(
		entries->context, "entries signatures", ALLOCSET_DEFAULT_SIZES);
	query_run(&query);
	return entries;
}

void
entries_end(GraphEntries *entries)
{
	if (entries->file != NULL)
		BufFileClose(entries->file);
}

static Entry *
read_pack(const GraphEntries *entries, int32 node)
{
	uint64 start = entries->places[node];
	uint64 end = node + 1 < entries->count ? entries->places[node + 1]
										   : entries->file_length;
	Entry *pack = palloc(end - start);

	if (BufFileSeek(entries->file, (int) (start / FILE_SEGMENT_BYTES),
					(off_t) (start % FILE_SEGMENT_BYTES), SEEK_SET) != 0 ||
		BufFileRead(entries->file, pack, end - start) != end - start)
		ereport(ERROR, (errcode_for_file_access(),
						errmsg("could not read from a temporary file")));
	return pack;
}

/* Its rights were checked when it was loaded. */
Entry *
entries_get(GraphEntries *entries, int32 node)
{
	CHECK_FOR_INTERRUPTS();
	Assert(node >= 0 && node < entries->count);
	if (node >= entries->in_memory)
		return entry_unpack(read_pack(entries, node));
	return memcpy(palloc(sizeof(Entry)),
				  (const Entry *) (uintptr_t) entries->places[node],
				  sizeof(Entry));
}

void
entries_prefetch(const GraphEntries *entries, int32 node)
{
	for (int at = 0; node < entries->in_memory && at < PREFETCHED_BYTES;
		 at += CACHE_LINE_BYTES)
		__builtin_prefetch((const char *) (uintptr_t) entries->places[node] +
						   at);
}

Sketch
entries_sketch(GraphEntries *entries, int32 node, const Entry *entry)
{
	HASHCTL control = {.keysize = sizeof(int32),
					   .entrysize = sizeof(CachedSketch),
					   .hcxt = entries->sketch_context};
	CachedSketch *cached;
	bool found;

	if (entry->signature == 0)
		return (Sketch){0};
	if (!VARATT_IS_EXTERNAL(DatumGetPointer(entry->signature)))
		return sketch_open(entry->signature);
	if (entries->sketches == NULL)
		entries->sketches = hash_create("entries signatures", 64, &control,
										HASH_ELEM | HASH_BLOBS | HASH_CONTEXT);
	cached = hash_search(entries->sketches, &node, HASH_ENTER, &found);
	if (!found)
	{
		MemoryContext caller = MemoryContextSwitchTo(entries->sketch_context);

		cached->sketch = sketch_open(entry->signature);
		MemoryContextSwitchTo(caller);
	}
	return cached->sketch;
}

void
entries_trim(GraphEntries *entries)
{
	if (entries->sketches == NULL ||
		MemoryContextMemAllocated(entries->sketch_context, true) <=
			entries->sketch_budget)
		return;
	MemoryContextReset(entries->sketch_context);
	entries->sketches = NULL;
}
