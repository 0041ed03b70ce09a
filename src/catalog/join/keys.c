/*
 * keys.c
 *		A target's distinct keys, and the tiers by which a key finds one of
 *		them.
 *
 * Each tier's index is made when a key first gets that far, so a join whose
 * keys all match exactly pays for no other.
 */
#include "postgres.h"

#include "common/hashfn.h"
#include "miscadmin.h"
#include "utils/memutils.h"

#include "catalog/join/keys.h"
#include "catalog/join/loose.h"
#include "catalog/join/map.h"
#include "catalog/join/nearest.h"
#include "file/convert.h"
#include "signature/hash.h"

/* Keys cannot go to a file, so they get this much whatever work_mem says. */
#define LEAST_KEY_MEMORY ((size_t) 2 << 30)

typedef struct LooseKey
{
	StringInfoData text;
	LooseMarks marks[INDEX_MAX_KEYS];
} LooseKey;

struct TargetKeys
{
	MemoryContext context;
	int part_count;
	Tier last_tier;
	List *all;
	HashMap *exact;
	HashMap *loose;
	Nearest *nearest[INDEX_MAX_KEYS]; /* among the values of each part */
	LooseKey sought;
	LooseKey other;
};

void
keys_check_memory(MemoryContext context)
{
	size_t limit = Max(LEAST_KEY_MEMORY, get_hash_memory_limit());

	if (MemoryContextMemAllocated(context, true) > limit)
		ereport(
			ERROR,
			(errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
			 errmsg("the keys of this join need more than %zu MB of memory",
					limit >> 20),
			 errhint("Join the source in parts, or raise work_mem.")));
}

KeyText
key_of_parts(StringInfo buffer, const KeyText *parts, int count)
{
	NumberUnit unit = 0;

	resetStringInfo(buffer);
	for (int i = 0; i < count; i++)
	{
		if (parts[i].text == NULL)
			return (KeyText){0};
		appendBinaryStringInfo(buffer, parts[i].text, parts[i].length);
		appendStringInfoCharMacro(buffer, '\0');
		if (parts[i].unit != 0)
			unit = hash_combine(unit + i, murmurhash32(parts[i].unit)) | 1;
	}
	return (KeyText){buffer->data, buffer->len, unit};
}

static void
split_key(KeyText key, KeyText *parts, int count)
{
	for (int i = 0; i < count; i++)
	{
		parts[i] = key_text(key.text, (int) strlen(key.text));
		key.text += parts[i].length + 1;
	}
}

static KeyText
text_of(const TargetKey *key)
{
	return (KeyText){key->text, key->length, key->unit};
}

char *
key_text_shown(KeyText key)
{
	StringInfo shown = makeStringInfo();

	for (int at = 0; at < key.length; at += (int) strlen(key.text + at) + 1)
		appendStringInfo(shown, "%s%s", at > 0 ? ", " : "",
						 file_to_server(key.text + at));
	return shown->data;
}

char *
key_shown(const TargetKey *key)
{
	return key != NULL ? key_text_shown(text_of(key)) : NULL;
}

TargetKeys *
keys_begin(int part_count, Tier last_tier)
{
	TargetKeys *keys = palloc(sizeof(TargetKeys));

	*keys = (TargetKeys){.context = CurrentMemoryContext,
						 .part_count = part_count,
						 .last_tier = last_tier,
						 .exact = map_begin()};
	initStringInfo(&keys->sought.text);
	initStringInfo(&keys->other.text);
	return keys;
}

/* Returns its hash.  A part that is only spaces stays as it is. */
static uint64
loosen(const TargetKeys *keys, KeyText key, LooseKey *loose)
{
	KeyText parts[INDEX_MAX_KEYS];

	split_key(key, parts, keys->part_count);
	resetStringInfo(&loose->text);
	for (int i = 0; i < keys->part_count; i++)
	{
		int start = loose->text.len;

		loose->marks[i] = loose_append(&loose->text, parts[i]);
		if (loose->text.len == start)
			appendBinaryStringInfo(&loose->text, parts[i].text,
								   parts[i].length);
		appendStringInfoCharMacro(&loose->text, '\0');
	}
	return signature_hash(loose->text.data, loose->text.len);
}

uint64
keys_class_of(TargetKeys *keys, KeyText key)
{
	return keys->last_tier == TIER_EXACT ? signature_hash(key.text, key.length)
										 : loosen(keys, key, &keys->sought);
}

static TargetKey *
find_in_chain(TargetKey *chain, KeyText key)
{
	while (chain != NULL && !(key_texts_equal(text_of(chain), key) &&
							  number_units_agree(chain->unit, key.unit)))
		chain = chain->same_hash;
	return chain;
}

TargetKey *
keys_find(TargetKeys *keys, KeyText key)
{
	return find_in_chain(
		map_get(keys->exact, signature_hash(key.text, key.length)), key);
}

TargetKey *
keys_enter(TargetKeys *keys, KeyText key)
{
	void **chain =
		map_place(keys->exact, signature_hash(key.text, key.length));
	TargetKey *found = find_in_chain(*chain, key);
	MemoryContext caller;

	if (found != NULL)
	{
		if (found->unit == 0)
			found->unit = key.unit;
		return found;
	}
	caller = MemoryContextSwitchTo(keys->context);
	found = palloc0(offsetof(TargetKey, text) + key.length);
	found->same_hash = *chain;
	found->unit = key.unit;
	found->length = key.length;
	memcpy(found->text, key.text, key.length);
	*chain = found;
	keys->all = lappend(keys->all, found);
	MemoryContextSwitchTo(caller);
	return found;
}

