/*
 * policy.h
 *		Chooses the segments to merge.
 */
#ifndef LSHENSEMBLE_POLICY_H
#define LSHENSEMBLE_POLICY_H

#include "index/pages/format.h"

/*
 * A search pins and descends each segment.  Beyond this many, even an insert
 * merges whatever it must.
 */
#define MAX_SEGMENTS 64

/* The same for those that a long merge or bulk delete makes as it goes. */
#define MAX_NEWER_SEGMENTS 8

/* For `after`, below: no owner has this id. */
#define ALL_SEGMENTS 0

/*
 * By the time that they may take.  Inserts wait for none after MERGE_BRIEFLY.
 */
typedef enum MergeGoal
{
	MERGE_DEAD, /* only segments with no live row, which takes no new page */
	MERGE_FOR_ROOM, /* only if there are too many segments */
	MERGE_BRIEFLY,	/* only small segments */
	MERGE_TIDY,		/* few segments, and few dead rows */
	MERGE_ALL
} MergeGoal;

/* Chooses among the segments whose id is above `after`.  Returns how many. */
extern int choose_merge(const Meta *meta, MergeGoal goal, uint64 after,
						Owner chosen[MAX_OWNERS]);

#endif /* LSHENSEMBLE_POLICY_H */
