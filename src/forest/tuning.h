/*
 * tuning.h
 *		Decides how to search a partition.
 */
#ifndef LSHENSEMBLE_TUNING_H
#define LSHENSEMBLE_TUNING_H

#include "forest/query.h"

/*
 * Visit `bands` trees, those of the query's hashes 0, depth, 2 * depth...,
 * and search each to `depth`.  A row met `collisions` times is a candidate.
 */
typedef struct PartitionPlan
{
	uint32 bands; /* 0 skips the partition */
	int depth;
	uint32 collisions;

	/*
	 * Under exact tuning: the most trees of its window that a matching row can
	 * be absent from, and the collisions with which any row matches.
	 */
	uint32 misses;
	uint32 enough;
} PartitionPlan;

/* Cannot miss a matching row that shares a hash with the query. */
extern PartitionPlan plan_exact(const SearchQuery *query,
								const Partition *partition);

/* The paper's choice.  Only for SEARCH_CONTAINS and a threshold above 0. */
extern PartitionPlan plan_balanced(const SearchQuery *query,
								   const Partition *partition, int max_depth);

/* The least Jaccard similarity that a matching row can have. */
extern double jaccard_threshold(const SearchQuery *query,
								const Partition *partition);

#endif /* LSHENSEMBLE_TUNING_H */
