/*
 * entries.c
 *		The entries that take part in the graph, by number.
 *
 * It keeps the catalog's rows as they came, with large signatures still in
 * TOAST, and reads an entry from its row whenever one is asked for.
 */
#include "postgres.h"

#include "storage/buffile.h"
#include "utils/hsearch.h"
#include "utils/memutils.h"

#include "catalog/graph/entries.h"
#include "compat.h"

#define FIRST_CAPACITY 1024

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
	size_t budget; /* for the rows, and again for the signatures */
	EntryFilter filter;
	void *state;
	MemoryContext scratch;
	TupleTableSlot *slot;

	/*
	 * A place is a pointer for the first rows, and then an offset in the file.
	 */
	int32 count;
	int32 capacity;
	int32 in_memory;
	uint64 *places;
	bool *is_as_stored;
	size_t bytes;
	BufFile *file;
	uint64 file_length;

	MemoryContext sketch_context;
	HTAB *sketches;
};

static void
keep_row(GraphEntries *entries, MinimalTuple row, bool is_as_stored)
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
		entries->is_as_stored =
			repalloc_huge(entries->is_as_stored, entries->capacity);
	}
	entries->is_as_stored[entries->count] = is_as_stored;
	entries->bytes += 2 * (size_t) row->t_len;
	if (entries->bytes <= entries->budget)
	{
		entries->places[entries->count++] =
			(uintptr_t) memcpy(palloc(row->t_len), row, row->t_len);
		entries->in_memory++;
		return;
	}
	if (entries->file == NULL)
		entries->file = BufFileCreateTemp(false);
	BufFileWrite(entries->file, row, row->t_len);
	entries->places[entries->count++] = entries->file_length;
	entries->file_length += row->t_len;
}

static void
take_row(TupleTableSlot *row, void *state)
{
	GraphEntries *entries = state;
	MinimalTuple copy = NULL;
	EntryStatus status;
	Entry entry;

	if (entries->slot == NULL)
		entries->slot = MakeSingleTupleTableSlot(
			CreateTupleDescCopy(row->tts_tupleDescriptor),
			&TTSOpsMinimalTuple);
	MemoryContextSwitchTo(entries->scratch);
	status =
		entry_read(entries->catalog, row->tts_values, row->tts_isnull, &entry);
	if ((status == ENTRY_USABLE || status == ENTRY_EMPTY) &&
		entries->filter(&entry, entries->state))
		copy = ExecCopySlotMinimalTuple(row);
	MemoryContextSwitchTo(entries->context);
	if (copy != NULL)
		keep_row(entries, copy, entry.is_as_stored);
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
	entries->budget = (size_t) kilobytes * 1024 / 2;
	entries->filter = filter;
	entries->state = state;
	entries->capacity = FIRST_CAPACITY;
	entries->places = palloc(entries->capacity * sizeof(uint64));
	entries->is_as_stored = palloc(entries->capacity);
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
	if (entries->slot != NULL)
		ExecDropSingleTupleTableSlot(entries->slot);
}

static MinimalTuple
read_row(const GraphEntries *entries, int32 node)
{
	uint64 start = entries->places[node];
	uint64 end = node + 1 < entries->count ? entries->places[node + 1]
										   : entries->file_length;
	MinimalTuple row = palloc(end - start);

	if (BufFileSeek(entries->file, (int) (start / FILE_SEGMENT_BYTES),
					(off_t) (start % FILE_SEGMENT_BYTES), SEEK_SET) != 0 ||
		BufFileRead(entries->file, row, end - start) != end - start)
		ereport(ERROR, (errcode_for_file_access(),
						errmsg("could not read from a temporary file")));
	return row;
}

/* Its rights were checked when it was loaded. */
Entry *
entries_get(GraphEntries *entries, int32 node)
{
	TupleTableSlot *slot = entries->slot;
	Entry *entry = palloc(sizeof(Entry));

	CHECK_FOR_INTERRUPTS();
	Assert(node >= 0 && node < entries->count);
	ExecStoreMinimalTuple(
		node < entries->in_memory
			? (MinimalTuple) (uintptr_t) entries->places[node]
			: read_row(entries, node),
		slot, false);
	slot_getallattrs(slot);
	if (entries->is_as_stored[node])
		entry_read_again(slot->tts_values, slot->tts_isnull, entry);
	else
		entry_read(entries->catalog, slot->tts_values, slot->tts_isnull,
				   entry);
	ExecClearTuple(slot);
	return entry;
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
	if (MemoryContextMemAllocated(entries->sketch_context, true) <=
		entries->budget)
		return;
	MemoryContextReset(entries->sketch_context);
	entries->sketches = NULL;
}
