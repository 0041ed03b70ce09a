/*
 * locks.h
 *		The two heavyweight locks of an index.
 *
 * They are locks on two tuples that the index does not have.  Page locks would
 * not do: servers released before July 2023 assert that their holder takes no
 * other lock, and do not look for deadlocks through them.
 *
 * An error releases them.  Take the maintenance lock first, and neither while
 * a buffer is locked.
 */
#ifndef LSHENSEMBLE_LOCKS_H
#define LSHENSEMBLE_LOCKS_H

#include "storage/lock.h"
#include "utils/rel.h"

#include "index/pages/format.h"

/* The tuple's number, as pg_locks shows it. */
typedef enum IndexLock
{
	MAINTENANCE_LOCK = 1, /* held to flush, merge, mark rows dead or reclaim */
	APPEND_LOCK = 2 /* held to add a row of several pages, or to seal a list */
} IndexLock;

static inline LOCKTAG
index_lock_tag(Relation index, IndexLock lock)
{
	const LockRelId *id = &index->rd_lockInfo.lockRelId;
	LOCKTAG tag;

	SET_LOCKTAG_TUPLE(tag, id->dbId, id->relId, META_BLOCK, lock);
	return tag;
}

/* Returns false if it would have to wait, and may not. */
static inline bool
index_lock(Relation index, IndexLock lock, bool wait)
{
	LOCKTAG tag = index_lock_tag(index, lock);

	return LockAcquire(&tag, ExclusiveLock, false, !wait) !=
		   LOCKACQUIRE_NOT_AVAIL;
}

static inline void
index_unlock(Relation index, IndexLock lock)
{
	LOCKTAG tag = index_lock_tag(index, lock);

	LockRelease(&tag, ExclusiveLock, false);
}

#endif /* LSHENSEMBLE_LOCKS_H */
