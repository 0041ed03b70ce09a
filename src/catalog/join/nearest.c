/*
 * nearest.c
 *		The value of a target that is nearest to a misspelt one.
 *
 * An inverted index of the values' trigrams gives a few candidates.  The
 * rarest trigrams are looked up first, and only until a budget is spent, so a
 * search takes about the same time in any large target.  Each candidate is
 * then compared twice: by the cosine of its trigrams, and word by word.  In
 * both, what is rare in the target weighs more.
 *
 * The target's own values are taken to mean different things.  So the nearest
 * has to be well ahead of the next, and nearer than those two are to each
 * other.  The idea is that of Auto-FuzzyJoin (Li and others, SIGMOD 2021).
 */
#include "postgres.h"

#include <float.h>
#include <math.h>

#include "common/hashfn.h"
#include "miscadmin.h"
#include "port/pg_bitutils.h"
#include "utils/memutils.h"

#include "catalog/join/loose.h"
#include "catalog/join/map.h"
#include "catalog/join/nearest.h"
#include "catalog/join/phrase.h"
#include "signature/hash.h"

/* Trigrams are hashed to buckets: so many for each value, within limits. */
#define BUCKETS_PER_VALUE 64
#define MIN_BUCKETS (1 << 16)
#define MAX_BUCKETS (1 << 21)

/* The entries of the index that one search reads, and its candidates. */
#define SEARCH_BUDGET 40000
#define CANDIDATES 12

/* A score is asked of memory so many entries before it is needed. */
#define AHEAD 32

/* A match has this likeness, and leads by this share of what it lacks of 1. */
#define LEAST_LIKENESS 0.55
#define LEAST_LEAD 0.35

/* What is left of a likeness if each has a word that the other lacks. */
#define BOTH_HAVE_MORE 0.8
#define CONFLICTING 0.7

typedef struct Gram
{
	uint32 count; /* of the values that have it */
	uint32 bucket;
} Gram;

/* A phrase with its weights, and its distinct trigrams by their buckets. */
typedef struct WeighedPhrase
{
	Phrase phrase;
	uint32 buckets[PHRASE_MAX_CHARACTERS];
	int bucket_count;
	double norm;
} WeighedPhrase;

typedef struct NearCandidate
{
	int value;
	double likeness;
	Agreement agreement;
} NearCandidate;

/* Side by side, as a search spends its time in fetching them from memory. */
typedef struct ValueScore
{
	float sum; /* 0 between searches */
	float inverse_norm;
} ValueScore;

struct Nearest
{
	KeyText *values; /* one for each loose form */
	int count;
	int room;
	HashMap *known;		  /* those forms */
	HashMap *word_counts; /* of the values that have it */

	/*
	 * The values that have bucket b are postings[starts[b]] up to starts[b +
	 * 1].
	 */
	uint32 mask;
	uint32 *starts;
	uint32 *postings;
	float *weights; /* of each bucket, squared */
	ValueScore *scores;

	/* For one search. */
	uint32 *touched;
	StringInfoData scratch;
	WeighedPhrase sought;
	WeighedPhrase other;
};

static uint64
hash_characters(const int32 *characters, int length)
{
	return signature_hash((const char *) characters, length * sizeof(int32));
}

static uint64
loose_hash(Nearest *nearest, KeyText value)
{
	uint32 gaps;

	resetStringInfo(&nearest->scratch);
	gaps = loose_append(&nearest->scratch, value).gaps;
	return signature_hash(nearest->scratch.data, nearest->scratch.len) ^ gaps;
}

static double
rarity(const Nearest *nearest, double count)
{
	return log(1 + Max(nearest->count, 1) / Max(count, 1));
}

Nearest *
nearest_begin(void)
{
	Nearest *nearest = palloc0(sizeof(Nearest));

	nearest->room = 64;
	nearest->values = palloc(nearest->room * sizeof(KeyText));
	nearest->known = map_begin();
	nearest->word_counts = map_begin();
	initStringInfo(&nearest->scratch);
	return nearest;
}

void
nearest_add(Nearest *nearest, KeyText value)
{
	Phrase *phrase = &nearest->other.phrase;
	void **place;

	CHECK_FOR_INTERRUPTS();
	if (!phrase_read(phrase, value, &nearest->scratch))
		return;
	place = map_place(nearest->known, loose_hash(nearest, value));
	if (*place != NULL)
		return;
	if (nearest->count == nearest->room)
		nearest->values = repalloc_huge(nearest->values, (nearest->room *= 2) *
															 sizeof(KeyText));
	nearest->values[nearest->count++] = value;
	*place = nearest;
	for (int i = 0; i < phrase->word_count; i++)
	{
		place = map_place(nearest->word_counts,
						  hash_characters(phrase->words[i].characters,
										  phrase->words[i].length));
		*place = (void *) ((intptr_t) *place + 1);
	}
}

#define ST_SORT sort_buckets
#define ST_ELEMENT_TYPE uint32
#define ST_COMPARE(a, b) ((*(a) > *(b)) - (*(a) < *(b)))
#define ST_SCOPE static
#define ST_DEFINE
#include "lib/sort_template.h"

