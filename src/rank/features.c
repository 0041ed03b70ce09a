/*
 * features.c
 *		Turns what is known of two columns into numbers from 0 to 1.
 *
 * Small integers lie inside every serial key, so containment alone says
 * little. The values count for as much as their match would be unlikely by
 * chance, and the rest is up to the names and the keys.
 *
 * No feature falls in merit as the containment rises.  A search relies on that
 * to stop verifying.
 */
#include "c.h"

#include <math.h>

#include "rank/features.h"

/* Fewer values than this are shared by any two columns of yes and no. */
#define MIN_LABELS 5

/* The chance that a target holds a value of the source without being meant. */
#define CHANCE_OF_WORD (1.0 / 32)
#define CHANCE_OF_UUID (1.0 / 65536)
#define CHANCE_OF_DATE 0.9
#define LEAST_CHANCE 1e-5

#define FEW_ROWS 20

/* Above this, a key is taken to have no gaps. */
#define DENSE 0.98

/* Each so many bits halve the distance of the evidence from 1. */
#define BITS_PER_HALVING 4

/* At this ratio, a feature on a logarithmic scale reaches 1. */
#define FULL_RATIO 1000.0

/* The share of missing values at which SHORTFALL reaches 1. */
#define FULL_SHORTFALL 0.05

static float
on_log_scale(double ratio)
{
	return ratio <= 1 ? 0 : (float) Min(log(ratio) / log(FULL_RATIO), 1);
}

void
referrer_init(Referrer *source, const ColumnFacts *facts, const char *name,
			  bool starts_with_run)
{
	size_t length = Min(strlen(facts->table_stem), STEM_BYTES - 1);

	source->facts = facts;
	name_read(name, &source->name);
	source->own_fit = stem_fit(source->name.stem, facts->table_stem);
	source->is_generic = stem_is_generic(source->name.stem);
	source->is_numbered = column_is_serial(facts) &&
						  (facts->distinct > 0.9 * column_width(facts) ||
						   (starts_with_run && facts->least <= 1));
	source->with_table[0] = '\0';
	if (length == 0 || source->name.stem[0] == '\0')
		return;
	memcpy(source->with_table, facts->table_stem, length);
	source->with_table[length] = ' ';
	memcpy(source->with_table + length + 1, source->name.stem,
		   strlen(source->name.stem) + 1);
}

bool
column_is_label(const ColumnFacts *column)
{
	return column->distinct >= MIN_LABELS &&
		   (column->role == ROLE_KEY || column->role == ROLE_CODE ||
			column->role == ROLE_LABEL);
}

bool
column_is_series(const ColumnFacts *column)
{
	return column->distinct >= MIN_LABELS && column_is_dated(column);
}

static double
overall_density(const ColumnFacts *target)
{
	return Min(target->distinct / column_width(target), 1);
}

bool
pairing_needs_density(const ColumnFacts *source, const ColumnFacts *target)
{
	return column_is_serial(source) && column_is_serial(target) &&
		   overall_density(target) < DENSE;
}

static double
chance_of_match(const Pairing *pairing)
{
	const ColumnFacts *target = pairing->target;

	if (column_is_serial(target))
		return Max(pairing->density > 0 ? pairing->density
										: overall_density(target),
				   target->kind == KIND_TEXT ? CHANCE_OF_WORD : LEAST_CHANCE);
	switch (target->kind)
	{
		case KIND_UUID:
			return CHANCE_OF_UUID;
		case KIND_TEXT:
		case KIND_ROW:
			return column_is_serial(pairing->source->facts) &&
						   pairing->source->facts->least <= 1
					   ? CHANCE_OF_DATE
					   : CHANCE_OF_WORD;
		default:
			return CHANCE_OF_DATE;
	}
}

/* The bits of so many trials that succeed at a rate above their chance. */
static double
surprise(double trials, double rate, double chance)
{
	double bits;

	if (rate <= chance)
		return 0;
	bits = rate * log2(rate / chance);
	if (rate < 1)
		bits += (1 - rate) * log2((1 - rate) / (1 - chance));
	return trials * bits;
}

/*
 * A run of consecutive numbers is in or out as one.  Any one word may be a
 * common one.
 */
