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

/*
 * Sorts the last rows into a file now, and frees their memory.  It takes no
 * more.
 */
extern void spool_end_rows(Spool *spool);

/* Returns the number of rows.  The spool is then of no more use. */
extern uint32 spool_write(Spool *spool, Output *output);

/*
 * In a parallel build: a worker's spool, whose files are in the set under its
 * number.  The worker hands it over in the end, and the leader's takes it
 * over.
 */
extern Spool *spool_create_shared(int depth, Size memory, SharedFileSet *files,
								  int worker);
extern void spool_hand_over(Spool *spool);
extern void spool_take_over(Spool *spool, SharedFileSet *files, int worker);

#endif /* LSHENSEMBLE_SPOOL_H */