/* None spans two words, so that their order does not count. */
static bool
read_grams(Nearest *nearest, KeyText value, WeighedPhrase *weighed)
{
	const int32 *characters = weighed->phrase.characters;
	int count = 0;

	if (!phrase_read(&weighed->phrase, value, &nearest->scratch))
		return false;
	for (int i = 1; i + 1 < weighed->phrase.length; i++)
		if (characters[i] != ' ')
			weighed->buckets[count++] =
				murmurhash32(murmurhash32(murmurhash32(characters[i - 1]) +
										  characters[i]) +
							 characters[i + 1]) &
				nearest->mask;
	sort_buckets(weighed->buckets, count);
	weighed->bucket_count = 0;
	for (int i = 0; i < count; i++)
		if (i == 0 || weighed->buckets[i] != weighed->buckets[i - 1])
			weighed->buckets[weighed->bucket_count++] = weighed->buckets[i];
	return true;
}

static double
norm_of(const Nearest *nearest, const WeighedPhrase *weighed)
{
	double sum = 0;

	for (int i = 0; i < weighed->bucket_count; i++)
		sum += nearest->weights[weighed->buckets[i]];
	return sqrt(sum);
}

static void *
allocate_zeros(size_t count, size_t size)
{
	return palloc_extended(count * size, MCXT_ALLOC_HUGE | MCXT_ALLOC_ZERO);
}

/* Each bucket's start is first its end, and moves down as it is filled. */
void
nearest_finish(Nearest *nearest)
{
	uint32 buckets = pg_nextpower2_32(
		Max(Min(nearest->count, MAX_BUCKETS / BUCKETS_PER_VALUE) *
				BUCKETS_PER_VALUE,
			MIN_BUCKETS));
	WeighedPhrase *weighed = &nearest->other;
	double unseen = rarity(nearest, 0);
	uint64 total = 0;

	nearest->mask = buckets - 1;
	nearest->starts = allocate_zeros(buckets + 1, sizeof(uint32));
	nearest->weights = allocate_zeros(buckets, sizeof(float));
	for (int value = 0; value < nearest->count; value++)
	{
		CHECK_FOR_INTERRUPTS();
		read_grams(nearest, nearest->values[value], weighed);
		for (int i = 0; i < weighed->bucket_count; i++)
			nearest->starts[weighed->buckets[i]]++;
	}
	for (uint32 bucket = 0; bucket < buckets; bucket++)
	{
		uint32 count = nearest->starts[bucket];
		double weight = count > 0 ? rarity(nearest, count) : unseen;

		nearest->weights[bucket] = (float) (weight * weight);
		nearest->starts[bucket] = (uint32) (total += count);
	}
	if (total > MaxAllocSize / sizeof(uint32))
		ereport(
			ERROR,
			(errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
			 errmsg(
				 "the target has too many keys to find the nearest among them")));
	nearest->starts[buckets] = (uint32) total;
	nearest->postings = allocate_zeros(total + AHEAD, sizeof(uint32));
	nearest->scores = allocate_zeros(nearest->count, sizeof(ValueScore));
	nearest->touched = allocate_zeros(nearest->count + AHEAD, sizeof(uint32));
	for (int value = nearest->count - 1; value >= 0; value--)
	{
		CHECK_FOR_INTERRUPTS();
		read_grams(nearest, nearest->values[value], weighed);
		nearest->scores[value].inverse_norm =
			(float) (1 / norm_of(nearest, weighed));
		for (int i = 0; i < weighed->bucket_count; i++)
			nearest->postings[--nearest->starts[weighed->buckets[i]]] = value;
	}
}

static bool
weigh(Nearest *nearest, KeyText value, WeighedPhrase *weighed)
{
	if (!read_grams(nearest, value, weighed))
		return false;
	weighed->norm = norm_of(nearest, weighed);
	for (int i = 0; i < weighed->phrase.word_count; i++)
	{
		PhraseWord *word = &weighed->phrase.words[i];

		word->weight = (float) rarity(
			nearest, (double) (intptr_t) map_get(
						 nearest->word_counts,
						 hash_characters(word->characters, word->length)));
	}
	return true;
}

static int
compare_grams(const void *a, const void *b)
{
	const Gram *first = a;
	const Gram *second = b;

	if (first->count != second->count)
		return first->count < second->count ? -1 : 1;
	return first->bucket < second->bucket ? -1
										  : first->bucket > second->bucket;
}

/*
 * Returns how many values were touched.  The rarest trigram is read in full.
 */
