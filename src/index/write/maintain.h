/*
 * maintain.h
 *		Flushes pending lists and merges segments.
 */
#ifndef LSHENSEMBLE_MAINTAIN_H
#define LSHENSEMBLE_MAINTAIN_H

#include "utils/relcache.h"

#include "index/write/policy.h"

extern bool pending_is_full(Relation index, uint32 pages);

/*
 * For an insert that has filled the list.  It leaves that to any other at
 * work.
 */
extern void maintain_after_insert(Relation index);

/*
 * Takes the maintenance lock, which all below need.  Returns whether its last
 * holder was stopped in a flush or a merge.
 */
extern bool maintenance_begin(Relation index);
extern void maintenance_end(Relation index);

/* Puts every row that is pending now into a segment. */
extern void maintain_flush(Relation index);

extern void maintain_merge(Relation index, MergeGoal goal);

/*
 * If the open list is full, flushes it and merges briefly, leaving alone the
 * segments whose id is not above `after`.
 */
extern void maintain_keep_up(Relation index, uint64 after);

#endif /* LSHENSEMBLE_MAINTAIN_H */
