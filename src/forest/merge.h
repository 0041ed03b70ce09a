/*
 * merge.h
 *		Merges segments into one, without their dead rows.
 */
#ifndef LSHENSEMBLE_MERGE_H
#define LSHENSEMBLE_MERGE_H

#include "forest/stream.h"

/* A Stream, and the buffer of a temporary file, with some to spare. */
#define MERGE_MEMORY_PER_INPUT ((Size) 4 * BLCKSZ)

/* Returns the number of rows written. */
extern uint32 merge_inputs(Input **inputs, int count, int depth,
						   Output *output);

#endif /* LSHENSEMBLE_MERGE_H */
