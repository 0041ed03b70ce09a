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
 * Finds the page with the first key at or above (hash, row).  Returns false if
 * there is none, or if the reader has gone stale.  *crowd, if asked for, is
 * roughly how many pages from there on end in that hash.
 */
extern bool fence_find(Reader *reader, FenceRoot root, uint64 hash, uint32 row,
					   Fence *found, uint32 *crowd);

/* Visits every page, each after those below it, and checks the fences. */
typedef void (*PageVisitor)(BlockNumber block, void *arg);

extern void fence_visit(Reader *reader, FenceRoot root, PageVisitor visit,
						void *arg);

#endif /* LSHENSEMBLE_FENCE_H */
