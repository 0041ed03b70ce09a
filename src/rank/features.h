/*
 * features.h
 *		All that speaks for or against one column referring to another.
 */
#ifndef LSHENSEMBLE_RANK_FEATURES_H
#define LSHENSEMBLE_RANK_FEATURES_H

#include "rank/evidence.h"

/* `starts_with_run` says that its least values are consecutive numbers. */
extern void referrer_init(Referrer *source, const ColumnFacts *facts,
						  const char *name, bool starts_with_run);

/* Whether sharing its values means something by itself. */
extern bool column_is_label(const ColumnFacts *column);

/* The same, but of dates or years. */
extern bool column_is_series(const ColumnFacts *column);

/* Whether Pairing.density would be used. */
extern bool pairing_needs_density(const ColumnFacts *source,
								  const ColumnFacts *target);

extern void features_of_pair(const Pairing *pairing, Features *features);
extern void features_of_list(const ListPairing *list, Features *features);

/* Values with this many bits are not shared by chance. */
#define TELLING_BITS 24

#endif /* LSHENSEMBLE_RANK_FEATURES_H */
