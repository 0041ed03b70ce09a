/*
 * batch.h
 *		Turns rows held in memory into a segment.
 */
#ifndef LSHENSEMBLE_BATCH_H
#define LSHENSEMBLE_BATCH_H

#include "forest/writer.h"

typedef struct Batch Batch;

/* The batch lives in the current memory context. */
extern Batch *batch_create(int depth, Size memory);

/* An empty batch has room for any row. */
extern bool batch_has_room(const Batch *batch, const Row *row,
						   RowValues values);
extern void batch_add(Batch *batch, const Row *row, RowValues values,
					  const uint64 *hashes);

/* Leaves the batch empty.  Returns the number of rows written. */
extern uint32 batch_write(Batch *batch, Output *output);

extern void batch_free(Batch *batch);

#endif /* LSHENSEMBLE_BATCH_H */
