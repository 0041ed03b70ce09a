/*
 * roster.c
 *		The entries that take part in the graph, by number.
 *
 * It keeps the catalog's rows as they came, with large signatures still in
 * TOAST, and reads an entry from its row whenever one is asked for.
 */
#include "postgres.h"

#include "storage/buffile.h"
#include "utils/hsearch.h"
#include "utils/memutils.h"

#include "catalog/graph/roster.h"
#include "compat.h"

#define FIRST_CAPACITY 1024

/* BufFile has a file for each gigabyte, and takes a place as two numbers. */
#define FILE_SEGMENT_BYTES (UINT64CONST(1) << 30)

typedef struct CachedSketch
{
	int32 node;
	Sketch sketch;
} CachedSketch;

struct Roster
{
	Catalog *catalog;
	MemoryContext context;
	size_t budget; /* for the rows, and again for the signatures */
	RosterFilter filter;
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
keep_row(Roster *roster, MinimalTuple row, bool is_as_stored)
{
	if (roster->count == roster->capacity)
	{
		if (roster->count > PG_INT32_MAX / 2)
			ereport(ERROR,
					(errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
					 errmsg("the catalog has too many columns for a graph")));
		roster->capacity += roster->capacity / 2;
		roster->places =
			repalloc_huge(roster->places, roster->capacity * sizeof(uint64));
		roster->is_as_stored =
			repalloc_huge(roster->is_as_stored, roster->capacity);
	}
	roster->is_as_stored[roster->count] = is_as_stored;
	roster->bytes += 2 * (size_t) row->t_len;
	if (roster->bytes <= roster->budget)
	{
		roster->places[roster->count++] =
			(uintptr_t) memcpy(palloc(row->t_len), row, row->t_len);
		roster->in_memory++;
		return;
	}
	if (roster->file == NULL)
		roster->file = BufFileCreateTemp(false);
	BufFileWrite(roster->file, row, row->t_len);
	roster->places[roster->count++] = roster->file_length;
	roster->file_length += row->t_len;
}

static void
take_row(TupleTableSlot *row, void *state)
{
	Roster *roster = state;
	MinimalTuple copy = NULL;
	Entry entry;

	if (roster->slot == NULL)
		roster->slot = MakeSingleTupleTableSlot(
			CreateTupleDescCopy(row->tts_tupleDescriptor),
			&TTSOpsMinimalTuple);
	MemoryContextSwitchTo(roster->scratch);
	if (entry_read(roster->catalog, row->tts_values, row->tts_isnull,
				   &entry) == ENTRY_USABLE &&
		roster->filter(&entry, roster->state))
		copy = ExecCopySlotMinimalTuple(row);
	MemoryContextSwitchTo(roster->context);
	if (copy != NULL)
		keep_row(roster, copy, entry.is_as_stored);
	MemoryContextReset(roster->scratch);
}

/* One writer at a time stores a whole source, so their ids lie together. */
Roster *
roster_load(Catalog *catalog, int kilobytes, RosterFilter filter, void *state)
{
	Roster *roster = palloc0(sizeof(Roster));
	CatalogQuery query = {
		.sql = psprintf("%s WHERE signature IS NOT NULL ORDER BY entry_id",
						entry_select(catalog)),
		.flags = QUERY_LOOKUP,
		.handler = take_row,
		.state = roster};

	roster->catalog = catalog;
	roster->context = CurrentMemoryContext;
	roster->budget = (size_t) kilobytes * 1024 / 2;
	roster->filter = filter;
	roster->state = state;
	roster->capacity = FIRST_CAPACITY;
	roster->places = palloc(roster->capacity * sizeof(uint64));
	roster->is_as_stored = palloc(roster->capacity);
	roster->scratch = AllocSetContextCreate(roster->context, "roster row",
											ALLOCSET_DEFAULT_SIZES);
	roster->sketch_context = AllocSetContextCreate(
		roster->context, "roster signatures", ALLOCSET_DEFAULT_SIZES);
	query_run(&query);
	return roster;
}

void
roster_end(Roster *roster)
{
	if (roster->file != NULL)
		BufFileClose(roster->file);
	if (roster->slot != NULL)
		ExecDropSingleTupleTableSlot(roster->slot);
}

static MinimalTuple
read_row(const Roster *roster, int32 node)
{
	uint64 start = roster->places[node];
	uint64 end = node + 1 < roster->count ? roster->places[node + 1]
										  : roster->file_length;
	MinimalTuple row = palloc(end - start);

	if (BufFileSeek(roster->file, (int) (start / FILE_SEGMENT_BYTES),
					(off_t) (start % FILE_SEGMENT_BYTES), SEEK_SET) != 0 ||
		BufFileRead(roster->file, row, end - start) != end - start)
		ereport(ERROR, (errcode_for_file_access(),
						errmsg("could not read from a temporary file")));
	return row;
}

/* Its rights were checked when it was loaded. */
Entry *
roster_entry(Roster *roster, int32 node)
{
	TupleTableSlot *slot = roster->slot;
	Entry *entry = palloc(sizeof(Entry));

	CHECK_FOR_INTERRUPTS();
	Assert(node >= 0 && node < roster->count);
	ExecStoreMinimalTuple(node < roster->in_memory
							  ? (MinimalTuple) (uintptr_t) roster->places[node]
							  : read_row(roster, node),
						  slot, false);
	slot_getallattrs(slot);
	if (roster->is_as_stored[node])
		entry_read_again(slot->tts_values, slot->tts_isnull, entry);
	else
		entry_read(roster->catalog, slot->tts_values, slot->tts_isnull, entry);
	ExecClearTuple(slot);
	return entry;
}

Sketch
roster_sketch(Roster *roster, int32 node, const Entry *entry)
{
	HASHCTL control = {.keysize = sizeof(int32),
					   .entrysize = sizeof(CachedSketch),
					   .hcxt = roster->sketch_context};
	CachedSketch *cached;
	bool found;

	if (!VARATT_IS_EXTERNAL(DatumGetPointer(entry->signature)))
		return sketch_open(entry->signature);
	if (roster->sketches == NULL)
		roster->sketches = hash_create("roster signatures", 64, &control,
									   HASH_ELEM | HASH_BLOBS | HASH_CONTEXT);
	cached = hash_search(roster->sketches, &node, HASH_ENTER, &found);
	if (!found)
	{
		MemoryContext caller = MemoryContextSwitchTo(roster->sketch_context);

		cached->sketch = sketch_open(entry->signature);
		MemoryContextSwitchTo(caller);
	}
	return cached->sketch;
}

void
roster_trim(Roster *roster)
{
	if (MemoryContextMemAllocated(roster->sketch_context, true) <=
		roster->budget)
		return;
	MemoryContextReset(roster->sketch_context);
	roster->sketches = NULL;
}
