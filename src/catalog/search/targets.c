/*
 * targets.c
 *		The tables and files that may hold a key, from the catalog's indexes.
 *
 * Only one part is searched for.  Nearly every file has the years of a key,
 * and it is cheaper to look for them among the columns of the few with its
 * places.
 */
#include "postgres.h"

#include "utils/hsearch.h"
#include "utils/memutils.h"

#include "catalog/search/targets.h"
#include "catalog/search/choices.h"
#include "catalog/match/hits.h"
#include "compat.h"

/* The index is asked for less than is needed, since it only estimates. */
#define INDEX_SLACK 0.5
#define ANY_VALUE 1e-9

/* Far more columns hold a run of numbers or dates than as many words. */
#define RARITY_OF_WORDS 1000

typedef struct FoundTarget
{
	uint64 identity; /* the key of FoundTargets.found */
	SourceId source;
} FoundTarget;

typedef struct FoundTargets
{
	const SourceKey *key;
	const KeyPart *rarest;
	bool unseen;
	MemoryContext context;
	HTAB *found;
} FoundTargets;

static void
take_hit(const Entry *column, void *state)
{
	const FoundTargets *targets = state;
	uint64 identity = source_identity(column->source);
	FoundTarget *target;

	if (entry_same_source(column, targets->key->whole) ||
		hash_search(targets->found, &identity, HASH_FIND, NULL) != NULL ||
		!part_admits(targets->rarest, column))
		return;
	target = hash_search(targets->found, &identity, HASH_ENTER, NULL);
	target->source =
		source_id(column->source.relation,
				  MemoryContextStrdup(targets->context, column->table_name));
}

static double
rarity_of(const KeyPart *part)
{
	const ColumnFacts *facts = &part->entry->facts;
	bool has_words = (facts->kind == KIND_TEXT && !facts->has_range) ||
					 facts->kind == KIND_UUID;

	return (1 + part->forms[FORM_EXACT].need * facts->distinct) *
		   (has_words ? RARITY_OF_WORDS : 1);
}

/* A window sees none of the values if it ends below the least hash. */
static void
search_index(FoundTargets *targets, CatalogField field, KeyForm form)
{
	const PartValues *values = &targets->rarest->forms[form];
	const Seeker *seeker = values->seeker;
	Catalog *catalog = targets->key->catalog;

	hits_find(catalog, field, seeker,
			  Max(INDEX_SLACK * values->need, ANY_VALUE), take_hit, targets);
	if (targets->unseen && seeker->sketch.hashes.count > 0)
		hits_find_unseen(catalog, field, seeker->entry->facts.kind,
						 (double) (packed_hash(seeker->sketch.hashes, 0) + 1) /
							 (double) HASH_LIMIT,
						 take_hit, targets);
}

/*
 * Text that folding leaves alone has no loose signature, only its exact one.
 */
static void
search_indexes(FoundTargets *targets)
{
	const Entry *rarest = targets->rarest->entry;

	search_index(targets, CAT_SIGNATURE, FORM_EXACT);
	if (rarest->loose != 0)
		search_index(targets, CAT_SIGNATURE, FORM_LOOSE);
	if (rarest->facts.kind == KIND_TEXT || rarest->facts.kind == KIND_INTEGER)
		search_index(targets, CAT_LOOSE_SIGNATURE, FORM_LOOSE);
}

void
targets_find(const SourceKey *key, bool unseen, TargetHandler handler,
			 void *state)
{
	MemoryContext context = AllocSetContextCreate(
		CurrentMemoryContext, "lshensemble targets", ALLOCSET_DEFAULT_SIZES);
	MemoryContext scratch = AllocSetContextCreate(
		context, "lshensemble target", ALLOCSET_DEFAULT_SIZES);
	HASHCTL control = {.keysize = sizeof(uint64),
					   .entrysize = sizeof(FoundTarget),
					   .hcxt = context};
	FoundTargets targets = {
		key, &key->parts[0], unseen, context,
		hash_create("targets", 256, &control,
					HASH_ELEM | HASH_BLOBS | HASH_CONTEXT)};
	HASH_SEQ_STATUS scan;
	const FoundTarget *target;

	for (int i = 1; i < key->part_count; i++)
		if (rarity_of(&key->parts[i]) > rarity_of(targets.rarest))
			targets.rarest = &key->parts[i];
	search_indexes(&targets);

	hash_freeze(targets.found);
	hash_seq_init(&scan, targets.found);
	while ((target = hash_seq_search(&scan)) != NULL)
	{
		MemoryContext caller = MemoryContextSwitchTo(scratch);
		const Source *source = source_load(key->catalog, target->source);

		if (source != NULL)
			handler(source, state);
		MemoryContextSwitchTo(caller);
		MemoryContextReset(scratch);
	}
	MemoryContextDelete(context);
}
