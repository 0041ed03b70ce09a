/*
 * estimate.c
 *		What the signatures of two entries tell, and the pair's features.
 */
#include "postgres.h"

#include <math.h>

#include "common/hashfn.h"
#include "utils/builtins.h"

#include "catalog/match/estimate.h"
#include "compat.h"
#include "signature/hash.h"
#include "signature/intersect.h"
#include "type/minhash.h"

#define CONFIDENCE 0.95

/* The probes reach this far past each end of the source's range. */
#define DENSITY_MARGIN 8

/* The numbers that are looked for, and the least that make a run. */
#define RUN_LENGTH 24
#define MIN_RUN 4

/* Multiples of this fall evenly in a range, and in step with no sequence. */
#define GOLDEN_FRACTION 0.6180339887498949

#define KEPT_BOUNDS 1024

/* With all that they depend on. */
typedef struct KeptBounds
{
	uint32 total; /* 0 if the source's signature is itself a sample */
	uint32 sample;
	uint32 shared;
	Bounds bounds;
} KeptBounds;

static uint64
placeholder_hash(int i)
{
	static const char *const texts[PLACEHOLDERS] = PLACEHOLDER_TEXTS;

	return signature_hash(texts[i], strlen(texts[i]));
}

static uint64
integer_hash(int64 value)
{
	char digits[MAXINT8LEN + 1];

	return signature_hash(digits, pg_lltoa(value, digits));
}

bool
hash_is_placeholder(uint64 hash)
{
	for (int i = 0; i < PLACEHOLDERS; i++)
		if (placeholder_hash(i) == hash)
			return true;
	return false;
}

Sketch
sketch_open(Datum minhash)
{
	const struct varlena *flat = PG_DETOAST_DATUM_PACKED(minhash);
	const uint8 *bytes = (const uint8 *) VARDATA_ANY(flat);
	Sketch sketch;

	minhash_read_header(bytes, VARSIZE_ANY_EXHDR(flat), &sketch.head);
	sketch.hashes = packed_hashes(bytes, sketch.head.count);
	return sketch;
}

Sketch
sketch_head(Sketch sketch, uint32 count)
{
	if (count < sketch.head.count)
	{
		sketch.head.theta = packed_hash(sketch.hashes, count);
		sketch.head.count = sketch.hashes.count = count;
		sketch.head.max_size = count;
		sketch.head.size = Min(sketch.head.size, count);
	}
	return sketch;
}

bool
sketch_keeps(const Sketch *sketch, uint64 hash)
{
	uint32 place = packed_count_below(sketch->hashes, hash);

	return place < sketch->hashes.count &&
		   packed_hash(sketch->hashes, place) == hash;
}

/* Whether it has each of its first numbers that its signature could show. */
static bool
starts_with_run(const ColumnFacts *facts, const Sketch *sketch)
{
	int seen = 0;

	if (!column_is_serial(facts) || fabs(facts->least) > 1)
		return false;
	for (int value = 1; value <= Min(facts->distinct / 2, RUN_LENGTH); value++)
	{
		uint64 hash = integer_hash(value);

		if (hash >= sketch->head.theta)
			continue;
		if (!sketch_keeps(sketch, hash))
			return false;
		seen++;
	}
	return seen >= MIN_RUN;
}

Seeker *
seeker_create(const Entry *entry, Sketch sketch)
{
	Seeker *seeker = palloc(sizeof(Seeker));

	seeker->entry = entry;
	seeker->sketch = sketch;
	seeker->placeholder_count = seeker->probe_count = 0;
	referrer_init(&seeker->referrer, &entry->facts,
				  entry->column_name != NULL ? entry->column_name : "",
				  starts_with_run(&entry->facts, &sketch));
	for (int i = 0; i < PLACEHOLDERS; i++)
		if (sketch_keeps(&sketch, placeholder_hash(i)))
			seeker->placeholders[seeker->placeholder_count++] =
				placeholder_hash(i);
	return seeker;
}

Datum
seeker_query(const Seeker *seeker)
{
	Signature query = seeker->sketch.head;

	query.hashes = palloc(query.count * sizeof(uint64));
	query.count = 0;
	for (uint32 i = 0; i < seeker->sketch.hashes.count; i++)
	{
		uint64 hash = packed_hash(seeker->sketch.hashes, i);

		if (!hash_is_placeholder(hash))
			query.hashes[query.count++] = hash;
	}
	return minhash_pack(&query);
}

static PackedHashes
hashes_below(const Sketch *sketch, uint64 limit)
{
	PackedHashes below = sketch->hashes;

	if (limit < sketch->head.theta)
		below.count = packed_count_below(below, limit);
	return below;
}

