/*
 * policy.h
 *		Chooses the segments to merge.
 */
#ifndef LSHENSEMBLE_POLICY_H
#define LSHENSEMBLE_POLICY_H

#include "index/format.h"

/*
 * A search pins and descends each segment.  Beyond this many, even an insert
 * merges whatever it must.
 */
#define MAX_SEGMENTS 64

/* For `after`, below: no owner has this id. */
#define ALL_SEGMENTS 0

typedef enum MergeGoal
{
	MERGE_BRIEFLY, /* an insert is waiting */
	MERGE_TIDY,	   /* few segments, and few dead rows */
	MERGE_ALL
} MergeGoal;

/* Chooses among the segments whose id is above `after`.  Returns how many. */
extern int choose_merge(const Meta *meta, MergeGoal goal, uint64 after,
						Owner chosen[MAX_OWNERS]);

#endif /* LSHENSEMBLE_POLICY_H */
