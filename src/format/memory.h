/*
 * memory.h
 *		Memory that grows, for the readers and their libraries, in the current
 *		memory context.
 */
#ifndef LSHENSEMBLE_FORMAT_MEMORY_H
#define LSHENSEMBLE_FORMAT_MEMORY_H

static inline void *
format_realloc(void *memory, size_t size)
{
	return memory != NULL ? repalloc(memory, size) : palloc(size);
}

/* Makes room for one more in an array of `count` items.  It starts as NULL. */
static inline void *
format_grow(void *items, int count, size_t item_size)
{
	return (count & (count - 1)) == 0
			   ? format_realloc(items, Max(2 * count, 1) * item_size)
			   : items;
}

#endif /* LSHENSEMBLE_FORMAT_MEMORY_H */
