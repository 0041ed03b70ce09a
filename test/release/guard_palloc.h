/*
 * guard_palloc.h
 *		Shows the extension's allocations to AddressSanitizer.
 *
 * "make sanitize" includes this in every source file.  An AllocSet carves
 * small chunks out of shared blocks, where an overrun or a use after pfree
 * goes unseen.  A large chunk gets a malloc of its own, so make every chunk
 * large and poison the part that was not asked for.
 */
#ifndef LSHENSEMBLE_GUARD_PALLOC_H
#define LSHENSEMBLE_GUARD_PALLOC_H

#include "postgres.h"

#include <sanitizer/asan_interface.h>

#include "nodes/memnodes.h"
#include "utils/memutils.h"

#define GUARDED_CHUNK_SIZE (ALLOCSET_SEPARATE_THRESHOLD + 1)

static inline void *
guarded_alloc(MemoryContext context, Size size, int flags)
{
	char *chunk;

	if (size >= GUARDED_CHUNK_SIZE || !IsA(context, AllocSetContext))
		return MemoryContextAllocExtended(context, size, flags);

	chunk = MemoryContextAllocExtended(context, GUARDED_CHUNK_SIZE, flags);
	ASAN_POISON_MEMORY_REGION(chunk + size, GUARDED_CHUNK_SIZE - size);
	return chunk;
}

#define palloc(size) guarded_alloc(CurrentMemoryContext, size, 0)
#define palloc0(size)                                                         \
	guarded_alloc(CurrentMemoryContext, size, MCXT_ALLOC_ZERO)
#define MemoryContextAlloc(context, size) guarded_alloc(context, size, 0)
#define MemoryContextAllocZero(context, size)                                 \
	guarded_alloc(context, size, MCXT_ALLOC_ZERO)

#endif /* LSHENSEMBLE_GUARD_PALLOC_H */
