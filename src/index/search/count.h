/*
 * count.h
 *		Counts collisions in a range of rows, and nominates its candidates.
 */
#ifndef LSHENSEMBLE_COUNT_H
#define LSHENSEMBLE_COUNT_H

#include "index/search/range.h"

/* Misses no matching row.  Returns how far it found it worth counting. */
extern Progress count_exactly(Range *range);

/* Under balanced tuning: nominates each row that one band meets. */
extern void count_bands(Range *range);

#endif /* LSHENSEMBLE_COUNT_H */
