/*
 * stand_in.h
 *		What a scan hands up in place of a signature that it has not read.
 *
 * The index has counted what a row shares with the query.  If the rest of the
 * plan uses the row's signature only to compare it with that same query, then
 * the counts can travel in its place, through sorts, joins and aggregates, to
 * the functions below.  index/signature_uses.c decides that.
 *
 * A stand-in is shorter than any signature's header.  So no input makes one,
 * and any other function that compares signatures raises an error for it.
 */
#ifndef LSHENSEMBLE_STAND_IN_H
#define LSHENSEMBLE_STAND_IN_H

#include "fmgr.h"

#include "compat.h"
#include "signature/estimate.h"
#include "signature/format.h"

typedef struct StandIn
{
	int32 vl_len_;
	Overlap overlap;
} StandIn;

StaticAssertDecl(sizeof(Overlap) < PACKED_HEADER_BYTES,
				 "a stand-in is no signature");

/* Without an overlap, it stands for a signature that nothing will look at. */
static inline void
stand_in_begin(StandIn *stand_in, bool has_overlap)
{
	SET_VARSIZE(stand_in, has_overlap ? sizeof(StandIn) : VARHDRSZ);
}

/* Returns false if the value is none that has an overlap. */
static inline bool
stand_in_read(Datum minhash, Overlap *overlap)
{
	const char *value = DatumGetPointer(minhash);

	if (VARATT_IS_EXTERNAL(value) || VARATT_IS_COMPRESSED(value) ||
		VARSIZE_ANY_EXHDR(value) != sizeof(Overlap))
		return false;
	memcpy(overlap, VARDATA_ANY(value), sizeof(Overlap));
	return true;
}

/* These take one as either argument; the last only as its second. */
extern PGDLLEXPORT Datum minhash_containment(PG_FUNCTION_ARGS);
extern PGDLLEXPORT Datum minhash_jaccard(PG_FUNCTION_ARGS);
extern PGDLLEXPORT Datum minhash_distance(PG_FUNCTION_ARGS);
extern PGDLLEXPORT Datum minhash_containment_bounds(PG_FUNCTION_ARGS);

#endif /* LSHENSEMBLE_STAND_IN_H */
