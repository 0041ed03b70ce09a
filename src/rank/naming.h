/*
 * naming.h
 *		The features that come from names.
 */
#ifndef LSHENSEMBLE_RANK_NAMING_H
#define LSHENSEMBLE_RANK_NAMING_H

#include "rank/evidence.h"

/* Both also set the fits, is_named and is_hinted. */
extern void weigh_names(const Pairing *pairing, Features *features);
extern void weigh_part_names(const ListPairing *list, Features *features);

/* Whether a key is named after something other than its table. */
extern bool key_is_borrowed(const Pairing *pairing);

/*
 * What is left of a column's stem in front of a key part's: "unit" of
 * unit_code and code.  Returns its length, or -1 if the names do not end
 * alike.
 */
extern int part_qualifier(const Referrer *source, const ColumnFacts *part);

#endif /* LSHENSEMBLE_RANK_NAMING_H */
