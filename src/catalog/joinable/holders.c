/*
 * holders.c
 *		The tables and files that may hold a key, from the catalog's indexes.
 *
 * Only one part is searched for.  Nearly every file has the years of a key,
 * and it is cheaper to look for them among the columns of the few with its
 * places.
 */
#include "postgres.h"

#include "utils/hsearch.h"
#include "utils/memutils.h"

#include "catalog/joinable/holders.h"
#include "catalog/joinable/match.h"
#include "catalog/search/hits.h"
#include "compat.h"

/* The index is asked for less than is needed, since it only estimates. */
#define INDEX_SLACK 0.5
#define ANY_VALUE 1e-9

/* Far more columns hold a run of numbers or dates than as many words. */
#define RARITY_OF_WORDS 1000

typedef struct Holder
{
	uint64 identity; /* the key of Holders.found */
	Oid relation;
	const char *name;
} Holder;

typedef struct Holders
{
	const SourceKey *key;
	const KeyPart *rarest;
	bool unseen;
	MemoryContext context;
	HTAB *found;
} Holders;

static void
take_hit(const Entry *column, void *state)
{
	const Holders *holders = state;
	uint64 identity = entry_source_identity(column);
	Holder *holder;

	if (entry_same_source(column, holders->key->whole) ||
		hash_search(holders->found, &identity, HASH_FIND, NULL) != NULL ||
		!match_admits(holders->rarest, column))
		return;
	holder = hash_search(holders->found, &identity, HASH_ENTER, NULL);
	holder->relation = column->relation;
	holder->name = MemoryContextStrdup(holders->context, column->table_name);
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
search_index(Holders *holders, CatalogField field, KeyForm form)
{
	const PartValues *values = &holders->rarest->forms[form];
	const Seeker *seeker = values->seeker;
	Catalog *catalog = holders->key->catalog;

	hits_find(catalog, field, seeker,
			  Max(INDEX_SLACK * values->need, ANY_VALUE), take_hit, holders);
	if (holders->unseen && seeker->sketch.hashes.count > 0)
		hits_find_unseen(catalog, field, seeker->entry->facts.kind,
						 (double) (packed_hash(seeker->sketch.hashes, 0) + 1) /
							 (double) HASH_LIMIT,
						 take_hit, holders);
}

/* Text that folding leaves alone has no loose signature, only its exact one.
 */
static void
search_indexes(Holders *holders)
{
	const Entry *rarest = holders->rarest->entry;

	search_index(holders, CAT_SIGNATURE, FORM_EXACT);
	if (rarest->loose != 0)
		search_index(holders, CAT_SIGNATURE, FORM_LOOSE);
	if (rarest->facts.kind == KIND_TEXT || rarest->facts.kind == KIND_INTEGER)
		search_index(holders, CAT_LOOSE_SIGNATURE, FORM_LOOSE);
}

void
holders_find(const SourceKey *key, bool unseen, HolderHandler handler,
			 void *state)
{
	MemoryContext context = AllocSetContextCreate(
		CurrentMemoryContext, "lshensemble holders", ALLOCSET_DEFAULT_SIZES);
	MemoryContext scratch = AllocSetContextCreate(
		context, "lshensemble holder", ALLOCSET_DEFAULT_SIZES);
	HASHCTL control = {.keysize = sizeof(uint64),
					   .entrysize = sizeof(Holder),
					   .hcxt = context};
	Holders holders = {key, &key->parts[0], unseen, context,
					   hash_create("holders", 256, &control,
								   HASH_ELEM | HASH_BLOBS | HASH_CONTEXT)};
	HASH_SEQ_STATUS scan;
	const Holder *holder;

	for (int i = 1; i < key->part_count; i++)
		if (rarity_of(&key->parts[i]) > rarity_of(holders.rarest))
			holders.rarest = &key->parts[i];
	search_indexes(&holders);

	hash_freeze(holders.found);
	hash_seq_init(&scan, holders.found);
	while ((holder = hash_seq_search(&scan)) != NULL)
	{
		MemoryContext caller = MemoryContextSwitchTo(scratch);
		const Source *source =
			source_load(key->catalog, holder->relation, holder->name);

		if (source != NULL)
			handler(source, state);
		MemoryContextSwitchTo(caller);
		MemoryContextReset(scratch);
	}
	MemoryContextDelete(context);
}
