/*
 * reclaim.h
 *		Frees the pages of retired and abandoned owners.
 *
 * The caller holds the maintenance lock.
 */
#ifndef LSHENSEMBLE_RECLAIM_H
#define LSHENSEMBLE_RECLAIM_H

#include "utils/relcache.h"

extern void reclaim_retired(Relation index);

/* Only for a caller that has just taken the lock, and is writing nothing. */
extern void reclaim_abandoned(Relation index);

#endif /* LSHENSEMBLE_RECLAIM_H */
