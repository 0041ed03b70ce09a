/*
 * values.c
 *		Questions that ranking asks a signature about particular values.
 */
#include "postgres.h"

#include <math.h>

#include "fmgr.h"
#include "utils/builtins.h"

#include "signature/hash.h"
#include "type/minhash.h"

/* A density is good to about 0.06 after this many values in the window. */
#define DENSITY_SAMPLE 64
#define DENSITY_MAX_TRIES 4096

/* Multiples of this fall evenly in a range, and in step with no sequence. */
#define GOLDEN_FRACTION 0.6180339887498949

static bool
keeps_hash(const Signature *signature, uint64 hash)
{
	uint32 position = signature_count_below(signature, hash);

	return position < signature->count && signature->hashes[position] == hash;
}

static void
remove_hash(Signature *signature, uint64 hash)
{
	uint32 position = signature_count_below(signature, hash);

	signature->count--;
	memmove(&signature->hashes[position], &signature->hashes[position + 1],
			(signature->count - position) * sizeof(uint64));
}

/*
 * The source without those of 0, -1 and '' that the target lacks, unless they
 * are all it has.  With a NULL target, without all three.
 *
 * The result is a true sample below its theta, which is all that an estimate
 * needs, but not what the signature rule would keep: it must not be stored.
 */
PG_FUNCTION_INFO_V1(lshensemble_without_placeholders);
Datum
lshensemble_without_placeholders(PG_FUNCTION_ARGS)
{
	static const char *const placeholders[] = {"0", "-1", ""};
	Signature source;
	Signature target = {.hashes = NULL};

	if (PG_ARGISNULL(0))
		PG_RETURN_NULL();
	minhash_unpack(PG_GETARG_DATUM(0), &source);

	for (size_t i = 0; i < lengthof(placeholders); i++)
	{
		uint64 hash = signature_hash(placeholders[i], strlen(placeholders[i]));

		if (!keeps_hash(&source, hash))
			continue;
		if (target.hashes == NULL && !PG_ARGISNULL(1))
			minhash_unpack(PG_GETARG_DATUM(1), &target);
		if (target.hashes == NULL || !keeps_hash(&target, hash))
			remove_hash(&source, hash);
	}
	return source.count == 0 ? PG_GETARG_DATUM(0) : minhash_pack(&source);
}

/*
 * The share of the integers from `low` to `high` that a column holds.  The
 * prior counts as one observation, and is the answer if there is no other.
 */
PG_FUNCTION_INFO_V1(lshensemble_density);
Datum
lshensemble_density(PG_FUNCTION_ARGS)
{
	double low = PG_GETARG_FLOAT8(1);
	double high = PG_GETARG_FLOAT8(2);
	double prior = PG_GETARG_FLOAT8(3);
	double width = high - low + 1;
	Signature column;
	int sample = 0;
	int held = 0;

	if (!(width >= 1 && FLOAT8_FITS_IN_INT64(low) &&
		  FLOAT8_FITS_IN_INT64(low + width)))
		PG_RETURN_FLOAT8(prior);
	minhash_unpack(PG_GETARG_DATUM(0), &column);

	for (int i = 0;
		 i < width && i < DENSITY_MAX_TRIES && sample < DENSITY_SAMPLE; i++)
	{
		double offset = width <= DENSITY_SAMPLE
							? i
							: floor(width * fmod(i * GOLDEN_FRACTION, 1));
		char digits[MAXINT8LEN + 1];
		uint64 hash =
			signature_hash(digits, pg_lltoa((int64) (low + offset), digits));

		if (hash < column.theta)
		{
			sample++;
			held += keeps_hash(&column, hash);
		}
	}
	PG_RETURN_FLOAT8((held + prior) / (sample + 1));
}
