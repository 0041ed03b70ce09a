/*
 * fetch.c
 *		Fetches the rows that a search has found, from the table.
 */
#include "postgres.h"

#include "access/table.h"
#include "access/visibilitymap.h"
#include "miscadmin.h"
#include "storage/bufmgr.h"
#include "utils/memutils.h"
#include "utils/snapmgr.h"

#include "index/search/fetch.h"
#include "type/minhash.h"

void
fetcher_begin(Fetcher *fetcher, Relation index)
{
	*fetcher = (Fetcher){.index = index, .context = CurrentMemoryContext};
}

static void
open_table(Fetcher *fetcher)
{
	MemoryContext caller = MemoryContextSwitchTo(fetcher->context);

	fetcher->table = table_open(fetcher->index->rd_index->indrelid, NoLock);
	fetcher->fetch = table_index_fetch_begin(fetcher->table);
	fetcher->slot = table_slot_create(fetcher->table, NULL);
	fetcher->scratch = AllocSetContextCreate(
		fetcher->context, "lshensemble comparison", ALLOCSET_DEFAULT_SIZES);
	MemoryContextSwitchTo(caller);
}

void
fetcher_release(Fetcher *fetcher)
{
	if (fetcher->table == NULL)
		return;
	ExecClearTuple(fetcher->slot);
	table_index_fetch_reset(fetcher->fetch);
}

void
fetcher_end(Fetcher *fetcher)
{
	if (fetcher->table == NULL)
		return;
	if (BufferIsValid(fetcher->map))
		ReleaseBuffer(fetcher->map);
	ExecDropSingleTupleTableSlot(fetcher->slot);
	table_index_fetch_end(fetcher->fetch);
	table_close(fetcher->table, NoLock);
	MemoryContextDelete(fetcher->scratch);
}

static AttrNumber
indexed_column(const Fetcher *fetcher)
{
	return fetcher->index->rd_index->indkey.values[0];
}

/* Under any other snapshot a row's visibility can change before it is read. */
bool
fetcher_can_compare(const Fetcher *fetcher)
{
	return indexed_column(fetcher) != InvalidAttrNumber &&
		   fetcher->snapshot != NULL && IsMVCCSnapshot(fetcher->snapshot);
}

bool
fetcher_find(Fetcher *fetcher, ItemPointer tid)
{
	bool call_again = false;

	CHECK_FOR_INTERRUPTS();
	if (fetcher->table == NULL)
		open_table(fetcher);
	fetcher->fetches++;
	return table_index_fetch_tuple(fetcher->fetch, tid, fetcher->snapshot,
								   fetcher->slot, &call_again, NULL);
}

bool
fetcher_compare(Fetcher *fetcher, ItemPointerData tid,
				const PackedSignature *query, Overlap *overlap)
{
	MemoryContext caller;
	Datum signature;
	bool isnull;

	if (!fetcher_find(fetcher, &tid))
		return false;

	/* Only a damaged TID leads from a tree to a NULL. */
	signature = slot_getattr(fetcher->slot, indexed_column(fetcher), &isnull);
	if (isnull)
		return false;

	caller = MemoryContextSwitchTo(fetcher->scratch);
	*overlap = minhash_overlap(query, signature);
	MemoryContextSwitchTo(caller);
	MemoryContextReset(fetcher->scratch);
	return true;
}

bool
fetcher_page_is_visible(Fetcher *fetcher, BlockNumber block)
{
	if (fetcher->table == NULL)
		open_table(fetcher);
	return VM_ALL_VISIBLE(fetcher->table, block, &fetcher->map);
}
