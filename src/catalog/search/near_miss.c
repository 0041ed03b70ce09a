/*
 * near_miss.c
 *		When nothing joins to a key: what came nearest, and why it failed.
 *
 * It drops the search's demands one by one, until something is found: the
 * threshold, the words, the meaning and the other parts, and last the values.
 */
#include "postgres.h"

#include <math.h>

#include "catalog/match/decision.h"
#include "catalog/search/near_miss.h"
#include "catalog/search/shortlist.h"
#include "catalog/search/targets.h"
#include "file/convert.h"
#include "rank/sameness.h"

typedef struct NearMiss
{
	const char *detail;
	const char *hint;
} NearMiss;

/* The column that best stands for one part of the key. */
typedef struct NearColumn
{
	const SourceKey *key;
	const KeyPart *part;
	int64 id;
	double held;
	double meaning;
	int namesakes;
} NearColumn;

/* Short of a threshold is never rounded up to it. */
static const char *
percentage(double share)
{
	double tenths = floor(1000 * share + 1e-9);

	return tenths > 0 ? psprintf("%g%%", tenths / 10) : "under 0.1%";
}

static SourceKey *
without_threshold(const SourceKey *key)
{
	SourceKey *open = palloc(sizeof(SourceKey));

	*open = *key;
	open->threshold = 0;
	for (int i = 0; i < open->part_count; i++)
		for (KeyForm form = 0; form < FORMS; form++)
			open->parts[i].forms[form].need = 0;
	return open;
}

/* The first answer of another search, with a reason after it; or NULL. */
static const char *
best_answer(const SourceKey *key, const TableSearch *search, const char *why)
{
	TableAnswer answer;

	if (!shortlist_next(shortlist_begin(key, search), &answer))
		return NULL;
	return psprintf("The nearest is %s. It holds %s of the keys, %s.",
					answer.target->name,
					percentage(answer.outcome.containment), why);
}

static void
take_holder(const Entry *column, void *state)
{
	NearColumn *near = state;
	double meaning = 0;
	double held = entry_same_source(column, near->key->whole)
					  ? 0
					  : part_held(near->key, near->part, column, &meaning);

	if (held * meaning > near->held * near->meaning ||
		(near->meaning == 0 && held > near->held))
	{
		near->id = column->id;
		near->held = held;
		near->meaning = meaning;
	}
}

static void
take_namesake(const Entry *column, void *state)
{
	NearColumn *near = state;

	if (!entry_same_source(column, near->key->whole) && near->namesakes++ == 0)
		near->id = column->id;
}

/* The name of a part of which the target has no value, or NULL. */
static const char *
lacking_part(const SourceKey *key, const Source *target)
{
	for (int i = 0; target != NULL && i < key->part_count; i++)
	{
		double best = 0;
		ListCell *cell;

		foreach(cell, target->columns)
		{
			const SketchedColumn *column = lfirst(cell);
			double meaning = 0;

			if (column->status == ENTRY_USABLE)
				part_held(key, &key->parts[i], column->entry, &meaning);
			best = Max(best, meaning);
		}
		if (best == 0)
			return key->parts[i].entry->column_name;
	}
	return NULL;
}

static NearMiss
why_column_failed(const NearColumn *near, const Entry *column)
{
	const SourceKey *key = near->key;
	const char *lacking;

	if (decision_on(key->catalog, near->part->entry, column) == JOIN_REJECTED)
		return (NearMiss){"that join has been rejected",
						  "Forget the decision, if it was wrong."};
	if (near->meaning < CHANCE_MEANING)
		return (NearMiss){
			column->facts.role == ROLE_MEASURE
				? "it seems to hold counts or amounts, which match by chance"
			: column->facts.has_range
				? "such numbers match by chance, and the names do not speak for it"
				: "so few values match by chance",
			"If the two do mean the same, confirm the join, or name that target."};
	if (key->part_count == 1)
		return (NearMiss){"a join matches none of its rows",
						  "If it has changed, sketch it again."};
	lacking = lacking_part(key, source_load(key->catalog, column->source));
	return (NearMiss){
		lacking != NULL
			? psprintf("no column there holds those of \"%s\"", lacking)
			: "not together with the rest of the key",
		"Try fewer columns."};
}

static NearMiss
nearest_column(const SourceKey *key)
{
	NearColumn near = {.key = key, .part = rarest_part(key)};
	const Entry *own = near.part->entry;
	const Entry *column;

	part_hits_find(key, near.part, 0, take_holder, &near);
	if (near.id != 0 && (column = entry_by_id(key->catalog, near.id)) != NULL)
	{
		NearMiss miss = why_column_failed(&near, column);

		miss.detail = psprintf(
			"The nearest is %s. Its column \"%s\" holds up to %s of the values of \"%s\", but %s.",
			entry_source_name(column), column->column_name,
			percentage(near.held), own->column_name, miss.detail);
		return miss;
	}
	if (!name_is_placeholder(own->column_name))
		hits_find_named(key->catalog, own->facts.stem, take_namesake, &near);
	if (near.id != 0 && (column = entry_by_id(key->catalog, near.id)) != NULL)
		return (NearMiss){
			psprintf(
				"%s%s has a column \"%s\", but with none of the values of \"%s\".",
				entry_source_name(column),
				near.namesakes > 1 ? ", among others," : "",
				column->column_name, own->column_name),
			"If they are spelt differently, try a fuzzy join with that target."};
	return (NearMiss){psprintf("No other table or file has a value of \"%s\".",
							   own->column_name),
					  "Try other columns, or add more tables and files."};
}

static NearMiss
find_near_miss(const SourceKey *key, const TableSearch *given)
{
	const SourceKey *open = without_threshold(key);
	TableSearch search = {
		.verify = given->verify, .about = given->about, .is_open = true};
	const char *detail;

	if (!given->is_open &&
		(detail = best_answer(open, &search,
							  psprintf("and the threshold is %s",
									   percentage(key->threshold)))) != NULL)
		return (NearMiss){detail, "Leave out the threshold."};
	search.about = NIL;
	if (given->about != NIL &&
		(detail = best_answer(open, &search,
							  "but its names have none of the words")) != NULL)
		return (NearMiss){detail, "Try other words, or none."};
	return nearest_column(open);
}

void
report_near_miss(const SourceKey *key, const TableSearch *search)
{
	NearMiss miss = find_near_miss(key, search);

	ereport(NOTICE,
			(errcode(ERRCODE_NO_DATA),
			 errmsg("%s", file_for_client(psprintf("nothing joins to %s of %s",
												   key->whole->column_name,
												   key->source->name))),
			 errdetail("%s", file_for_client(miss.detail)),
			 errhint("%s", miss.hint)));
}
