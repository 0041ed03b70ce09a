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

#include "forest/batch.h"
#include "forest/directory.h"

typedef struct BatchRow
{
	Row row;
	uint64 cardinality;
	uint32 start; /* of its hashes and then its values, among the words */
	uint32 values_size;
} BatchRow;

/* An Entry in two words.  The 24 bits of its row fill the gaps. */
typedef struct SortEntry
{
	uint64 hash_and_row;
	uint64 labels_and_row;
} SortEntry;

/* Keeps a batch's rows within 24 bits, and each pass of its sort brief. */
#define MAX_BATCH_MEMORY ((Size) 256 * 1024 * 1024)

#define DIGIT_BITS 12
#define DIGITS (HASH_BITS / DIGIT_BITS)
#define DIGIT_VALUES (1 << DIGIT_BITS)

/*
 * One block serves batch after batch: malloc would keep what was freed between
 * them, beyond the limit.  The words at its start hold hashes and values, and
 * the rows are at its end.  The sort's two arrays take the space up to the
 * rows, the words included.
 */
struct Batch
{
	int depth;
	Size memory;

	char *block;
	Size block_size;
	Size row_count;
	Size hash_count;
	Size value_words;
};

static inline BatchRow *
batch_rows(const Batch *batch)
{
	return (BatchRow *) (batch->block + batch->block_size) - batch->row_count;
}

static inline uint64 *
batch_words(const Batch *batch)
{
	return (uint64 *) batch->block;
}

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
	batch->memory = MAXALIGN_DOWN(Min(memory, MAX_BATCH_MEMORY));
	batch->block_size = sizeof(BatchRow);
	batch->block = palloc(batch->block_size);
	return batch;
}

static Size
words_for(RowValues values)
{
	return (values.size + sizeof(uint64) - 1) / sizeof(uint64);
}

static Size
size_with(const Batch *batch, const Row *row, RowValues values)
{
	return (batch->row_count + 1) * sizeof(BatchRow) +
		   (batch->value_words + words_for(values)) * sizeof(uint64) +
		   (batch->hash_count + row_kept(row)) * 2 * sizeof(SortEntry);
}

bool
batch_has_room(const Batch *batch, const Row *row, RowValues values)
{
	return batch->row_count == 0 ||
		   size_with(batch, row, values) <= batch->memory;
}

static void
reserve(Batch *batch, Size needed)
{
	Size rows_size = batch->row_count * sizeof(BatchRow);
	Size rows_start = batch->block_size - rows_size;

	if (needed <= batch->block_size)
		return;
	batch->block_size = Max(needed, Min(2 * needed, batch->memory));
	batch->block = repalloc(batch->block, batch->block_size);
	memmove(batch_rows(batch), batch->block + rows_start, rows_size);
}

void
batch_add(Batch *batch, const Row *row, RowValues values, const uint64 *hashes)
{
	uint32 kept = row_kept(row);
	uint32 start = (uint32) (batch->hash_count + batch->value_words);

	reserve(batch, size_with(batch, row, values));
	batch->row_count++;
	*batch_rows(batch) =
		(BatchRow){*row, row_cardinality(row), start, values.size};
	if (kept > 0)
		memcpy(batch_words(batch) + start, hashes, kept * sizeof(uint64));
	if (values.size > 0)
		memcpy(batch_words(batch) + start + kept, values.bytes, values.size);
	batch->hash_count += kept;
	batch->value_words += words_for(values);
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
	pfree(next);
	return entries;
}

/* Writes the rows, and puts their entries at `entry` in row order. */
static void
write_rows(Batch *batch, Writer *writer, SortEntry *entry)
{
	BatchRow *rows = batch_rows(batch);

	sort_rows(rows, batch->row_count);
	for (Size i = 0; i < batch->row_count; i++)
	{
		const uint64 *hashes = batch_words(batch) + rows[i].start;
		uint32 kept = row_kept(&rows[i].row);
		RowValues values = {(const uint8 *) (hashes + kept),
							rows[i].values_size};
		uint32 row = writer_add_row(writer, &rows[i].row, values);

		CHECK_FOR_INTERRUPTS();
		for (uint32 j = 0; j < kept; j++, entry++)
		{
			entry->hash_and_row = hashes[j] << 16 | row >> 8;
			entry->labels_and_row =
				entry_labels(hashes, kept, j, batch->depth) << 8 | (uint8) row;
		}
	}
	writer_end_rows(writer);
}

uint32
batch_write(Batch *batch, Output *output)
{
	uint32 rows = (uint32) batch->row_count;
	Size count = batch->hash_count;
	SortEntry *spare = (SortEntry *) batch->block;
	SortEntry *entries =
		(SortEntry *) (batch_words(batch) + batch->value_words) + count;
	Writer *writer;

	if (rows == 0)
		return 0;

	writer = writer_begin(output, batch->depth);
	write_rows(batch, writer, entries);
	entries = sort_entries(entries, spare, count);

	for (Size i = 0; i < count; i++)
		writer_add_entry(writer,
						 (Entry){.hash = entries[i].hash_and_row >> 16,
								 .labels = entries[i].labels_and_row >> 8,
								 .row = (uint16) entries[i].hash_and_row << 8 |
										(uint8) entries[i].labels_and_row});
	writer_end(writer);

	batch->row_count = batch->hash_count = batch->value_words = 0;
	return rows;
}

void
batch_free(Batch *batch)
{
	pfree(batch->block);
	pfree(batch);
}
