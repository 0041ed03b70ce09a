/*
 * merge.c
 *		Merges segments into one, without their dead rows.
 *
 * The rows go first, which gives each its new number.  An input's rows keep
 * their order, so its entries stay sorted when renumbered, and a second merge
 * streams them.
 */
#include "postgres.h"

#include "lib/binaryheap.h"
#include "miscadmin.h"
#include "utils/memutils.h"

#include "forest/merge.h"
#include "forest/rowmap.h"

typedef struct Source
{
	/* What is left of the chunk last read: live entries, renumbered. */
	Entry head;
	uint32 next;
	uint32 count;

	int order; /* breaks ties between rows */
	RowMap map;
	Entry live[CHUNK_ENTRIES];
	Stream stream;
} Source;

static bool
next_live_row(Source *source)
{
	while (stream_next_row(&source->stream))
	{
		if (!source->stream.dead)
			return true;
		rowmap_add(&source->map, NO_ROW);
	}
	return false;
}

static inline bool
next_live_entry(Source *source)
{
	Stream *stream = &source->stream;

	while (source->next == source->count)
	{
		if (!stream_next_chunk(stream))
			return false;
		source->next = source->count = 0;
		for (uint32 i = 0; i < stream->count; i++)
		{
			Entry *entry = &source->live[source->count];

			*entry = stream->entries[i];
			entry->row = rowmap_get(&source->map, entry->row);
			source->count += entry->row != NO_ROW;
		}
	}
	source->head = source->live[source->next++];
	return true;
}

/* A binaryheap puts the greatest first, so both orders are reversed. */
static int
compare_rows(Datum a, Datum b, void *unused)
{
	const Source *x = (const Source *) DatumGetPointer(a);
	const Source *y = (const Source *) DatumGetPointer(b);

	if (x->stream.cardinality != y->stream.cardinality)
		return x->stream.cardinality < y->stream.cardinality ? 1 : -1;
	return y->order - x->order;
}

static int
compare_entries(Datum a, Datum b, void *unused)
{
	const Entry *x = &((const Source *) DatumGetPointer(a))->head;
	const Entry *y = &((const Source *) DatumGetPointer(b))->head;

	return key_precedes(x->hash, x->row, y->hash, y->row) ? 1 : -1;
}

static void
merge_rows(Source *sources, int count, Writer *writer)
{
	binaryheap *heap = binaryheap_allocate(count, compare_rows, NULL);

	for (int i = 0; i < count; i++)
		if (next_live_row(&sources[i]))
			binaryheap_add(heap, PointerGetDatum(&sources[i]));

	while (!binaryheap_empty(heap))
	{
		Source *source = (Source *) DatumGetPointer(binaryheap_first(heap));

		CHECK_FOR_INTERRUPTS();
		rowmap_add(&source->map, writer_add_row(writer, source->stream.row,
												source->stream.values));
		if (next_live_row(source))
			binaryheap_replace_first(heap, PointerGetDatum(source));
		else
			binaryheap_remove_first(heap);
	}
	writer_end_rows(writer);
}

static void
merge_entries(Source *sources, int count, Writer *writer)
{
	binaryheap *heap = binaryheap_allocate(count, compare_entries, NULL);

	for (int i = 0; i < count; i++)
		if (sources[i].map.dead < sources[i].map.rows &&
			next_live_entry(&sources[i]))
			binaryheap_add(heap, PointerGetDatum(&sources[i]));

	while (!binaryheap_empty(heap))
	{
		Source *source = (Source *) DatumGetPointer(binaryheap_first(heap));

		CHECK_FOR_INTERRUPTS();
		writer_add_entry(writer, source->head);
		if (next_live_entry(source))
			binaryheap_replace_first(heap, PointerGetDatum(source));
		else
			binaryheap_remove_first(heap);
	}
}

uint32
merge_inputs(Input **inputs, int count, int depth, Output *output)
{
	MemoryContext context = AllocSetContextCreate(
		CurrentMemoryContext, "lshensemble merge", ALLOCSET_DEFAULT_SIZES);
	MemoryContext caller = MemoryContextSwitchTo(context);
	Source *sources = palloc0(count * sizeof(Source));
	Writer *writer = writer_begin(output, depth);
	uint32 rows;

	for (int i = 0; i < count; i++)
	{
		sources[i].order = i;
		stream_begin(&sources[i].stream, inputs[i], depth);
		rowmap_begin(&sources[i].map, inputs[i]->rows);
	}
	merge_rows(sources, count, writer);
	merge_entries(sources, count, writer);
	rows = writer->rows;
	writer_end(writer);

	MemoryContextSwitchTo(caller);
	MemoryContextDelete(context);
	return rows;
}
