/*
 * estimate.h
 *		What the signatures of two entries tell, and the pair's features.
 */
#ifndef LSHENSEMBLE_CATALOG_MATCH_ESTIMATE_H
#define LSHENSEMBLE_CATALOG_MATCH_ESTIMATE_H

#include "catalog/match/equality.h"
#include "rank/features.h"
#include "signature/estimate.h"
#include "signature/format.h"

#define DENSITY_PROBES 64

/* A signature, detoasted but still packed. */
typedef struct Sketch
{
	Signature head;
	PackedHashes hashes;
} Sketch;

/* What is known of the share of a source's values that a target holds. */
typedef struct Measure
{
	double containment; /* 0 if it is not known */
	double lower;
	double upper;
	bool is_known;
	bool is_complete; /* both signatures had all their values */
	bool is_verified;
} Measure;

/* A source, ready to be compared with many targets. */
typedef struct Seeker
{
	const Entry *entry;
	Referrer referrer;
	Sketch sketch;

	int placeholder_count;
	uint64 placeholders[PLACEHOLDERS];

	/* Whole numbers around the source's, once a target has needed them. */
	int probe_count;
	double probe_values[DENSITY_PROBES];
	uint64 probe_hashes[DENSITY_PROBES];
} Seeker;

/* The sketch may point into the datum. */
extern Sketch sketch_open(Datum minhash);

/* As it would be if it had kept at most so many hashes. */
extern Sketch sketch_head(Sketch sketch, uint32 count);
extern bool sketch_keeps(const Sketch *sketch, uint64 hash);
extern Overlap sketch_overlap(const Sketch *source, const Sketch *target);
extern bool hash_is_placeholder(uint64 hash);

extern Seeker *seeker_create(const Entry *entry, Sketch sketch);

/*
 * Its signature without placeholders, for the index.  It must not be stored.
 */
extern Datum seeker_query(const Seeker *seeker);

extern Measure seeker_measure(const Seeker *seeker, const Sketch *target);

static inline Measure
measure_exact(double containment, bool is_verified)
{
	return (Measure){containment, containment, containment,
					 true,		  false,	   is_verified};
}

/* All but the containment.  `sketch` is needed if pairing_needs_density. */
extern Pairing seeker_pairing(Seeker *seeker, const Entry *target,
							  const Sketch *sketch);

#endif /* LSHENSEMBLE_CATALOG_MATCH_ESTIMATE_H */
