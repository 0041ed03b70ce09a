/*
 * meaning.c
 *		Whether the names and the roles of two columns suit a join.
 */
#include "postgres.h"

#include "catalog/join/loose.h"
#include "catalog/join/meaning.h"
#include "catalog/match/decision.h"
#include "catalog/match/estimate.h"
#include "mb/pg_wchar.h"
#include "rank/likeness.h"

/* Two columns named "id" are alike, but not as two named "customer" are. */
#define BARE_NAME_GRADE 0.6

double
name_grade(const Entry *source, const Entry *target)
{
	const ColumnFacts *from = &source->facts;
	const ColumnFacts *to = &target->facts;
	NameFit fit =
		Max(stem_fit(from->stem, to->stem), stem_fit(to->stem, from->stem));

	/* customer_id is customers.id, from either side. */
	if (to->stem[0] == '\0' || to->is_unique)
		fit = Max(fit, stem_fit(from->stem, to->table_stem));
	if (from->stem[0] == '\0')
		fit = Max(fit, stem_fit(to->stem, from->table_stem));
	if (fit == FIT_NONE &&
		pg_strcasecmp(source->column_name, target->column_name) == 0)
		return BARE_NAME_GRADE;
	return fit_grade(fit);
}

bool
is_named_alike(const Entry *source, const Entry *target)
{
	return name_grade(source, target) >= fit_grade(FIT_HEAD);
}

static char *
loose_name(const char *name)
{
	const char *utf8 = pg_server_to_any(name, (int) strlen(name), PG_UTF8);
	StringInfoData loose;

	initStringInfo(&loose);
	loose_append(&loose, key_text(utf8, (int) strlen(utf8)));
	return loose.data;
}

NameClaim
name_claim(const char *source_name, const Entry *source,
		   const char *target_name, const Entry *target)
{
	char *from = loose_name(source_name);
	char *to = loose_name(target_name);
	bool is_same = strcmp(from, to) == 0;

	pfree(from);
	pfree(to);
	if (is_same)
		return source != NULL && source->facts.stem[0] == '\0' ? CLAIM_BARE
															   : CLAIM_SAME;
	return source != NULL && target != NULL &&
				   name_grade(source, target) == fit_grade(FIT_SAME)
			   ? CLAIM_STEM
			   : CLAIM_NONE;
}

static Sketch
loose_sketch(const Entry *entry)
{
	return sketch_open(entry->loose != 0 ? entry->loose : entry->signature);
}

bool
may_hold_claim(const Entry *source, const Entry *target)
{
	Sketch sketch = loose_sketch(target);
	Measure measure =
		seeker_measure(seeker_create(source, loose_sketch(source)), &sketch);

	return !measure.is_known || measure.containment >= CLAIM_SHARE;
}

static bool
is_part(const Entry *entry, int part, SourceId source, const char *name)
{
	return strcmp(entry->part_names[part], name) == 0 &&
		   source_identity(entry->source) == source_identity(source);
}

bool
pair_is_confirmed(const List *confirmed, SourceId source,
				  const char *source_name, SourceId target,
				  const char *target_name)
{
	const ListCell *cell;

	foreach(cell, confirmed)
	{
		const KnownJoin *known = lfirst(cell);

		for (int i = 0; i < known->source->part_count; i++)
			if ((is_part(known->source, i, source, source_name) &&
				 is_part(known->target, i, target, target_name)) ||
				(is_part(known->target, i, source, source_name) &&
				 is_part(known->source, i, target, target_name)))
				return true;
	}
	return false;
}

/*
 * Counts and amounts hold small numbers and years by chance.  But a file's
 * whole numbers are taken for measures wherever there is doubt, so a name, a
 * leading unique column or telling values can speak for them.
 */
bool
role_allows(const Entry *source, const Entry *target, bool is_telling)
{
	const ColumnFacts *to = &target->facts;

	if (is_named_alike(source, target))
		return true;
	if (column_is_dated(&source->facts))
		return column_is_dated(to) || to->kind == KIND_TEXT;
	if (to->role != ROLE_MEASURE && to->role != ROLE_FLAG)
		return true;
	return to->kind == KIND_INTEGER &&
		   (is_telling || (to->is_unique && target->column_number == 1));
}