static void
index_loosely(TargetKeys *keys)
{
	MemoryContext caller = MemoryContextSwitchTo(keys->context);
	ListCell *cell;

	keys->loose = map_begin();
	foreach(cell, keys->all)
	{
		TargetKey *key = lfirst(cell);
		void **chain;

		CHECK_FOR_INTERRUPTS();
		if (key->row_count == 0)
			continue;
		chain =
			map_place(keys->loose, loosen(keys, text_of(key), &keys->other));
		key->same_loose_hash = *chain;
		*chain = key;
	}
	MemoryContextSwitchTo(caller);
}

static bool
fits_sought(TargetKeys *keys, const TargetKey *key)
{
	const LooseKey *sought = &keys->sought;
	const LooseKey *other = &keys->other;

	loosen(keys, text_of(key), &keys->other);
	for (int i = 0; i < keys->part_count; i++)
		if (!loose_marks_agree(sought->marks[i], other->marks[i]))
			return false;
	return other->text.len == sought->text.len &&
		   memcmp(other->text.data, sought->text.data, other->text.len) == 0;
}

/* A bare 5 is ambiguous between $5 and £5. */
static KeyMatch
match_exactly(TargetKeys *keys, KeyText key)
{
	KeyMatch match = {TIER_UNMATCHED, NULL};

	for (TargetKey *same = keys_find(keys, key); same != NULL;
		 same = find_in_chain(same->same_hash, key))
		if (same->row_count > 0)
			match = (KeyMatch){match.key == NULL ? TIER_EXACT : TIER_AMBIGUOUS,
							   same};
	return match;
}

static KeyMatch
match_loosely(TargetKeys *keys, KeyText key)
{
	KeyMatch match = {TIER_UNMATCHED, NULL};

	if (keys->loose == NULL)
		index_loosely(keys);
	for (TargetKey *alike =
			 map_get(keys->loose, loosen(keys, key, &keys->sought));
		 alike != NULL && match.tier != TIER_AMBIGUOUS;
		 alike = alike->same_loose_hash)
	{
		CHECK_FOR_INTERRUPTS();
		if (number_units_agree(alike->unit, key.unit) &&
			fits_sought(keys, alike))
			match = (KeyMatch){match.key == NULL ? TIER_LOOSE : TIER_AMBIGUOUS,
							   alike};
	}
	return match;
}

static Nearest *
index_part(TargetKeys *keys, int part)
{
	MemoryContext caller = MemoryContextSwitchTo(keys->context);
	Nearest *nearest = nearest_begin();
	KeyText parts[INDEX_MAX_KEYS];
	ListCell *cell;

	foreach(cell, keys->all)
	{
		split_key(text_of(lfirst(cell)), parts, keys->part_count);
		nearest_add(nearest, parts[part]);
		if (foreach_current_index(cell) % BLCKSZ == 0)
			keys_check_memory(keys->context);
	}
	nearest_finish(nearest);
	MemoryContextSwitchTo(caller);
	return nearest;
}

/*
 * Each part is spelt as the target spells it, and the whole is then looked up.
 * So a misspelt country is found among the countries, not among their years.
 */
static KeyMatch
match_fuzzily(TargetKeys *keys, KeyText key)
{
	KeyText parts[INDEX_MAX_KEYS] = {0};
	Closeness least = CLOSE_CLEARLY;
	bool differs_in_words = false;
	KeyText respelt;
	KeyMatch match;

	split_key(key, parts, keys->part_count);
	for (int i = 0; i < keys->part_count; i++)
	{
		NearValue near;

		if (keys->nearest[i] == NULL)
			keys->nearest[i] = index_part(keys, i);
		near = nearest_find(keys->nearest[i], parts[i]);
		least = Min(least, near.closeness);
		differs_in_words |= near.differs_in_words;
		if (near.value.text != NULL)
			parts[i] = near.value;
	}
	respelt = key_of_parts(makeStringInfo(), parts, keys->part_count);
	respelt.unit = key.unit;
	match = match_loosely(keys, respelt);

	/* A source that has "China" and "China (Rural)" means two things. */
	if (match.key == NULL || least == CLOSE_NOT ||
		(differs_in_words && match.key->is_in_source))
		match.tier = TIER_UNMATCHED;
	else
		match.tier = least == CLOSE_CLEARLY && match.tier == TIER_LOOSE
						 ? TIER_FUZZY
						 : TIER_AMBIGUOUS;
	return match;
}

void
keys_note_source(TargetKeys *keys, KeyText key)
{
	TargetKey *found = keys_find(keys, key);

	if (found == NULL)
		found = match_loosely(keys, key).key;
	if (found != NULL)
		found->is_in_source = true;
}

KeyMatch
keys_match(TargetKeys *keys, KeyText key, bool wants_nearest)
{
	KeyMatch match = match_exactly(keys, key);

	if (match.key != NULL || (keys->last_tier == TIER_EXACT && !wants_nearest))
		return match;
	match = match_loosely(keys, key);
	if (match.key == NULL && (keys->last_tier == TIER_FUZZY || wants_nearest))
	{
		match = match_fuzzily(keys, key);
		if (keys->last_tier != TIER_FUZZY)
			match.tier = TIER_UNMATCHED;
	}
	if (keys->last_tier == TIER_EXACT)
		match.tier = TIER_UNMATCHED;
	return match;
}