static double
independent_values(const Referrer *referrer)
{
	const ColumnFacts *source = referrer->facts;

	if (referrer->is_numbered && source->least <= 1)
		return 0;
	if (!column_is_serial(source))
		return source->distinct - (source->kind == KIND_TEXT);
	return Max(
		Min(source->distinct, column_width(source) - source->distinct + 1), 1);
}

/*
 * A declared key has no orphans and no other type, so fitting makes too much
 * of those.  They count only where the name leaves a doubt.
 */
static bool
is_named(const Features *features)
{
	return features->table_fit >= FIT_TAIL ||
		   features->column_fit >= FIT_QUALIFIED;
}

static void
weigh_values(Features *features, double containment, double source_distinct,
			 double target_distinct)
{
	float *of = features->of;

	features->coverage =
		Min(containment * source_distinct / Max(target_distinct, 1), 1);
	if (features->bits > 0)
		of[F_EVIDENCE] = 1 - exp2f((float) -features->bits / BITS_PER_HALVING);
	of[F_TELLING] = (float) Min(features->bits / (4 * TELLING_BITS), 1);
	of[F_COVERAGE] = (float) features->coverage;
	of[F_SLIVER] = on_log_scale(1 / Max(features->coverage, 1 / FULL_RATIO));
	of[F_ORPHANS] = containment < 1 && !is_named(features) && !of[F_WORDS];
	of[F_SHORTFALL] = (float) Min((1 - containment) / FULL_SHORTFALL, 1);
	of[F_FEW_VALUES] = (float) (1 / Max(source_distinct, 1));
}

/*
 * A serial key has no gaps to miss, but a source can still end where it does,
 * and it can lie far from the small numbers that are everywhere.
 */
static void
weigh_ranges(const Referrer *referrer, const ColumnFacts *target, float *of)
{
	const ColumnFacts *source = referrer->facts;
	double least = Max(source->least, target->least);
	double width = Min(source->greatest, target->greatest) - least + 1;
	double step = column_width(target) / Max(target->distinct, 1);
	double beyond = fabs(target->greatest - source->greatest) / step;

	of[F_SPREAD] = (float) (Max(width, 0) / column_width(target));
	of[F_SAME_END] =
		on_log_scale(target->distinct / (1 + beyond) / sqrt(source->distinct));
	if (!(referrer->is_numbered && column_is_own_key(source)))
		of[F_FAR_OUT] = on_log_scale(target->least / column_width(target));
	of[F_LOW_RUN] = source->least <= 1 && referrer->is_numbered &&
					source->greatest < target->greatest;
}

static void
set_table_fit(Features *features, NameFit fit)
{
	static const Feature of_fit[] = {
		[FIT_WORD] = F_TABLE_WORD,	 [FIT_KIND] = F_TABLE_WORD,
		[FIT_HEAD] = F_TABLE_HEAD,	 [FIT_FRAGMENT] = F_TABLE_FRAGMENT,
		[FIT_SHORT] = F_TABLE_SHORT, [FIT_ACTOR] = F_TABLE_ACTOR,
		[FIT_TAIL] = F_TABLE_TAIL,	 [FIT_QUALIFIED] = F_TABLE_QUALIFIED,
		[FIT_SAME] = F_TABLE_SAME};

	features->table_fit = fit;
	if (fit != FIT_NONE)
		features->of[of_fit[fit]] = 1;
}

static NameFit
fit_with_table(const char *stem, const Pairing *pairing)
{
	const char *table = pairing->target->table_stem;
	NameFit fit = stem_fit(stem, table);

	if (pairing->table_prefix > 0)
		fit = Max(fit, stem_fit(stem, table + pairing->table_prefix));
	return fit;
}

