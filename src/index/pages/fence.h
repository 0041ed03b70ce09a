/*
 * fence.h
 *		The fences that lead from a key to a segment's directory or leaf.
 */
#ifndef LSHENSEMBLE_FENCE_H
#define LSHENSEMBLE_FENCE_H

#include "index/pages/reader.h"
#include "index/pages/space.h"

/* Starts out zeroed. */
typedef struct FenceBuilder
{
	int levels;
	uint32 counts[MAX_FENCE_LEVELS];
	Fence fences[MAX_FENCE_LEVELS][FENCES_PER_PAGE];
} FenceBuilder;

extern void fence_add(FenceBuilder *builder, PageWriter *writer, Fence fence);
extern FenceRoot fence_finish(FenceBuilder *builder, PageWriter *writer);

/*
 * Remembers the lowest page of fences that a key led to, so that keys close
 * together need no descent.  Set `root`, and zero the rest.
 */
typedef struct FenceCursor
{
	FenceRoot root;
	Fence parent; /* which leads to that page */
	Fence key;	  /* the one last sought */
	uint32 place; /* and its fence's number in the page */
} FenceCursor;

/*
 * Finds the fence of the page with the first key at or above (hash, row).
 * Returns NULL if there is none, or if the reader has gone stale.  It is valid
 * until the reader's next read, and so are the *count fences from it on.
 */
extern const Fence *fence_find(Reader *reader, FenceCursor *cursor,
							   uint64 hash, uint32 row, uint32 *count);

/*
 * Has the kernel start reading the lowest page of fences on the way to the
 * key. Returns the last key under that page, which is above all if there is
 * none.
 */
extern Fence fence_prefetch(Reader *reader, FenceRoot root, uint64 hash,
							uint32 row);

/* How many of the fences, of which there must be one, are below the key. */
extern uint32 fences_below(const Fence *fences, uint32 count, uint64 hash,
						   uint32 row);

/* Visits every page, each after those below it, and checks the fences. */
typedef void (*PageVisitor)(BlockNumber block, void *arg);

extern void fence_visit(Reader *reader, FenceRoot root, PageVisitor visit,
						void *arg);

#endif /* LSHENSEMBLE_FENCE_H */
