/*
 * intersect.h
 *		Searches and intersects the hashes of packed signatures.
 */
#ifndef LSHENSEMBLE_INTERSECT_H
#define LSHENSEMBLE_INTERSECT_H

#include "signature/format.h"

extern uint32 packed_count_below(PackedHashes hashes, uint64 limit);

/* The hashes in both, by the fastest way that this processor has. */
extern uint32 packed_count_shared(PackedHashes a, PackedHashes b);

/* The same, with no vector instructions. */
extern uint32 packed_count_shared_portable(PackedHashes a, PackedHashes b);

#endif /* LSHENSEMBLE_INTERSECT_H */
