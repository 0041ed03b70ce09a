/*
 * partition.h
 *		Divides a segment's rows into ranges of cardinality.
 */
#ifndef LSHENSEMBLE_PARTITION_H
#define LSHENSEMBLE_PARTITION_H

#include "forest/layout.h"

typedef enum Partitioning
{
	PARTITIONING_EQUI_DEPTH,  /* equal numbers of rows */
	PARTITIONING_EQUAL_BOUNDS /* equal bounds on false positives */
} Partitioning;

/* Rows of all but equal cardinality, which no partition will separate. */
typedef struct SizeClasses
{
	Partition *classes;
	int count;
	int capacity;
	uint32 rows;
	uint64 entries;
} SizeClasses;

extern Partition partition_of_row(uint32 number, const Row *row);
extern void partition_extend(Partition *partition, const Partition *next);

extern void size_classes_begin(SizeClasses *sizes);
extern void size_classes_add(SizeClasses *sizes, const Row *row);

/* Returns the number of partitions, which ties can make less than `wanted`. */
extern int partition_rows(const SizeClasses *sizes, Partitioning method,
						  int wanted, Partition *partitions);

#endif /* LSHENSEMBLE_PARTITION_H */