static void
weigh_names(const Pairing *pairing, Features *features)
{
	const Referrer *source = pairing->source;
	const ColumnFacts *target = pairing->target;
	const NameReading *name = &source->name;
	NameFit whole = stem_fit(name->stem, target->table_stem);
	NameFit table = fit_with_table(name->stem, pairing);
	NameFit column = stem_is_generic(target->stem)
						 ? FIT_NONE
						 : stem_fit(name->stem, target->stem);
	bool marked = name->marks_key || name->marks_link;
	float *of = features->of;

	/* product.type_id is a product_type rather than a media_type. */
	if (whole != FIT_SAME &&
		stem_fit(source->with_table, target->table_stem) == FIT_SAME)
	{
		features->table_fit = FIT_SAME;
		of[F_TABLE_WITH_OWN] = 1;
	}
	else
		set_table_fit(features, table);

	features->column_fit = column;
	of[F_PREFIX_DROPPED] = table > whole && !of[F_TABLE_WITH_OWN];
	if (features->table_fit >= FIT_QUALIFIED)
		of[F_COLUMN_TOO] = column >= FIT_QUALIFIED;
	else
	{
		of[F_KEY_SAME] =
			column == FIT_SAME && name->marks_key && column_is_own_key(target);
		of[F_COLUMN_SAME] = column == FIT_SAME && !of[F_KEY_SAME];
		of[F_COLUMN_QUALIFIED] = column == FIT_QUALIFIED;
		of[F_COLUMN_LIKE] = column >= FIT_HEAD && column < FIT_QUALIFIED;
	}
	of[F_BARE_NAME] = name->stem[0] == '\0' && !source->facts->is_untyped &&
					  source->facts->kind != KIND_NONE;
	of[F_NAMES_OTHER] = pairing->names_a_table &&
						source->own_fit != FIT_SAME && whole != FIT_SAME &&
						!of[F_TABLE_WITH_OWN];
	of[F_MARKS_KEY] = marked;
	of[F_GENERIC] = source->is_generic && !marked && table != FIT_SAME;
	if (!marked && source->facts->kind == KIND_INTEGER &&
		!source->facts->is_oid)
	{
		/*
		 * users.posts counts posts, though it has their table's name.
		 */
		of[F_UNMARKED_NUMBER] =
			(table != FIT_SAME || name->is_plural) && column != FIT_SAME;

		of[F_PLURAL] = name->is_plural;
	}
}

static void
weigh_tables(const Pairing *pairing, float *of)
{
	const ColumnFacts *source = pairing->source->facts;
	const ColumnFacts *target = pairing->target;
	int prefix = pairing->table_prefix;

	of[F_OTHER_SCHEMA] = !pairing->same_schema;
	of[F_FAR_RELATIVE] =
		!pairing->same_table && pairing->source->name.is_relative &&
		!stem_is_actor(pairing->source->name.stem) && !of[F_TABLE_SAME];
	if (!pairing->same_table)
	{
		if (source->is_untyped || target->is_untyped)
			return;
		of[F_KIN_TABLE] =
			fit_with_table(source->table_stem, pairing) != FIT_NONE;
		of[F_SAME_PREFIX] =
			prefix > 0 &&
			strncmp(source->table_stem, target->table_stem, prefix) == 0;
		return;
	}

	/*
	 * A hierarchy has a root that refers to nothing.  Without one, the column
	 * describes its own row, as page.page_number does.
	 */
	of[F_SAME_TABLE] = 1;
	of[F_RELATIVE] =
		pairing->source->name.is_relative && column_is_own_key(target);
	of[F_NO_ROOT] = !source->has_nulls && !of[F_RELATIVE] &&
					!(source->has_range && source->least <= 0);
}

static void
weigh_source_key(const Pairing *pairing, Features *features)
{
	const Referrer *source = pairing->source;
	const ColumnFacts *facts = source->facts;
	float *of = features->of;

	if (facts->is_untyped)
		return;
	if (!column_is_own_key(facts))
	{
		of[F_UNIQUE] = facts->is_unique && facts->distinct >= MIN_LABELS;
		return;
	}

	/* customer.customer_id is where that name comes from, not a use of it. */
	of[F_OWN_KEY] = 1;
	of[F_EXTENDS] =
		stem_describes(facts->table_stem, pairing->target->table_stem) &&
		!stem_describes(pairing->target->table_stem, facts->table_stem);
	of[F_OWN_NUMBER] =
		column_is_serial(facts) && features->table_fit == FIT_NONE;
	of[F_OWN_NAME] =
		source->own_fit >= FIT_FRAGMENT &&
		(source->own_fit > features->table_fit ||
		 (source->own_fit == features->table_fit &&
		  strlen(facts->table_stem) < strlen(pairing->target->table_stem)));

	/* A table's own serial numbers were generated, not copied. */
	if (source->is_numbered)
	{
		of[F_OWN_SERIAL] = features->table_fit <= source->own_fit;
		features->bits = 0;
	}
}

