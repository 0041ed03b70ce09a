/*
 * hits.h
 *		The visible rows of a search for @>, each with its Overlap.
 */
#ifndef LSHENSEMBLE_HITS_H
#define LSHENSEMBLE_HITS_H

#include "storage/itemptr.h"
#include "utils/relcache.h"
#include "utils/snapshot.h"

#include "signature/estimate.h"

typedef struct IndexHit
{
	ItemPointerData tid; /* of the version that the snapshot sees */

	Overlap overlap; /* whose `query` and `shared` are exact */
} IndexHit;

/*
 * Returns the rows of an lshensemble index for which "@> query" holds, in the
 * order of the table's pages, whatever lshensemble.tuning is.  They are
 * allocated in the current context.
 *
 * The caller has locked the table and the index, and has checked the user's
 * rights; open_index does both.  The snapshot is an MVCC one, and registered
 * or active.
 */
extern IndexHit *index_find_hits(Relation index, Datum query,
								 Snapshot snapshot, Size *count);

#endif /* LSHENSEMBLE_HITS_H */