Overlap
sketch_overlap(const Sketch *source, const Sketch *target)
{
	PackedHashes own = hashes_below(source, target->head.theta);
	PackedHashes other = hashes_below(target, source->head.theta);

	return (Overlap){own.count, other.count, packed_count_shared(own, other)};
}

/* Small columns give the same few counts again and again. */
static Bounds
bounds_of(const Signature *query, Overlap overlap)
{
	static KeptBounds kept_bounds[KEPT_BOUNDS];
	uint32 total = query->theta < HASH_LIMIT ? 0 : query->count;
	KeptBounds *kept;

	if (overlap.query == 0 || overlap.query == total)
		return containment_bounds(query, overlap, CONFIDENCE);
	kept = &kept_bounds[hash_combine(
							hash_combine(murmurhash32(total), overlap.query),
							murmurhash32(overlap.shared)) %
						KEPT_BOUNDS];
	if (kept->total != total || kept->sample != overlap.query ||
		kept->shared != overlap.shared)
		*kept = (KeptBounds){total, overlap.query, overlap.shared,
							 containment_bounds(query, overlap, CONFIDENCE)};
	return kept->bounds;
}

Measure
seeker_measure(const Seeker *seeker, const Sketch *target)
{
	Overlap overlap = sketch_overlap(&seeker->sketch, target);
	Signature query = seeker->sketch.head;
	Signature excused = query;
	uint32 sample = overlap.query;
	Bounds bounds;

	for (int i = 0; i < seeker->placeholder_count; i++)
		if (!sketch_keeps(target, seeker->placeholders[i]))
		{
			excused.count--;
			sample -= seeker->placeholders[i] < target->head.theta;
		}
	if (excused.count > 0)
	{
		query = excused;
		overlap.query = sample;
	}

	bounds = bounds_of(&query, overlap);
	return (Measure){.containment = overlap_score(SEARCH_CONTAINS, overlap),
					 .lower = bounds.lower,
					 .upper = bounds.upper,
					 .is_known = overlap.query > 0,
					 .is_complete = query.theta == HASH_LIMIT &&
									target->head.theta == HASH_LIMIT};
}

static void
make_probes(Seeker *seeker)
{
	double low = seeker->entry->facts.least - DENSITY_MARGIN;
	double width = column_width(&seeker->entry->facts) + 2 * DENSITY_MARGIN;

	if (!FLOAT8_FITS_IN_INT64(low) || !FLOAT8_FITS_IN_INT64(low + width))
		return;
	for (int i = 0; i < DENSITY_PROBES && i < width; i++)
	{
		double value =
			low + (width <= DENSITY_PROBES
					   ? i
					   : floor(width * fmod(i * GOLDEN_FRACTION, 1)));

		seeker->probe_values[i] = value;
		seeker->probe_hashes[i] = integer_hash((int64) value);
		seeker->probe_count++;
	}
}

/* The density of the target as a whole counts as one more observation. */
static double
density_near(Seeker *seeker, const ColumnFacts *target, const Sketch *sketch)
{
	double held = Min(target->distinct / column_width(target), 1);
	double tried = 1;

	if (seeker->probe_count == 0)
		make_probes(seeker);
	for (int i = 0; i < seeker->probe_count; i++)
		if (seeker->probe_hashes[i] < sketch->head.theta &&
			seeker->probe_values[i] >= target->least &&
			seeker->probe_values[i] <= target->greatest)
		{
			tried++;
			held += sketch_keeps(sketch, seeker->probe_hashes[i]);
		}
	return held / tried;
}

/* varchar(10) is of one type with varchar(20). */
static bool
same_type(const char *a, const char *b)
{
	return a == NULL || b == NULL ||
		   strncmp(a, b, Max(strcspn(a, "("), strcspn(b, "("))) == 0;
}

Pairing
seeker_pairing(Seeker *seeker, const Entry *target, const Sketch *sketch)
{
	const Entry *source = seeker->entry;
	Pairing pairing = {
		.source = &seeker->referrer,
		.target = &target->facts,
		.same_table = entry_same_source(source, target),
		.same_name =
			source->column_name != NULL &&
			pg_strcasecmp(source->column_name, target->column_name) == 0,
		.same_schema = entries_lie_together(source, target),
		.same_type = same_type(source->type_name, target->type_name)};

	if (pairing_needs_density(&source->facts, &target->facts))
		pairing.density = density_near(seeker, &target->facts, sketch);
	return pairing;
}
