/*
 * locks.h
 *		The two heavyweight locks of an index.
 *
 * They are page locks, which the server takes on no page of ours; the block
 * numbers only name them.  An error releases them.  Take the maintenance lock
 * first, and neither while a buffer is locked.
 */
#ifndef LSHENSEMBLE_LOCKS_H
#define LSHENSEMBLE_LOCKS_H

#include "storage/lmgr.h"

/* Held to flush, merge, mark rows dead or reclaim. */
#define MAINTENANCE_LOCK 0

/* Held to add one row to the open pending list, or to seal it. */
#define APPEND_LOCK 1

static inline bool
lock_maintenance(Relation index, bool wait)
{
	if (!wait)
		return ConditionalLockPage(index, MAINTENANCE_LOCK, ExclusiveLock);
	LockPage(index, MAINTENANCE_LOCK, ExclusiveLock);
	return true;
}

static inline void
unlock_maintenance(Relation index)
{
	UnlockPage(index, MAINTENANCE_LOCK, ExclusiveLock);
}

static inline void
lock_append(Relation index)
{
	LockPage(index, APPEND_LOCK, ExclusiveLock);
}

static inline void
unlock_append(Relation index)
{
	UnlockPage(index, APPEND_LOCK, ExclusiveLock);
}

#endif /* LSHENSEMBLE_LOCKS_H */
