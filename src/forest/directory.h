/*
 * directory.h
 *		Rows, and the directories that list them.
 */
#ifndef LSHENSEMBLE_DIRECTORY_H
#define LSHENSEMBLE_DIRECTORY_H

#include "access/htup_details.h"

#include "forest/layout.h"

/* A NULL signature stands for SQL's NULL, which counts as an empty set. */
static inline Row
row_make(const ItemPointerData *tid, const Signature *signature)
{
	uint64 stored = (signature ? signature->theta : HASH_LIMIT) - 1;

	return (Row){.tid = *tid,
				 .theta_high = (uint16) (stored >> 32),
				 .theta_low = (uint32) stored,
				 .kept = signature ? signature->count : KEPT_NULL};
}

static inline bool
row_is_null(const Row *row)
{
	return row->kept == KEPT_NULL;
}

static inline uint32
row_kept(const Row *row)
{
	return row->kept & ~KEPT_NULL;
}

static inline uint64
row_theta(const Row *row)
{
	return ((uint64) row->theta_high << 32 | row->theta_low) + 1;
}

static inline uint64
row_cardinality(const Row *row)
{
	if (row_theta(row) == HASH_LIMIT)
		return row_kept(row);
	return signature_cardinality(row_kept(row), row_theta(row));
}

/* Is it safe to hand the TID to the heap, and to allocate for the hashes? */
static inline bool
row_is_sound(const Row *row)
{
	OffsetNumber offset = ItemPointerGetOffsetNumberNoCheck(&row->tid);

	return (row->kept <= SIGNATURE_MAX_HASHES || row_is_null(row)) &&
		   ItemPointerGetBlockNumberNoCheck(&row->tid) != InvalidBlockNumber &&
		   offset >= FirstOffsetNumber && offset <= MaxHeapTuplesPerPage;
}

static inline Size
directory_size(uint32 rows)
{
	return offsetof(Directory, rows) + rows * sizeof(Row);
}

static inline const uint16 *
directory_value_ends(const Directory *directory)
{
	return (const uint16 *) (directory->rows + directory->count);
}

/* The size of a directory of that many rows, with that much of values. */
static inline Size
directory_size_with_values(uint32 rows, Size values)
{
	return directory_size(rows) +
		   (values > 0 ? rows * sizeof(uint16) + values : 0);
}

static inline bool
directory_has_row(const Directory *directory, uint32 row)
{
	return row >= directory->first &&
		   row - directory->first < directory->count;
}

/* Is this the directory that has `row`, of a segment of `total` rows? */
static inline bool
directory_is_sound(const Directory *directory, Size size, uint32 row,
				   uint32 total)
{
	uint32 count = directory->count;

	if (count > DIRECTORY_ROWS || !directory_has_row(directory, row) ||
		count > total - directory->first)
		return false;
	if (size == directory_size(count))
		return directory->first % DIRECTORY_ROWS == 0 &&
			   count == Min(DIRECTORY_ROWS, total - directory->first);
	return size >= directory_size_with_values(count, 1) &&
		   size == directory_size_with_values(
					   count, directory_value_ends(directory)[count - 1]);
}

/*
 * Finds the values of row i of a sound directory.  Returns false if they do
 * not lie within it.
 */
static inline bool
directory_values(const Directory *directory, Size size, uint32 i,
				 RowValues *values)
{
	const uint16 *ends = directory_value_ends(directory);
	uint32 start;

	*values = (RowValues){0};
	if (size == directory_size(directory->count))
		return true;
	start = i > 0 ? ends[i - 1] : 0;
	values->bytes = (const uint8 *) (ends + directory->count) + start;
	values->size = ends[i] - start;
	return values->size <= MAX_VALUES_SIZE &&
		   ends[i] <= ends[directory->count - 1];
}

static inline bool
directory_is_dead(const Directory *directory, uint32 i)
{
	return (directory->dead[i / 8] >> (i % 8)) & 1;
}

static inline void
directory_set_dead(Directory *directory, uint32 i)
{
	directory->dead[i / 8] |= 1 << (i % 8);
}

#endif /* LSHENSEMBLE_DIRECTORY_H */
