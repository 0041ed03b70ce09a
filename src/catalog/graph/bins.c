/*
 * bins.c
 *		Sorts the graph's millions of numbers, in time that is linear in them.
 *
 * Many have equal keys, and tuplesort would spend a quarter of a graph's time
 * on them, and more of a larger one's.  So the caller deals them into bins,
 * and each is sorted by radix when its turn comes.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "nodes/pg_list.h"
#include "port/pg_bitutils.h"
#include "storage/buffile.h"
#include "utils/memutils.h"

#include "catalog/graph/bins.h"

#define PAGE_ITEMS (BLCKSZ / sizeof(BinItem))
#define DIGITS (1 << BITS_PER_BYTE)

/* Its full pages: the first in memory, and the later ones in the file. */
typedef struct Bin
{
	List *pages;
	List *blocks;
	size_t count;
	BinItem *last_page;
} Bin;

struct Bins
{
	MemoryContext context;
	int64 spare_pages;
	BufFile *file;
	int block_count;

	/* Of the bin that is being read. */
	BinItem *items;
	size_t item_count;
	size_t next_item;

	int next_bin;
	int count;
	Bin bins[FLEXIBLE_ARRAY_MEMBER];
};

Bins *
bins_begin(int count, int kilobytes)
{
	MemoryContext context = AllocSetContextCreate(
		CurrentMemoryContext, "graph bins", ALLOCSET_DEFAULT_SIZES);
	Bins *bins = MemoryContextAllocZero(context, offsetof(Bins, bins) +
													 count * sizeof(Bin));

	bins->context = context;
	bins->spare_pages = (int64) kilobytes * 1024 / BLCKSZ;
	bins->count = count;
	return bins;
}

static void
turn_page(Bins *bins, Bin *bin)
{
	MemoryContext caller = MemoryContextSwitchTo(bins->context);

	CHECK_FOR_INTERRUPTS();
	if (bin->last_page == NULL)
		bin->last_page = palloc(BLCKSZ);
	else if (bins->spare_pages > 0)
	{
		bins->spare_pages--;
		bin->pages = lappend(bin->pages, bin->last_page);
		bin->last_page = palloc(BLCKSZ);
	}
	else
	{
		if (bins->file == NULL)
			bins->file = BufFileCreateTemp(false);
		BufFileWrite(bins->file, bin->last_page, BLCKSZ);
		bin->blocks = lappend_int(bin->blocks, bins->block_count++);
	}
	MemoryContextSwitchTo(caller);
}

void
bins_put(Bins *bins, int number, BinItem item)
{
	Bin *bin = &bins->bins[number];

	Assert(number >= 0 && number < bins->count && bins->next_bin == 0);
	if (bin->count % PAGE_ITEMS == 0)
		turn_page(bins, bin);
	bin->last_page[bin->count++ % PAGE_ITEMS] = item;
}

static void
gather(const Bins *bins, const Bin *bin, BinItem *items)
{
	BinItem *at = items;
	const ListCell *cell;

	foreach(cell, bin->pages)
	{
		memcpy(at, lfirst(cell), BLCKSZ);
		at += PAGE_ITEMS;
	}
	foreach(cell, bin->blocks)
	{
		if (BufFileSeekBlock(bins->file, lfirst_int(cell)) != 0 ||
			BufFileRead(bins->file, at, BLCKSZ) != BLCKSZ)
			ereport(ERROR, (errcode_for_file_access(),
							errmsg("could not read from a temporary file")));
		at += PAGE_ITEMS;
	}
	memcpy(at, bin->last_page, (items + bin->count - at) * sizeof(BinItem));
}

static void
sort_by_digit(const BinItem *from, BinItem *to, size_t count, int shift)
{
	size_t starts[DIGITS + 1] = {0};

	CHECK_FOR_INTERRUPTS();
	for (size_t i = 0; i < count; i++)
		starts[(from[i].key >> shift) % DIGITS + 1]++;
	for (int digit = 1; digit < DIGITS; digit++)
		starts[digit] += starts[digit - 1];
	for (size_t i = 0; i < count; i++)
		to[starts[(from[i].key >> shift) % DIGITS]++] = from[i];
}

/* Bits that all the keys have in common need no pass. */
static void
sort_bin(Bins *bins, const Bin *bin)
{
	size_t bytes = bin->count * sizeof(BinItem);
	BinItem *items = MemoryContextAllocHuge(bins->context, bytes);
	BinItem *spare = MemoryContextAllocHuge(bins->context, bytes);
	uint64 varying = 0;

	gather(bins, bin, items);
	for (size_t i = 0; i < bin->count; i++)
		varying |= items[i].key ^ items[0].key;
	while (varying != 0)
	{
		int shift = pg_rightmost_one_pos64(varying);
		BinItem *sorted = spare;

		sort_by_digit(items, sorted, bin->count, shift);
		spare = items;
		items = sorted;
		varying &= ~((uint64) (DIGITS - 1) << shift);
	}
	pfree(spare);
	if (bins->items != NULL)
		pfree(bins->items);
	bins->items = items;
	bins->item_count = bin->count;
	bins->next_item = 0;
}

const BinItem *
bins_next(Bins *bins)
{
	while (bins->next_item == bins->item_count)
	{
		if (bins->next_bin == bins->count)
			return NULL;
		if (bins->bins[bins->next_bin].count > 0)
			sort_bin(bins, &bins->bins[bins->next_bin]);
		bins->next_bin++;
	}
	return &bins->items[bins->next_item++];
}

void
bins_end(Bins *bins)
{
	if (bins->file != NULL)
		BufFileClose(bins->file);
	MemoryContextDelete(bins->context);
}
