/*
 * demands.h
 *		What a scan may ask of the index beyond TIDs.
 */
#ifndef LSHENSEMBLE_DEMANDS_H
#define LSHENSEMBLE_DEMANDS_H

#include "forest/layout.h"

/* How much of each row's Overlap has to be exact. */
typedef enum Counting
{
	COUNTING_NONE,
	COUNTING_QUERY, /* `query` and `shared`, which give the containment */
	COUNTING_BOTH	/* `other` too, which may take a recheck */
} Counting;

/* All zero for a scan by the server's own nodes. */
typedef struct Demands
{
	/* With the query of the ordering, or else of the first key. */
	Counting counting;

	/*
	 * The included values, and whether the visibility map vouches for the row.
	 */
	bool values;

	/*
	 * If not NULL, leaves out the rows for which it returns false.  It also
	 * meets rows that the snapshot does not see, and some rows several times.
	 * No buffer is locked meanwhile.
	 */
	bool (*filter)(void *arg, RowValues values);
	void *filter_arg;

	/* Guesses, which change no answer.  Each is 0 if there is none. */
	double filter_share; /* of the rows, that pass */
	uint64 rows;		 /* that will be taken from an ordered scan */
} Demands;

#endif /* LSHENSEMBLE_DEMANDS_H */
