/*
 * partition.c
 *		Divides a segment's rows into ranges of cardinality.
 */
#include "postgres.h"

#include <math.h>

#include "forest/directory.h"
#include "forest/partition.h"

/*
 * A class takes cardinalities up to this fraction above its least, so that
 * there are only some thousands, however many rows there are.
 */
#define CLASS_WIDTH_DIVISOR 2048

/* Bisections that find the least bound to within a millionth. */
#define BOUND_SEARCH_STEPS 24

Partition
partition_of_row(uint32 number, const Row *row)
{
	uint64 cardinality = row_cardinality(row);

	return (Partition){.first = number,
					   .rows = 1,
					   .entries = row_kept(row),
					   .min_cardinality = cardinality,
					   .max_cardinality = cardinality,
					   .min_theta = row_theta(row),
					   .max_theta = row_theta(row),
					   .min_kept = row_kept(row),
					   .max_kept = row_kept(row)};
}

/* Adds the rows that follow. */
void
partition_extend(Partition *partition, const Partition *next)
{
	partition->rows += next->rows;
	partition->entries += next->entries;
	partition->max_cardinality = next->max_cardinality;
	partition->min_theta = Min(partition->min_theta, next->min_theta);
	partition->max_theta = Max(partition->max_theta, next->max_theta);
	partition->min_kept = Min(partition->min_kept, next->min_kept);
	partition->max_kept = Max(partition->max_kept, next->max_kept);
}

void
size_classes_begin(SizeClasses *sizes)
{
	*sizes = (SizeClasses){.capacity = 64};
	sizes->classes = palloc(sizes->capacity * sizeof(Partition));
}

/* Rows must come by ascending cardinality. */
void
size_classes_add(SizeClasses *sizes, const Row *row)
{
	Partition one = partition_of_row(sizes->rows++, row);

	sizes->entries += one.entries;
	if (sizes->count > 0)
	{
		Partition *last = &sizes->classes[sizes->count - 1];

		if (one.min_cardinality - last->min_cardinality <=
			last->min_cardinality / CLASS_WIDTH_DIVISOR)
		{
			partition_extend(last, &one);
			return;
		}
	}
	if (sizes->count == sizes->capacity)
	{
		sizes->capacity *= 2;
		sizes->classes =
			repalloc(sizes->classes, sizes->capacity * sizeof(Partition));
	}
	sizes->classes[sizes->count++] = one;
}

/* Each partition comes as near as it can to an equal share of what is left. */
static int
equi_depth(const SizeClasses *sizes, int wanted, Partition *partitions)
{
	int count = 1;

	partitions[0] = sizes->classes[0];
	for (int i = 1; i < sizes->count; i++)
	{
		const Partition *next = &sizes->classes[i];
		Partition *last = &partitions[count - 1];
		double share =
			(double) (sizes->rows - last->first) / (wanted - count + 1);

		if (count < wanted && last->rows + next->rows / 2.0 > share)
			partitions[count++] = *next;
		else
			partition_extend(last, next);
	}
	return count;
}

/* The paper's bound on the false positives of a partition. */
static double
false_positive_bound(const Partition *partition)
{
	double lower = (double) partition->min_cardinality;
	double upper = (double) Max(partition->max_cardinality, 1);

	return partition->rows * (upper - lower + 1) / (2 * upper);
}

/* Returns the number of partitions, or 0 if `wanted` are too few. */
static int
within_bound(const SizeClasses *sizes, double bound, int wanted,
			 Partition *partitions)
{
	int count = 1;

	partitions[0] = sizes->classes[0];
	for (int i = 1; i < sizes->count; i++)
	{
		Partition wider = partitions[count - 1];

		partition_extend(&wider, &sizes->classes[i]);
		if (false_positive_bound(&wider) <= bound)
			partitions[count - 1] = wider;
		else if (count == wanted)
			return 0;
		else
			partitions[count++] = sizes->classes[i];
	}
	return count;
}

static int
equal_bounds(const SizeClasses *sizes, int wanted, Partition *partitions)
{
	/* No partition's bound is below the one or above the other. */
	double low = 1 / (2.0 * HASH_LIMIT);
	double high = sizes->rows;

	for (int step = 0; step < BOUND_SEARCH_STEPS; step++)
	{
		double middle = sqrt(low * high);

		if (within_bound(sizes, middle, wanted, partitions) > 0)
			high = middle;
		else
			low = middle;
	}
	return within_bound(sizes, high, wanted, partitions);
}

int
partition_rows(const SizeClasses *sizes, Partitioning method, int wanted,
			   Partition *partitions)
{
	Assert(sizes->count > 0);
	if (method == PARTITIONING_EQUI_DEPTH)
		return equi_depth(sizes, wanted, partitions);
	return equal_bounds(sizes, wanted, partitions);
}
