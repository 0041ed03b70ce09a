/*
 * batch.c
 *		Turns rows held in memory into a segment.
 *
 * Entries are made in row order, so a stable sort on the hash alone gives the
 * segment's order.  A radix sort does that with no comparison, and in less
 * memory than tuplesort would need for the same entries.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "utils/memutils.h"

#include "forest/batch.h"
#include "forest/directory.h"

typedef struct BatchRow
{
	Row row;
	uint64 cardinality;
	uint64 start; /* in Batch.hashes */
} BatchRow;

/* An Entry in two words.  The 24 bits of its row fill the gaps. */
typedef struct SortEntry
{
	uint64 hash_and_row;
	uint64 labels_and_row;
} SortEntry;

/*
 * The two arrays of the sort.  The hashes, in an array that may be half empty,
 * are gone by the time the second is needed.
 */
#define MEMORY_PER_HASH (2 * sizeof(SortEntry))
#define MEMORY_PER_ROW (2 * sizeof(BatchRow))

/* Keeps a batch's rows within 24 bits, and each pass of its sort brief. */
#define MAX_BATCH_MEMORY ((Size) 256 * 1024 * 1024)

#define DIGIT_BITS 12
#define DIGITS (HASH_BITS / DIGIT_BITS)
#define DIGIT_VALUES (1 << DIGIT_BITS)

struct Batch
{
	int depth;
	Size memory;
	MemoryContext context; /* of the arrays */

	BatchRow *rows;
	Size row_count;
	Size row_capacity;

	uint64 *hashes;
	Size hash_count;
	Size hash_capacity;
};

/* Ties go by TID, so that the same table always gives the same pages. */
static inline int
compare_rows(BatchRow *a, BatchRow *b)
{
	if (a->cardinality != b->cardinality)
		return a->cardinality < b->cardinality ? -1 : 1;
	return ItemPointerCompare(&a->row.tid, &b->row.tid);
}

#define ST_SORT sort_rows
#define ST_ELEMENT_TYPE BatchRow
#define ST_COMPARE(a, b) compare_rows(a, b)
#define ST_CHECK_FOR_INTERRUPTS
#define ST_SCOPE static
#define ST_DEFINE
#include "lib/sort_template.h"

Batch *
batch_create(int depth, Size memory)
{
	Batch *batch = palloc0(sizeof(Batch));

	batch->depth = depth;
	batch->memory = Min(memory, MAX_BATCH_MEMORY);
	batch->context = AllocSetContextCreate(
		CurrentMemoryContext, "lshensemble batch", ALLOCSET_DEFAULT_SIZES);
	return batch;
}

bool
batch_has_room(const Batch *batch, const Row *row)
{
	return batch->row_count == 0 ||
		   (batch->row_count + 1) * MEMORY_PER_ROW +
				   (batch->hash_count + row_kept(row)) * MEMORY_PER_HASH <=
			   batch->memory;
}

static void *
reserve(Batch *batch, void *array, Size *capacity, Size needed, Size width)
{
	if (array != NULL && needed <= *capacity)
		return array;
	*capacity = 2 * needed;
	if (array == NULL)
		return MemoryContextAlloc(batch->context, *capacity * width);
	return repalloc(array, *capacity * width);
}

void
batch_add(Batch *batch, const Row *row, const uint64 *hashes)
{
	uint32 kept = row_kept(row);

	batch->rows = reserve(batch, batch->rows, &batch->row_capacity,
						  batch->row_count + 1, sizeof(BatchRow));
	batch->hashes = reserve(batch, batch->hashes, &batch->hash_capacity,
							batch->hash_count + kept, sizeof(uint64));

	batch->rows[batch->row_count++] =
		(BatchRow){*row, row_cardinality(row), batch->hash_count};
	if (kept > 0)
		memcpy(batch->hashes + batch->hash_count, hashes,
			   kept * sizeof(uint64));
	batch->hash_count += kept;
}

static inline uint32
digit_of(SortEntry entry, int digit)
{
	return (entry.hash_and_row >> (16 + digit * DIGIT_BITS)) % DIGIT_VALUES;
}

/* Sorts by hash, stably.  Returns whichever array has the result. */
static SortEntry *
sort_entries(SortEntry *entries, SortEntry *spare, Size count)
{
	uint32(*next)[DIGIT_VALUES] = palloc0(DIGITS * sizeof(*next));

	for (Size i = 0; i < count; i++)
		for (int digit = 0; digit < DIGITS; digit++)
			next[digit][digit_of(entries[i], digit)]++;

	for (int digit = 0; digit < DIGITS; digit++)
	{
		SortEntry *sorted = spare;
		uint32 start = 0;

		CHECK_FOR_INTERRUPTS();
		for (int value = 0; value < DIGIT_VALUES; value++)
		{
			uint32 size = next[digit][value];

			next[digit][value] = start;
			start += size;
		}
		for (Size i = 0; i < count; i++)
			sorted[next[digit][digit_of(entries[i], digit)]++] = entries[i];
		spare = entries;
		entries = sorted;
	}
	return entries;
}

/* Writes the rows, and returns their entries in row order. */
static SortEntry *
write_rows(Batch *batch, Writer *writer)
{
	SortEntry *entries = palloc(batch->hash_count * sizeof(SortEntry));
	SortEntry *entry = entries;

	sort_rows(batch->rows, batch->row_count);
	for (Size i = 0; i < batch->row_count; i++)
	{
		const uint64 *hashes = batch->hashes + batch->rows[i].start;
		uint32 kept = row_kept(&batch->rows[i].row);
		uint32 row = writer_add_row(writer, &batch->rows[i].row);

		CHECK_FOR_INTERRUPTS();
		for (uint32 j = 0; j < kept; j++, entry++)
		{
			entry->hash_and_row = hashes[j] << 16 | row >> 8;
			entry->labels_and_row =
				entry_labels(hashes, kept, j, batch->depth) << 8 | (uint8) row;
		}
	}
	writer_end_rows(writer);
	return entries;
}

uint32
batch_write(Batch *batch, Output *output)
{
	uint32 rows = (uint32) batch->row_count;
	Size count = batch->hash_count;
	MemoryContext caller;
	Writer *writer;
	SortEntry *entries;

	if (rows == 0)
		return 0;

	caller = MemoryContextSwitchTo(batch->context);
	writer = writer_begin(output, batch->depth);
	entries = write_rows(batch, writer);
	pfree(batch->hashes);
	entries = sort_entries(entries, palloc(count * sizeof(SortEntry)), count);

	for (Size i = 0; i < count; i++)
		writer_add_entry(writer,
						 (Entry){.hash = entries[i].hash_and_row >> 16,
								 .labels = entries[i].labels_and_row >> 8,
								 .row = (uint16) entries[i].hash_and_row << 8 |
										(uint8) entries[i].labels_and_row});
	writer_end(writer);

	MemoryContextSwitchTo(caller);
	MemoryContextReset(batch->context);
	batch->rows = NULL;
	batch->hashes = NULL;
	batch->row_count = batch->hash_count = 0;
	return rows;
}