static int
add_up_grams(Nearest *nearest, const WeighedPhrase *sought)
{
	Gram grams[PHRASE_MAX_CHARACTERS];
	ValueScore *scores = nearest->scores;
	int64 spent = 0;
	int touched = 0;

	for (int i = 0; i < sought->bucket_count; i++)
	{
		uint32 bucket = sought->buckets[i];

		grams[i] = (Gram){
			nearest->starts[bucket + 1] - nearest->starts[bucket], bucket};
	}
	qsort(grams, sought->bucket_count, sizeof(Gram), compare_grams);
	for (int i = 0; i < sought->bucket_count && spent < SEARCH_BUDGET; i++)
	{
		const uint32 *values =
			nearest->postings + nearest->starts[grams[i].bucket];
		float weight = nearest->weights[grams[i].bucket];

		for (uint32 j = 0; j < grams[i].count; j++)
		{
			__builtin_prefetch(&scores[values[j + AHEAD]]);
			nearest->touched[touched] = values[j];
			touched += scores[values[j]].sum == 0;
			scores[values[j]].sum += weight;
		}
		spent += grams[i].count;
	}
	return touched;
}

/* Keeps the best, the best first.  Of equals, the earlier stays ahead. */
static int
keep_candidate(NearCandidate *candidates, int count, NearCandidate candidate)
{
	int place = count;

	for (; place > 0 && candidates[place - 1].likeness < candidate.likeness;
		 place--)
		candidates[place] = candidates[place - 1];
	candidates[place] = candidate;
	return Min(count + 1, CANDIDATES);
}

static int
find_candidates(Nearest *nearest, NearCandidate *candidates)
{
	int touched = add_up_grams(nearest, &nearest->sought);
	int count = 0;

	for (int i = 0; i < touched; i++)
	{
		uint32 value = nearest->touched[i];
		ValueScore *score = &nearest->scores[value];
		double likeness = score->sum * score->inverse_norm;

		__builtin_prefetch(&nearest->scores[nearest->touched[i + AHEAD]]);
		score->sum = 0;
		if (count < CANDIDATES ||
			likeness > candidates[CANDIDATES - 1].likeness)
			count = keep_candidate(
				candidates, count,
				(NearCandidate){.value = (int) value, .likeness = likeness});
	}
	return count;
}

static double
cosine_of(const Nearest *nearest, const WeighedPhrase *a,
		  const WeighedPhrase *b)
{
	double sum = 0;

	for (int i = 0, j = 0; i < a->bucket_count && j < b->bucket_count;)
	{
		uint32 first = a->buckets[i];
		uint32 second = b->buckets[j];

		sum += first == second ? nearest->weights[first] : 0;
		i += first <= second;
		j += second <= first;
	}
	return sum / (a->norm * b->norm);
}

/*
 * One slip spoils most trigrams of a short word, so whole agreement overrules.
 */
static NearCandidate
compare_with(Nearest *nearest, int value)
{
	NearCandidate candidate = {.value = value};
	const Agreement *agreement = &candidate.agreement;

	weigh(nearest, nearest->values[value], &nearest->other);
	candidate.agreement =
		phrases_agree(&nearest->sought.phrase, &nearest->other.phrase);
	candidate.likeness =
		(agreement->share +
		 cosine_of(nearest, &nearest->sought, &nearest->other)) /
		2;
	if (agreement->with_more == 0)
		candidate.likeness = Max(candidate.likeness, agreement->share);
	if (agreement->with_more == 2)
		candidate.likeness *= BOTH_HAVE_MORE;
	if (agreement->conflicts)
		candidate.likeness *= CONFLICTING;
	return candidate;
}

/* Whether another candidate is as like the best as the sought value is. */
static bool
has_closer_sibling(Nearest *nearest, const NearCandidate *ranked, int count)
{
	weigh(nearest, nearest->values[ranked[0].value], &nearest->sought);
	for (int i = 1; i < count; i++)
		if (compare_with(nearest, ranked[i].value).likeness >=
			ranked[0].likeness)
			return true;
	return false;
}

NearValue
nearest_find(Nearest *nearest, KeyText value)
{
	NearCandidate candidates[CANDIDATES + 1];
	NearCandidate ranked[CANDIDATES + 1];
	const NearCandidate *best = &ranked[0];
	NearValue near = {.closeness = CLOSE_NOT};
	int count;

	CHECK_FOR_INTERRUPTS();
	if (map_get(nearest->known, loose_hash(nearest, value)) != NULL ||
		!weigh(nearest, value, &nearest->sought))
		return (NearValue){value, CLOSE_CLEARLY, false};
	count = find_candidates(nearest, candidates);
	for (int i = 0; i < count; i++)
		keep_candidate(ranked, i, compare_with(nearest, candidates[i].value));
	if (count == 0)
		return near;

	near.value = nearest->values[best->value];
	near.differs_in_words = best->agreement.with_more > 0;
	if (best->likeness < LEAST_LIKENESS || best->agreement.conflicts ||
		best->agreement.is_mere_part)
		return near;
	near.closeness =
		(count > 1 && best->likeness - ranked[1].likeness <=
						  LEAST_LEAD * (1 - best->likeness) + FLT_EPSILON) ||
				(best->agreement.with_more > 0 &&
				 has_closer_sibling(nearest, ranked, count))
			? CLOSE_AMONG_OTHERS
			: CLOSE_CLEARLY;
	return near;
}