static bool
is_borrowed(const Pairing *pairing)
{
	const char *stem = pairing->target->stem;

	return stem[0] != '\0' && !stem_is_generic(stem) &&
		   fit_with_table(stem, pairing) < FIT_HEAD;
}

/* In a few rows, any first column may be unique. */
static bool
is_doubtful_key(const Pairing *pairing)
{
	const ColumnFacts *target = pairing->target;

	return target->key == KEY_PRESUMED && !target->named_as_key &&
		   target->distinct < FEW_ROWS && is_borrowed(pairing);
}

/* Files seldom have keys, so there any column of labels is a good target. */
static void
weigh_target_key(const Pairing *pairing, float *of)
{
	const ColumnFacts *source = pairing->source->facts;
	const ColumnFacts *target = pairing->target;

	if (source->is_untyped || target->is_untyped)
	{
		bool dates = column_is_dated(source) && column_is_dated(target);

		of[F_FILE_LABELS] = column_is_label(source) && column_is_label(target);
		of[F_NO_LABELS] = of[F_FILE_LABELS] ? 0 : dates ? 0.5f : 1;
	}
	else
		of[F_NO_LABELS] = target->role == ROLE_MEASURE ||
						  target->role == ROLE_FLAG ||
						  source->role == ROLE_MEASURE;

	if (target->is_untyped)
		of[F_FILE_REPEATS] = !target->is_unique;
	else if (!target->is_unique)
		of[F_TARGET_REPEATS] = 1;
	else if (target->key == KEY_UNIQUE)
		of[F_TARGET_SECOND] = 1;
	else if (target->key == KEY_NONE || is_doubtful_key(pairing))
	{
		of[F_TARGET_ACCIDENT] = 1;
		of[F_TARGET_MARKED] = target->named_as_key && !target->has_nulls;
	}
	of[F_TARGET_WEAKER] =
		source->key == KEY_PRIMARY && target->key < KEY_UNIQUE;
	of[F_TARGET_PART] = pairing->target_is_part && target->key < KEY_UNIQUE;
	of[F_TARGET_REFERS] = pairing->target_refers;
	of[F_TARGET_BORROWED] = !target->is_untyped && is_borrowed(pairing);
}

static void
weigh_types(const Pairing *pairing, Features *features)
{
	float *of = features->of;
	const ColumnFacts *source = pairing->source->facts;
	const ColumnFacts *target = pairing->target;

	of[F_WORDS] = !column_is_serial(source) &&
				  (source->kind == KIND_TEXT || source->kind == KIND_UUID);

	of[F_DATE_KEY] = source->kind == KIND_DATETIME &&
					 target->kind == KIND_DATETIME &&
					 !column_is_own_key(source) && column_is_own_key(target);
	of[F_DATES] = column_is_dated(source) && !of[F_DATE_KEY];
	of[F_OTHER_KIND] = source->kind != target->kind &&
					   source->kind != KIND_NONE && !is_named(features);
	of[F_OTHER_TYPE] = !pairing->same_type && source->kind == target->kind &&
					   !is_named(features);
	of[F_BOTH_OIDS] = source->is_oid && target->is_oid;
	of[F_ONE_OID] =
		source->is_oid != target->is_oid && source->kind != KIND_NONE;
}

void
features_of_pair(const Pairing *pairing, Features *features)
{
	const ColumnFacts *source = pairing->source->facts;
	const ColumnFacts *target = pairing->target;

	memset(features, 0, sizeof(Features));
	features->of[F_BASE] = 1;
	features->bits = surprise(independent_values(pairing->source),
							  pairing->containment, chance_of_match(pairing));
	if (column_is_serial(source) && column_is_serial(target))
		features->bits += log2(Max(target->least / column_width(target), 1));
	weigh_names(pairing, features);
	weigh_tables(pairing, features->of);
	weigh_source_key(pairing, features);
	weigh_target_key(pairing, features->of);
	weigh_types(pairing, features);
	weigh_values(features, pairing->containment, source->distinct,
				 target->distinct);
	if (column_is_serial(source) && column_is_serial(target))
		weigh_ranges(pairing->source, target, features->of);
}

