/*
 * customs.h
 *		The features that come from what a database's other columns do.
 */
#ifndef LSHENSEMBLE_RANK_CUSTOMS_H
#define LSHENSEMBLE_RANK_CUSTOMS_H

#include "rank/evidence.h"

/* Comes after weigh_names. */
extern void weigh_customs(const Pairing *pairing, Features *features);

#endif /* LSHENSEMBLE_RANK_CUSTOMS_H */
