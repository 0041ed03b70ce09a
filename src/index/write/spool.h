/*
 * spool.h
 *		Turns any number of rows into one segment, in bounded memory.
 */
#ifndef LSHENSEMBLE_SPOOL_H
#define LSHENSEMBLE_SPOOL_H

#include "storage/buffile.h"

#include "forest/writer.h"

typedef struct Spool Spool;

/* The spool lives in the current memory context, and goes with it. */
extern Spool *spool_create(int depth, Size memory);
extern void spool_add(Spool *spool, const Row *row, RowValues values,
					  const uint64 *hashes);

/* Takes over a file that spool_write_file has filled. */
extern void spool_add_file(Spool *spool, BufFile *file, uint32 rows);

/* Both leave the spool empty, and return the number of rows. */
extern uint32 spool_write(Spool *spool, Output *output);
extern uint32 spool_write_file(Spool *spool, BufFile *file);

#endif /* LSHENSEMBLE_SPOOL_H */
