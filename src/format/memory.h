/*
 * memory.h
 *		realloc for the parsing libraries, in the current memory context.
 */
#ifndef LSHENSEMBLE_FORMAT_MEMORY_H
#define LSHENSEMBLE_FORMAT_MEMORY_H

static inline void *
format_realloc(void *memory, size_t size)
{
	return memory != NULL ? repalloc(memory, size) : palloc(size);
}

#endif /* LSHENSEMBLE_FORMAT_MEMORY_H */
