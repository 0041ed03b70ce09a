/*
 * fetch.h
 *		Fetches the rows that a search has found, from the table.
 */
#ifndef LSHENSEMBLE_FETCH_H
#define LSHENSEMBLE_FETCH_H

#include "access/tableam.h"

#include "signature/estimate.h"
#include "signature/format.h"

/* It opens the table only when it first needs it. */
typedef struct Fetcher
{
	Relation index;
	Snapshot snapshot;
	MemoryContext context;

	Relation table;
	IndexFetchTableData *fetch;
	TupleTableSlot *slot;
	MemoryContext scratch; /* for one comparison */
	Buffer map;			   /* a page of the visibility map, pinned */

	uint64 fetches; /* ever */
} Fetcher;

/*
 * The caller has the table locked.  Set the snapshot before the first fetch.
 */
extern void fetcher_begin(Fetcher *fetcher, Relation index);
extern void fetcher_end(Fetcher *fetcher);

/* Gives up the pin on the row last fetched. */
extern void fetcher_release(Fetcher *fetcher);

/* The table has no signature to compare if the index is on an expression. */
extern bool fetcher_can_compare(const Fetcher *fetcher);

/*
 * Both return false if the snapshot does not see the row.  The first moves
 * *tid to the version that it sees.  Hold no buffer lock.
 */
extern bool fetcher_find(Fetcher *fetcher, ItemPointer tid);
extern bool fetcher_compare(Fetcher *fetcher, ItemPointerData tid,
							const PackedSignature *query, Overlap *overlap);

/* Does the visibility map now say that all snapshots see all of that page? */
extern bool fetcher_page_is_visible(Fetcher *fetcher, BlockNumber block);

#endif /* LSHENSEMBLE_FETCH_H */
