/*
 * judge.h
 *		Turns a segment's candidates into matches.
 */
#ifndef LSHENSEMBLE_JUDGE_H
#define LSHENSEMBLE_JUDGE_H

#include "index/search/range.h"

/* A candidate whose counting is over. */
typedef struct Finalist
{
	Candidate candidate;
	uint32 count;
	Progress progress;

	/* From its directory. */
	bool live;
	Row row;
	uint32 values_at; /* among the finalists' */
	uint32 values_size;
} Finalist;

/*
 * Finalists wait here, in row order, so that the directories of several ranges
 * can be fetched together.  Starts out zeroed.
 */
typedef struct Finalists
{
	Finalist *items;
	uint32 count;
	StringInfoData values;
} Finalists;

/* Takes over the tally's candidates, and may judge some. */
extern void judge_later(Range *range, Finalists *finalists, Progress progress);

/* Judges all that wait. */
extern void judge_finalists(Range *range, Finalists *finalists);

/* The same, and frees their memory. */
extern void judge_last_finalists(Range *range, Finalists *finalists);

/* Offers the rows of the range that were not met, while any are wanted. */
extern void judge_unshared(Range *range);

#endif /* LSHENSEMBLE_JUDGE_H */
