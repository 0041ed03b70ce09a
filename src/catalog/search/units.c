/*
 * units.c
 *		The amounts that two files share only if their units are set aside.
 *
 * Signatures and SQL have key text, in which $5 and £5 are both 5.  Only
 * a scan tells them apart, as the join's does.
 */
#include "postgres.h"

#include <math.h>

#include "utils/memutils.h"

#include "catalog/join/keys.h"
#include "catalog/join/map.h"
#include "catalog/search/units.h"
#include "signature/hash.h"

/* The rows between two looks at the memory in use. */
#define ROWS_BETWEEN_CHECKS 65536

typedef struct Amount
{
	struct Amount *same_hash;
	KeyText key;

	/* The target being read has this number, and has it in this unit. */
	bool is_met;
	bool is_matched;
} Amount;

struct Amounts
{
	Catalog *catalog;
	MemoryContext context;
	HashMap *by_text;
	List *all;

	/* The scan. */
	const Entry *entry;
	void (*take)(Amounts *amounts, KeyText key);
	bool has_clash;
};

static bool
may_have_units(const Entry *entry)
{
	return entry->facts.is_untyped && entry_obstacle(entry) == NULL &&
		   (entry->part_count > 1 || kind_is_number(entry->facts.kind));
}

static void
scan_keys(void *state)
{
	Amounts *amounts = state;
	const Entry *entry = amounts->entry;
	const SourceShape *shape =
		side_open(amounts->catalog, entry->source, "source")->shape;
	MemoryContext each = AllocSetContextCreate(
		CurrentMemoryContext, "lshensemble row", ALLOCSET_DEFAULT_SIZES);
	StringInfo buffer = makeStringInfo();
	int places[INDEX_MAX_KEYS];
	ScanNeeds needs = {0};
	RowScan *scan;

	for (int i = 0; i < entry->part_count; i++)
	{
		places[i] = (int) (shape_part(shape, entry, i) - shape->columns);
		needs.keys =
			bms_add_member(unconstify(Bitmapset *, needs.keys), places[i]);
	}
	scan = shape_scan(shape, &needs);
	while (scan->next(scan))
	{
		MemoryContext caller = MemoryContextSwitchTo(each);
		KeyText parts[INDEX_MAX_KEYS];
		KeyText key;

		for (int i = 0; i < entry->part_count; i++)
			parts[i] = scan->key(scan, places[i]);
		key = key_of_parts(buffer, parts, entry->part_count);
		MemoryContextSwitchTo(caller);
		if (key.text != NULL)
			amounts->take(amounts, key);
		MemoryContextReset(each);
	}
	scan->end(scan);
	MemoryContextDelete(each);
}

static void
take_source(Amounts *amounts, KeyText key)
{
	void **chain;
	Amount *amount;

	if (key.unit == 0)
		return;
	chain = map_place(amounts->by_text, signature_hash(key.text, key.length));
	for (amount = *chain; amount != NULL; amount = amount->same_hash)
		if (key_texts_equal(amount->key, key) && amount->key.unit == key.unit)
			return;
	amount = palloc(sizeof(Amount) + key.length);
	key.text = memcpy(amount + 1, key.text, key.length);
	*amount = (Amount){.same_hash = *chain, .key = key};
	*chain = amount;
	amounts->all = lappend(amounts->all, amount);
	if (list_length(amounts->all) % ROWS_BETWEEN_CHECKS == 0)
		keys_check_memory(amounts->context);
}

static Amount *
chain_of(const Amounts *amounts, KeyText key)
{
	return map_get(amounts->by_text, signature_hash(key.text, key.length));
}

static void
take_target(Amounts *amounts, KeyText key)
{
	for (Amount *amount = chain_of(amounts, key); amount != NULL;
		 amount = amount->same_hash)
		if (key_texts_equal(amount->key, key))
		{
			bool agrees = number_units_agree(amount->key.unit, key.unit);

			amount->is_met = true;
			amount->is_matched |= agrees;
			amounts->has_clash |= !agrees;
		}
}

Amounts *
amounts_read(Catalog *catalog, const Entry *source)
{
	Amounts *amounts;

	if (!may_have_units(source))
		return NULL;
	amounts = palloc(sizeof(Amounts));
	*amounts = (Amounts){.catalog = catalog,
						 .context = CurrentMemoryContext,
						 .by_text = map_begin(),
						 .entry = source,
						 .take = take_source};

	/* The count warns of a source that cannot be read. */
	query_attempt(scan_keys, amounts, ATTEMPT_READ);
	return amounts->all != NIL ? amounts : NULL;
}

/* A number that the source has in several units is lost at most once. */
static bool
is_lost(const Amounts *amounts, const Amount *amount)
{
	const Amount *last = NULL;

	for (const Amount *same = chain_of(amounts, amount->key); same != NULL;
		 same = same->same_hash)
		if (key_texts_equal(same->key, amount->key))
		{
			if (same->is_matched)
				return false;
			last = same;
		}
	return amount->is_met && last == amount;
}

UnitClash
amounts_deduct(Amounts *amounts, Check *check)
{
	UnitClash clash = {0};
	double values;
	ListCell *cell;

	if (amounts == NULL || !check->measure.is_verified ||
		!may_have_units(check->target))
		return clash;
	foreach(cell, amounts->all)
	{
		Amount *amount = lfirst(cell);

		amount->is_met = amount->is_matched = false;
	}
	amounts->entry = check->target;
	amounts->take = take_target;
	amounts->has_clash = false;
	if (query_attempt(scan_keys, amounts, ATTEMPT_READ) != NULL)
	{
		check->measure.is_verified = false;
		return clash;
	}
	clash.exists = amounts->has_clash;
	foreach(cell, amounts->all)
		if (is_lost(amounts, lfirst(cell)))
			clash.lost = lappend(
				clash.lost, key_text_shown(((Amount *) lfirst(cell))->key));
	if (clash.lost == NIL)
		return clash;
	values = check->is_read
				 ? (double) (check->all.values - check->placeholders.values)
				 : check->source->facts.distinct;
	check->measure =
		measure_exact(Max(rint(check->measure.containment * values) -
							  list_length(clash.lost),
						  0) /
						  Max(values, 1),
					  true);
	return clash;
}
