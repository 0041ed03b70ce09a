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

#include "rank/customs.h"
#include "rank/features.h"
#include "rank/naming.h"

/* Fewer values than this are shared by any two columns of yes and no. */
#define MIN_LABELS 5

/* The chance that a target holds a value of the source without being meant. */
#define CHANCE_OF_WORD (1.0 / 32)
#define CHANCE_OF_UUID (1.0 / 65536)
#define CHANCE_OF_DATE 0.9
#define LEAST_CHANCE 1e-5

#define FEW_ROWS 20

/* A run of numbers from 1 that stays within this share of a key's is low. */
#define LOW_SHARE 0.5

/* Above this, a key is taken to have no gaps. */
#define DENSE 0.98

/* Each so many bits halve the distance of the evidence from 1. */
#define BITS_PER_HALVING 4

/* The share of missing values at which SHORTFALL reaches 1. */
#define FULL_SHORTFALL 0.05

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
	strlcpy(source->head, source->name.stem, source->name.head_bytes + 1);
	letters_of(source->name.stem, &source->letters);
	letters_of(facts->table_stem, &source->table_letters);
	source->from_table =
		letters_cover(&source->letters, &source->table_letters).first;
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

/* How far a range lies from zero.  A few round numbers lie anywhere. */
static double
remoteness(const ColumnFacts *column)
{
	return column->distinct < MIN_LABELS
			   ? 0
			   : column->least / column_width(column);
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

static void
weigh_values(Features *features, double containment, double source_distinct,
			 double target_distinct)
{
	float *of = features->of;

	features->coverage =
		Min(containment * source_distinct / Max(target_distinct, 1), 1);
	if (features->bits > 0)
		of[F_EVIDENCE] = 1 - exp2f((float) -features->bits / BITS_PER_HALVING);

	/*
	 * A declared key has no orphans, so fitting makes too much of those.  They
	 * count only where the name leaves a doubt.
	 */
	of[F_ORPHANS] = containment < 1 && !features->is_named && !of[F_WORDS];
	of[F_SHORTFALL] = (float) Min((1 - containment) / FULL_SHORTFALL, 1);
	of[F_FEW_VALUES] = (float) (1 / Max(source_distinct, 1));
	of[F_MANY_VALUES] = on_log_scale(source_distinct);
	of[F_EVIDENT_UNHINTED] =
		of[F_EVIDENCE] * (1 - of[F_FEW_VALUES]) * of[F_NO_HINT];
	of[F_EVIDENT_WORDS] = of[F_EVIDENT_UNHINTED] * of[F_WORDS];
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
	double step = column_width(target) / Max(target->distinct, 1);
	double beyond = fabs(target->greatest - source->greatest) / step;

	of[F_SAME_END] =
		on_log_scale(target->distinct / (1 + beyond) / sqrt(source->distinct));
	if (!(referrer->is_numbered && column_is_own_key(source)))
		of[F_FAR_OUT] = on_log_scale(remoteness(target));
	of[F_LOW_RUN] =
		source->least <= 1 && referrer->is_numbered &&
		!(of[F_COVERS_ALL] && of[F_NAME_USED]) &&
		source->greatest - least < LOW_SHARE * (target->greatest - least);
	of[F_LOW_RUN_UNHINTED] = of[F_LOW_RUN] * of[F_NO_HINT];
}

static void
weigh_tables(const Pairing *pairing, Features *features)
{
	float *of = features->of;
	const ColumnFacts *source = pairing->source->facts;
	const NameReading *name = &pairing->source->name;

	of[F_OTHER_SCHEMA] = !pairing->same_schema;
	if (!pairing->same_table)
	{
		of[F_FAR_RELATIVE] =
			name->is_relative && !name->is_actor && !of[F_TABLE_SAME];
		of[F_KIN_RELATIVE] = of[F_FAR_RELATIVE] && features->is_kin;
		return;
	}

	/*
	 * A hierarchy has a root that refers to nothing.  Without one, the column
	 * describes its own row, as page.page_number does.
	 */
	of[F_SAME_TABLE] = 1;
	of[F_RELATIVE] = name->is_relative && column_is_own_key(pairing->target);
	of[F_NO_ROOT] = source->rows > 0 && !source->has_nulls &&
					!of[F_RELATIVE] &&
					!(source->has_range && source->least <= 0);
}

/* In a few rows, any first column may be unique. */
static bool
may_be_key_by_chance(const ColumnFacts *column)
{
	return column->key == KEY_PRESUMED && !column->named_as_key &&
		   column->distinct < FEW_ROWS;
}

static void
weigh_source_key(const Pairing *pairing, Features *features)
{
	const Referrer *source = pairing->source;
	const ColumnFacts *facts = source->facts;
	float *of = features->of;

	if (!column_is_own_key(facts) ||
		(may_be_key_by_chance(facts) && !kind_is_number(facts->kind) &&
		 source->own_fit == FIT_NONE && !source->is_generic))
	{
		of[F_UNIQUE] = facts->is_unique && facts->distinct >= MIN_LABELS;
		of[F_PART] = (pairing->source_traits & TRAIT_PART) != 0;
		of[F_LINK_KIN] =
			pairing->source_traits & (TRAIT_PART | TRAIT_LINK) &&
			features->is_kin &&
			(pairing->source->name.marks_key || features->is_named);
		of[F_BARE_PART] = of[F_BARE_NAME] && of[F_PARENT] &&
						  pairing->source_traits & TRAIT_KEYLESS;
		of[features->is_named ? F_FLAG_NAMED : F_FLAG] =
			facts->role == ROLE_FLAG && !pairing->source->name.marks_key;
		of[F_ZERO] = facts->has_range && facts->greatest <= 0;
		return;
	}

	/* customer.customer_id is where that name comes from, not a use of it. */
	of[F_OWN_KEY] = 1;
	of[F_OWN_BARE] = of[F_BARE_NAME];

	/* A table of nothing but its key picks out some rows of another. */
	of[F_OWN_ALONE] = pairing->source_width == 1 && features->is_named;
	of[F_OWN_NAME] =
		source->own_fit >= FIT_FRAGMENT &&
		(source->own_fit > features->table_fit ||
		 (source->own_fit == features->table_fit &&
		  strlen(facts->table_stem) < strlen(pairing->target->table_stem)));

	of[F_OWN_SERIAL] =
		source->is_numbered && features->table_fit <= source->own_fit;
}

static void
weigh_target_key(const Pairing *pairing, float *of)
{
	const ColumnFacts *source = pairing->source->facts;
	const ColumnFacts *target = pairing->target;

	of[F_TARGET_REPEATS] = !target->is_unique;
	of[F_TARGET_SECOND] = target->key == KEY_UNIQUE;
	of[F_TARGET_ACCIDENT] =
		target->is_unique &&
		(target->key == KEY_NONE ||
		 (may_be_key_by_chance(target) && key_is_borrowed(pairing)));
	of[F_TARGET_NULLS] = target->has_nulls && target->distinct > 0;
	of[F_TARGET_WEAKER] =
		source->key == KEY_PRIMARY && target->key < KEY_UNIQUE;
	of[F_TARGET_PART] =
		pairing->target_traits & TRAIT_PART && target->key < KEY_UNIQUE;
	of[F_TARGET_REFERS] = pairing->target_refers;
	of[F_TARGET_WIDTH] = Min(2 * on_log_scale(pairing->target_width), 1);
	of[F_TARGET_WIDER] =
		(float) pairing->target_width /
		(float) Max(pairing->target_width + pairing->source_width, 1);
	of[F_TARGET_ALONE] = pairing->target_width == 1;
	of[F_TARGET_LINK] = (pairing->target_traits & TRAIT_LINK) != 0;
	of[F_TARGET_EMPTY] = target->distinct == 0;
	of[F_TARGET_BORROWED] = !pairing->key_is_usual && key_is_borrowed(pairing);
}

static void
weigh_types(const Pairing *pairing, Features *features)
{
	float *of = features->of;
	const ColumnFacts *source = pairing->source->facts;
	const ColumnFacts *target = pairing->target;

	of[F_WORDS] = !column_is_serial(source) &&
				  (source->kind == KIND_TEXT || source->kind == KIND_UUID);

	of[F_WORDS_TO_KEY] = of[F_WORDS] && target->key == KEY_PRIMARY &&
						 (of[F_MARKS_KEY] || features->table_fit == FIT_SAME ||
						  of[F_KEY_NAME_RARE]);
	of[F_DATE_KEY] = source->kind == KIND_DATETIME &&
					 target->kind == KIND_DATETIME &&
					 !column_is_own_key(source) && column_is_own_key(target);
	of[F_DATES] = column_is_dated(source) && !of[F_DATE_KEY];
	of[source->kind == KIND_TEXT && target->kind == KIND_TEXT
		   ? F_TEXTS_DIFFER
		   : F_TYPES_DIFFER] = !pairing->same_type;
	of[F_UUIDS] = source->kind == KIND_UUID;
	of[F_OTHER_KIND] =
		source->kind != target->kind &&
		!(kind_is_number(source->kind) && kind_is_number(target->kind)) &&
		source->kind != KIND_NONE && !features->is_named;
	of[F_BOTH_OIDS] = source->is_oid && target->is_oid;
	of[F_ONE_OID] =
		source->is_oid != target->is_oid && source->kind != KIND_NONE;
}

static void
weigh_pair_values(const Pairing *pairing, Features *features)
{
	const ColumnFacts *source = pairing->source->facts;
	const ColumnFacts *target = pairing->target;
	bool are_serial = column_is_serial(source) && column_is_serial(target);

	/* A table's own serial numbers were generated, not copied. */
	if (!column_is_own_key(source) || !pairing->source->is_numbered)
		features->bits =
			surprise(independent_values(pairing->source), pairing->containment,
					 chance_of_match(pairing)) +
			(are_serial ? log2(Max(remoteness(target), 1)) : 0);
	weigh_values(features, pairing->containment, source->distinct,
				 target->distinct);

	/* Where its name came from does not explain so many shared words. */
	if (features->of[F_WORDS] && features->of[F_NO_HINT] &&
		features->bits >= TELLING_BITS)
		features->of[F_OWN_NAME] = 0;
	if (are_serial)
		weigh_ranges(pairing->source, target, features->of);
}

void
features_of_pair(const Pairing *pairing, Features *features)
{
	bool is_empty = pairing->source->facts->distinct == 0;

	memset(features, 0, sizeof(Features));
	features->judge =
		(pairing->customs != NULL ? JUDGE_CHOICE : JUDGE_GUESS) + is_empty;
	features->of[F_BASE] = 1;
	weigh_names(pairing, features);
	weigh_tables(pairing, features);
	weigh_source_key(pairing, features);
	weigh_target_key(pairing, features->of);
	weigh_types(pairing, features);
	if (!is_empty)
		weigh_pair_values(pairing, features);
	if (pairing->customs != NULL)
		weigh_customs(pairing, features);
}

void
features_of_list(const ListPairing *list, Features *features)
{
	double combinations = 1;
	double chance = 1;
	float *of = features->of;

	memset(features, 0, sizeof(Features));
	features->judge = JUDGE_CHOICE + (list->source_distinct == 0);
	of[F_BASE] = of[F_SEVERAL] = of[F_PARTS_ADJACENT] = of[F_KEY_OF_LINKS] = 1;
	weigh_part_names(list, features);
	weigh_tables(&list->parts[0].pairing, features);
	of[F_RELATIVE] = of[F_KIN_RELATIVE] = of[F_FAR_RELATIVE] = of[F_NO_ROOT] =
		0;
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
	if (list->source_distinct > 0)
		weigh_values(features, list->containment, list->source_distinct,
					 list->target_distinct);

	of[F_WHOLE_KEY] = list->is_whole_key;
	of[F_WHOLE_UNNAMED] =
		list->is_whole_key && features->table_fit == FIT_NONE;
	of[F_PARTS_OF_OWN_KEY] =
		list->source_key != KEY_NONE && !list->is_whole_key;
	of[F_PARTS_INHERITED] = of[F_PARTS_NAMED] && of[F_PARENT] &&
							list->source_key == KEY_PRIMARY &&
							list->target_key == KEY_PRIMARY;
	of[F_TARGET_SECOND] = list->target_key == KEY_UNIQUE;
	of[F_KEY_GUESSED] = list->target_key == KEY_PRESUMED;
}
