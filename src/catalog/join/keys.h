/*
 * keys.h
 *		A target's distinct keys, and the tiers by which a key finds one of
 *		them.
 */
#ifndef LSHENSEMBLE_CATALOG_JOIN_KEYS_H
#define LSHENSEMBLE_CATALOG_JOIN_KEYS_H

#include "catalog/join/join.h"
#include "catalog/join/stash.h"
#include "catalog/join/totals.h"

typedef struct TargetKeys TargetKeys;

typedef struct TargetKey
{
	struct TargetKey *same_hash;
	struct TargetKey *same_loose_hash;

	/* Its rows that pass the filters, as far as they are kept. */
	int64 row_count;
	union
	{
		StashedRow *last_row; /* in a ring, so the next is the first */
		Totals *totals;
	};
	bool is_matched;
	bool is_in_source; /* see keys_note_source */
	NumberUnit unit;   /* the first that any of its rows has */

	/* The parts, each followed by a zero byte. */
	int length;
	char text[FLEXIBLE_ARRAY_MEMBER];
} TargetKey;

typedef struct KeyMatch
{
	Tier tier;

	/* The match; or else the nearest key, if that was asked for; or NULL. */
	TargetKey *key;
} KeyMatch;

/*
 * Writes the parts as TargetKey has them.  The text is NULL if any part is.
 * The unit stands for those of all the parts.
 */
extern KeyText key_of_parts(StringInfo buffer, const KeyText *parts,
							int count);

/* For people, in the database's encoding.  NULL for NULL. */
extern char *key_shown(const TargetKey *key);
extern char *key_text_shown(KeyText key);

/* They stay in the current memory context. */
extern TargetKeys *keys_begin(int part_count, Tier last_tier);

/* The same for all keys that could match each other without being fuzzy. */
extern uint64 keys_class_of(TargetKeys *keys, KeyText key);

/* The key with this very text, in no other unit; the first may give NULL. */
extern TargetKey *keys_find(TargetKeys *keys, KeyText key);
extern TargetKey *keys_enter(TargetKeys *keys, KeyText key);

/* Tells the fuzzy tier of one of the source's keys, once all are entered. */
extern void keys_note_source(TargetKeys *keys, KeyText key);

/*
 * Once all are entered.  A key without rows is never the match, but keeps a
 * key that is nearest to it from matching another fuzzily.
 */
extern KeyMatch keys_match(TargetKeys *keys, KeyText key, bool wants_nearest);

/* Raises an error if a context that holds keys has grown too large. */
extern void keys_check_memory(MemoryContext context);

#endif /* LSHENSEMBLE_CATALOG_JOIN_KEYS_H */