int
part_qualifier(const Referrer *source, const ColumnFacts *part)
{
	const char *stem = source->name.stem;
	int length = (int) strlen(stem);
	int rest = length - (int) strlen(part->stem);

	if (part->stem[0] == '\0')
		return source->name.marks_key ? length : -1;
	if (rest >= 0 && strcmp(stem + rest, part->stem) == 0)
		return rest > 0 && stem[rest - 1] == ' ' ? rest - 1 : rest;
	return stem_fit(stem, part->stem) >= FIT_SHORT ? 0 : -1;
}

/* A list is named after a table if a column is, or the prefix of them all. */
static void
weigh_part_names(const ListPairing *list, Features *features)
{
	const char *prefix = NULL;
	int prefix_length = 0;
	int prefixed = 0;
	NameFit table = FIT_NONE;
	float *of = features->of;

	of[F_PARTS_NAMED] = !list->is_whole_key;
	for (int i = 0; i < list->count; i++)
	{
		const Pairing *pairing = &list->parts[i].pairing;
		const char *stem = pairing->source->name.stem;
		int length = part_qualifier(pairing->source, pairing->target);
		NameFit fit = fit_with_table(stem, pairing);

		if (length > 0)
		{
			char qualifier[STEM_BYTES];

			memcpy(qualifier, stem, length);
			qualifier[length] = '\0';
			fit = fit_with_table(qualifier, pairing);
			of[F_PARTS_MIXED] += prefixed > 0 && !of[F_PARTS_MIXED] &&
								 (length != prefix_length ||
								  strncmp(stem, prefix, length) != 0);
			prefix = stem;
			prefix_length = length;
			prefixed++;
		}

		/* order_id names orders, though order_lines has it too. */
		if (length == 0 && list->parts[i].pairing.target_refers)
			fit = FIT_NONE;
		table = Max(table, fit);
		if (length < 0 && fit < FIT_SHORT)
			of[F_PARTS_UNNAMED] += 1 / (float) list->count;
		of[F_PARTS_NAMED] *= length == 0 && stem[0] != '\0';
	}
	of[F_PARTS_PREFIX] = prefixed == list->count && !of[F_PARTS_MIXED];
	set_table_fit(features, table);
}

void
features_of_list(const ListPairing *list, Features *features)
{
	double combinations = 1;
	double chance = 1;
	float *of = features->of;

	memset(features, 0, sizeof(Features));
	of[F_BASE] = of[F_SEVERAL] = of[F_PARTS_ADJACENT] = of[F_KEY_OF_LINKS] = 1;
	weigh_part_names(list, features);
	weigh_tables(&list->parts[0].pairing, of);
	of[F_RELATIVE] = of[F_FAR_RELATIVE] = of[F_NO_ROOT] = 0;
	for (int i = 0; i < list->count; i++)
	{
		const PartPairing *part = &list->parts[i];

		combinations *= part->pairing.target->distinct;
		if (!part->agrees)
			chance *= chance_of_match(&part->pairing);
		of[F_PARTS_ADJACENT] *= part->is_adjacent;
		of[F_PARTS_AGREE] += part->agrees / (float) list->count;
		of[F_PARTS_CONFLICT] = of[F_PARTS_CONFLICT] || part->conflicts;
		if (part->agrees && column_is_declared_key(part->pairing.target))
			of[F_KEY_WIDENED] = list->target_key >= KEY_UNIQUE;
		of[F_KEY_OF_LINKS] *= part->pairing.target_refers;
	}

	/*
	 * Given its parts, a pair matches by chance as often as the key is full.
	 */
	chance *= Min(list->target_distinct / Max(combinations, 1), 1);
	features->bits = surprise(list->source_distinct, list->containment,
							  Max(chance, LEAST_CHANCE));
	weigh_values(features, list->containment, list->source_distinct,
				 list->target_distinct);

	of[F_OWN_KEY] = list->is_whole_key;
	of[F_BARE_NAME] = list->is_whole_key && features->table_fit == FIT_NONE;
	of[F_PARTS_OF_OWN_KEY] =
		list->source_key != KEY_NONE && !list->is_whole_key;
	of[F_TARGET_SECOND] = list->target_key == KEY_UNIQUE;
	of[F_KEY_GUESSED] = list->target_key == KEY_PRESUMED;
}
