/*
 * stash.h
 *		Rows that are put aside, in memory while they fit and then in a file.
 */
#ifndef LSHENSEMBLE_CATALOG_JOIN_STASH_H
#define LSHENSEMBLE_CATALOG_JOIN_STASH_H

typedef struct Stash Stash;

typedef struct StashedRow
{
	struct StashedRow *next; /* for the caller to link them by */
	uint32 size;
	int file; /* -1 if it is in memory, and follows this struct */
	off_t offset;
} StashedRow;

/* The form of each value of a row. */
typedef struct StashedType
{
	int16 length;
	bool by_value;
} StashedType;

/* It stays in the current memory context. */
extern Stash *stash_begin(const StashedType *types, int count);
extern StashedRow *stash_put(Stash *stash, const NullableDatum *values);

/* The values are allocated in the current memory context. */
extern void stash_get(Stash *stash, const StashedRow *row,
					  NullableDatum *values);
extern void stash_end(Stash *stash);

#endif /* LSHENSEMBLE_CATALOG_JOIN_STASH_H */
