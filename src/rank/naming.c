/*
 * naming.c
 *		The features that come from names.
 *
 * A table's name has to be accounted for.  order_id in sale_order_line is a
 * sale_order and no purchase_order, because the column and its own table
 * together leave no word of it unexplained.
 */
#include "c.h"

#include "rank/naming.h"

/* At so many letters, a feature of length reaches 1. */
#define LONG_NAME 12

/* With no more than these, a name may be just an initial: gid. */
#define SHORT_NAME 3

/* The name of a target's table, as it is compared. */
typedef struct TableName
{
	Letters letters;
	LetterSet counted; /* without a prefix that many tables share */
	Cover by_own_table;
} TableName;

static void
set_table_fit(Features *features, NameFit fit)
{
	static const Feature of_fit[] = {
		[FIT_WORD] = F_TABLE_WORD,			 [FIT_KIND] = F_TABLE_WORD,
		[FIT_HEAD] = F_TABLE_HEAD,			 [FIT_FRAGMENT] = F_TABLE_FRAGMENT,
		[FIT_SHORT] = F_TABLE_SHORT,		 [FIT_INITIALS] = F_TABLE_INITIALS,
		[FIT_ACTOR] = F_TABLE_ACTOR,		 [FIT_TAIL] = F_TABLE_TAIL,
		[FIT_QUALIFIED] = F_TABLE_QUALIFIED, [FIT_SAME] = F_TABLE_SAME};

	features->table_fit = fit;
	if (fit != FIT_NONE)
		features->of[of_fit[fit]] = 1;
}

static NameFit
fit_past_prefix(const char *stem, const char *table, int prefix)
{
	NameFit fit = stem_fit(stem, table);

	return prefix > 0 && (size_t) prefix < strlen(table)
			   ? Max(fit, stem_fit(stem, table + prefix))
			   : fit;
}

static NameFit
fit_with_table(const char *stem, const Pairing *pairing)
{
	return fit_past_prefix(stem, pairing->target->table_stem,
						   pairing->table_prefix);
}

/* With country_codes as if it were countries. */
static NameFit
fit_before_noun(const char *stem, const Pairing *pairing)
{
	size_t bytes = stem_bytes_before_noun(pairing->target->table_stem);
	char table[STEM_BYTES];

	if (bytes == 0 || bytes >= sizeof(table))
		return FIT_NONE;
	strlcpy(table, pairing->target->table_stem, bytes + 1);
	return fit_past_prefix(stem, table, pairing->table_prefix);
}

bool
key_is_borrowed(const Pairing *pairing)
{
	const char *stem = pairing->target->stem;

	return stem[0] != '\0' && !stem_is_generic(stem) &&
		   fit_with_table(stem, pairing) < FIT_HEAD;
}

/* rowid says no more than id does, unless it is named after its table. */
static bool
is_bare_key(const Pairing *pairing)
{
	return pairing->key_is_usual && key_is_borrowed(pairing);
}

static bool
holds_people(const Pairing *pairing)
{
	return column_is_own_key(pairing->target) &&
		   (pairing->target_traits & TRAIT_LOGIN ||
			(!(pairing->target_traits & TRAIT_LINK) &&
			 stem_is_people(pairing->target->table_stem)));
}

static TableName
table_name_of(const Pairing *pairing)
{
	TableName table;

	letters_of(pairing->target->table_stem, &table.letters);
	table.counted = letters_that_count(&table.letters);
	if (pairing->table_prefix > 0)
		table.counted &= ~letters_first_word(&table.letters);
	if (stem_bytes_before_noun(pairing->target->table_stem) > 0 &&
		(table.counted & ~letters_last_word(&table.letters)) != 0)
		table.counted &= ~letters_last_word(&table.letters);
	table.by_own_table =
		letters_cover(&pairing->source->table_letters, &table.letters);
	return table;
}

static float
length_of(LetterSet letters)
{
	return Min((float) __builtin_popcountll(letters) / LONG_NAME, 1);
}

static bool
has_last(LetterSet some, LetterSet among)
{
	return (some & among) > (~some & among);
}

/* How the names of the two tables are related. */
static void
weigh_kinship(const Pairing *pairing, const TableName *table,
			  Features *features)
{
	float *of = features->of;
	const Letters *own = &pairing->source->table_letters;

	if (pairing->same_table)
		return;
	of[F_PARENT] = letters_begin(&table->letters, own);
	of[F_CHILD] = letters_begin(own, &table->letters);
	features->is_kin = table->counted != 0 &&
					   (table->counted & ~table->by_own_table.second) == 0;
	of[F_KIN_USED] =
		letters_share(table->by_own_table.first, letters_that_count(own));
	of[F_SAME_START] =
		table->by_own_table.first & table->by_own_table.second & 1;
}

/* In l_artist_work, entity0 is the artist and entity1 the work. */
static void
weigh_sides(const Pairing *pairing, const TableName *table, Features *features)
{
	const Referrer *source = pairing->source;
	LetterSet own = letters_that_count(&source->table_letters);
	LetterSet covered = table->by_own_table.first & own;
	float *of = features->of;

	if (!features->is_kin || pairing->names_a_table ||
		!column_is_own_key(pairing->target))
		return;
	if (pairing->source_traits & (TRAIT_LEFT | TRAIT_RIGHT))
		of[F_ON_ITS_SIDE] = pairing->source_traits & TRAIT_LEFT
								? (covered & 1) != 0
								: has_last(covered, own);

	/* A and B are placeholders, so their place is all that names them. */
	features->is_placed = of[F_ON_ITS_SIDE] && source->letters.count <= 1;
	features->is_hinted |= features->is_placed;
	of[F_KIN_INITIAL] =
		source->name.marks_key && source->letters.count <= SHORT_NAME &&
		source->letters.count > 0 &&
		source->letters.at[0] == *stem_last_word(pairing->target->table_stem);
}

/* Names that do not end alike: customer and customer_entity, bu_id. */
static void
weigh_beginnings(const Pairing *pairing, const TableName *table, Cover cover,
				 Features *features)
{
	const Referrer *source = pairing->source;
	LetterSet last = letters_last_word(&source->letters);
	float *of = features->of;

	if (pairing->names_a_table || !column_is_own_key(pairing->target))
		return;
	of[F_TABLE_BEGUN] =
		of[F_HEAD_MISSED] &&
		has_last(cover.first, letters_that_count(&source->letters)) &&
		(cover.second & table->counted & -table->counted) != 0;
	of[F_BEGUN_PARENT] = of[F_HEAD_MISSED] && (cover.first & last) != 0 &&
						 pairing->target_has_children;
	of[F_TWO_INITIALS] =
		source->name.marks_key &&
		stem_has_two_initials(source->name.stem, pairing->target->table_stem +
													 pairing->table_prefix);
	features->is_hinted |= of[F_TWO_INITIALS] > 0;
}

/* The source's letters in `naming` cover the table's in `named`. */
static void
weigh_table_cover(const TableName *table, LetterSet naming, LetterSet named,
				  bool same_table, Features *features)
{
	LetterSet known = named | (same_table ? 0 : table->by_own_table.second);
	float *of = features->of;

	if ((named & table->counted) == 0)
		return;
	features->is_hinted = true;
	of[F_COVERS_ALL] = (named & table->counted) == table->counted;
	of[F_EXPLAINED] = (table->counted & ~known) == 0 && !of[F_COVERS_ALL];
	of[F_HEAD_MISSED] = !has_last(named, table->counted);
	of[F_LONG_MATCH] = Min(length_of(named), length_of(naming));
	of[F_EXTRA_LETTERS] = length_of(table->counted & ~known);
}

/* Returns the source's letters that the name of the target's key covers. */
static LetterSet
weigh_key_name(const Pairing *pairing, const TableName *table,
			   LetterSet counted, Features *features)
{
	const ColumnFacts *target = pairing->target;
	bool is_rare = pairing->key_namesakes <= 1 && column_is_own_key(target);
	bool is_own = column_is_own_key(pairing->source->facts);
	float *of = features->of;
	Letters key;
	Cover cover;

	letters_of(is_bare_key(pairing) ? "" : target->stem, &key);
	cover = letters_cover(&pairing->source->letters, &key);
	if (pairing->same_name && key.count > 0)
	{
		of[F_KEY_NAME] = column_is_own_key(target);
		of[F_KEY_NAME_RARE] = is_rare;
		of[F_KEYS_ALIKE] = of[F_KEY_NAME] && is_own;
		of[F_KEYS_COMMON] = of[F_KEYS_ALIKE] && pairing->key_namesakes > 2;
		of[F_SECOND_NAME] = !column_is_own_key(target);
		of[F_KEY_AT_HOME] =
			of[F_KEY_NAME] && letters_spell(&key, &table->letters);
	}
	else if ((cover.first & counted) != 0 &&
			 letters_share(cover.second, letters_that_count(&key)) == 1)
		of[F_KEY_WITHIN_RARE] = is_rare;
	if (key.count > 0 && pairing->key_namesakes <= 1)
		of[F_KEY_LEFT] =
			1 - letters_share(cover.second, letters_that_count(&key));
	if (pairing->same_name && features->is_kin)
		of[F_KEY_OF_KIN] = key.count > 0;
	if (key.count > 0 && (pairing->same_name || (cover.first & counted) != 0))
		features->is_hinted = true;
	return cover.first;
}

static void
weigh_spelling(const Pairing *pairing, Features *features)
{
	const Referrer *source = pairing->source;
	TableName table = table_name_of(pairing);
	Cover cover = letters_cover(&source->letters, &table.letters);
	LetterSet counted = letters_that_count(&source->letters);
	LetterSet used;
	float *of = features->of;

	if (pairing->source_traits & TRAIT_PREFIXED &&
		(counted & ~letters_first_word(&source->letters)) != 0)
		counted &= ~letters_first_word(&source->letters);
	if (of[F_ROLE_AFTER])
		counted &=
			letters_of_start(source->name.stem, source->name.head_bytes);
	of[F_TARGET_BRIEF] = 1 - length_of(table.counted);
	of[F_NAME_LENGTH] = length_of(counted);
	weigh_kinship(pairing, &table, features);
	if ((cover.first & counted) != 0)
		weigh_table_cover(&table, cover.first, cover.second,
						  pairing->same_table, features);

	if (pairing->table_prefix > 0 && features->is_hinted &&
		((cover.second | table.by_own_table.second) & 1) == 0)
		of[features->fits_past_prefix ? F_PREFIX_FOREIGN : F_PREFIX_UNMET] =
			1 - pairing->prefix_share;
	weigh_sides(pairing, &table, features);
	weigh_beginnings(pairing, &table, cover, features);

	/* Beside a table of methods, payment.method_id may be a payment_method. */
	of[F_NAMES_NEARER] = of[F_NAMES_OTHER] && of[F_EXPLAINED] &&
						 features->table_fit >= FIT_TAIL;

	/* lift_status is the status of a lift, and of nothing else. */
	of[F_OTHERS_PART] = pairing->target_has_parent &&
						of[F_EXTRA_LETTERS] > 0 && !of[F_HEAD_MISSED];
	of[F_OTHERS_CODES] = of[F_OTHERS_PART] && source->is_generic;
	used = cover.first | weigh_key_name(pairing, &table, counted, features);
	if (!features->is_hinted || counted == 0)
		return;
	of[F_LOOSE] = cover.is_loose && source->name.marks_key;
	of[F_NAME_USED] = (used & counted) == counted;
	of[F_TABLE_GLUED] = of[F_TABLE_FRAGMENT] && of[F_COVERS_ALL];
	if (!has_last(used, counted))
		of[source->name.marks_key ? F_END_LEFT : F_END_LEFT_UNMARKED] = 1;
	of[F_OWN_WORDS] = !pairing->same_table &&
					  (cover.first & counted & ~source->from_table) == 0 &&
					  (cover.first & counted) != 0 && !of[F_COVERS_ALL];
	of[F_OWN_WORDS_ONLY] = column_is_own_key(source->facts) &&
						   (counted & ~source->from_table) == 0 &&
						   !of[F_NAME_USED];
	of[F_SELF_NAMED] = pairing->same_table && of[F_NAME_USED];
}

/* How a stem fits a target. */
typedef struct Fits
{
	NameFit whole; /* with all of its table's name */
	NameFit table; /* or with that name less what says little */
	NameFit column;
} Fits;

static Fits
fits_of(const char *stem, const Pairing *pairing)
{
	const ColumnFacts *target = pairing->target;
	NameFit whole = stem_fit(stem, target->table_stem);

	return (Fits){
		.whole = whole,
		.table = pairing->table_prefix > 0
					 ? Max(whole, stem_fit(stem, target->table_stem +
													 pairing->table_prefix))
					 : whole,
		.column = stem_is_generic(target->stem) || is_bare_key(pairing)
					  ? FIT_NONE
					  : stem_fit(stem, target->stem)};
}

/* Those of the best way to read the two names, which becomes a feature. */
static Fits
best_fits(const Pairing *pairing, float *of)
{
	const NameReading *name = &pairing->source->name;
	Fits fits = fits_of(name->stem, pairing);
	NameFit before_noun = fit_before_noun(name->stem, pairing);

	/* country_code names country_codes in full, and country_id does not. */
	if (before_noun > fits.table)
	{
		const char *noun = stem_last_word(pairing->target->table_stem);

		fits.table = fits.whole = before_noun;
		of[F_NOUN_DROPPED] = strncmp(name->ending, noun, strlen(noun)) != 0;
	}

	/* Where all columns start with bll, bll_id_list names a list. */
	if (name->head_bytes > 0 && (!(pairing->source_traits & TRAIT_PREFIXED) ||
								 strchr(pairing->source->head, ' ') != NULL))
	{
		Fits head = fits_of(pairing->source->head, pairing);
		NameFit best = Max(head.table, head.column);

		of[F_ROLE_AFTER] =
			best >= FIT_TAIL && best > Max(fits.table, fits.column);
		if (of[F_ROLE_AFTER])
			fits = head;
	}
	if (name->is_actor && fits.table < FIT_ACTOR && holds_people(pairing))
		fits.table = fits.whole = FIT_ACTOR;
	return fits;
}

static void
weigh_fits(const Pairing *pairing, Features *features)
{
	const Referrer *source = pairing->source;
	const ColumnFacts *target = pairing->target;
	const NameReading *name = &source->name;
	float *of = features->of;
	Fits fits = best_fits(pairing, of);

	/* product.type_id is a product_type rather than a media_type. */
	if (fits.whole != FIT_SAME &&
		stem_fit(source->with_table, target->table_stem) == FIT_SAME)
	{
		features->table_fit = FIT_SAME;
		of[F_TABLE_WITH_OWN] = 1;
	}
	else
		set_table_fit(features, fits.table);

	features->column_fit = fits.column;
	features->is_hinted =
		features->table_fit != FIT_NONE || fits.column != FIT_NONE;
	features->fits_past_prefix =
		fits.table > fits.whole && !of[F_TABLE_WITH_OWN];
	if (features->table_fit >= FIT_QUALIFIED)
		of[F_COLUMN_TOO] = fits.column >= FIT_QUALIFIED;
	else
	{
		of[F_KEY_SAME] = fits.column == FIT_SAME && name->marks_key &&
						 column_is_own_key(target);
		of[F_COLUMN_QUALIFIED] = fits.column == FIT_QUALIFIED;
	}
	of[F_NAMES_OTHER] = pairing->names_a_table &&
						source->own_fit != FIT_SAME &&
						fits.whole != FIT_SAME && !of[F_TABLE_WITH_OWN];
	of[F_OTHER_MARK] = name->marks_key && !column_is_own_key(target) &&
					   strcmp(name->ending, "id") == 0 && !pairing->same_name;
}

static void
weigh_own_name(const Pairing *pairing, Features *features)
{
	const Referrer *source = pairing->source;
	const NameReading *name = &source->name;
	bool marked = name->marks_key || name->marks_link;
	bool is_exact =
		features->table_fit == FIT_SAME || features->column_fit == FIT_SAME;
	float *of = features->of;

	of[F_BARE_NAME] =
		name->stem[0] == '\0' || (pairing->same_name && is_bare_key(pairing));
	of[F_MARKS_KEY] = marked;

	of[F_IS_NUMBER] = kind_is_number(source->facts->kind);
	of[F_GENERIC] = stem_is_generic(stem_last_word(name->stem)) &&
					features->table_fit != FIT_SAME;
	of[F_GENERIC_ALONE] = of[F_GENERIC] && source->is_generic;
	of[is_exact || column_is_own_key(source->facts) ? F_TYPED_NAMED
													: F_TYPED] =
		(pairing->source_traits & TRAIT_TYPED) != 0;
	if (marked || source->facts->is_oid || features->is_placed)
		return;

	/* users.posts counts posts, though it has their table's name. */
	of[F_PLURAL] = name->is_plural;
	of[F_UNMARKED_NUMBER] = kind_is_number(source->facts->kind) && !is_exact &&
							!(pairing->same_table && name->is_relative);
}

/* People are referred to by what they did, and seldom by their table. */
static void
weigh_people(const Pairing *pairing, Features *features)
{
	const NameReading *name = &pairing->source->name;
	const char *table = pairing->target->table_stem;
	bool has_login = pairing->target_traits & TRAIT_LOGIN;
	bool is_link = pairing->target_traits & TRAIT_LINK;
	bool is_users = !is_link && stem_is_user(stem_last_word(table));
	bool is_people = holds_people(pairing);
	float *of = features->of;

	if (!column_is_own_key(pairing->target))
		return;
	if (name->is_actor)
	{
		of[F_ACTOR_LOGIN] = has_login;
		of[F_ACTOR_USERS] = is_users;
		of[F_ACTOR_MARKED] =
			is_people && (name->marks_key || name->marks_link);
		of[F_ACTOR_ELSEWHERE] = !is_people;
	}

	/* Such a name is not expected to spell the table's, or its key's. */
	if (features->table_fit == FIT_ACTOR)
		of[F_END_LEFT] = of[F_END_LEFT_UNMARKED] = of[F_KEY_LEFT] =
			of[F_UNMARKED_NUMBER] = of[F_NAME_LENGTH] = of[F_HEAD_MISSED] =
				of[F_OWN_WORDS] = 0;
	of[F_USERS] = is_users && has_login;
	of[F_AGENT_PEOPLE] =
		name->is_agent && is_people && !pairing->names_a_table;
	features->is_hinted |=
		is_people && (name->is_actor || of[F_AGENT_PEOPLE] ||
					  pairing->source_traits & TRAIT_STAMPED);
}

void
weigh_names(const Pairing *pairing, Features *features)
{
	const float *of = features->of;

	weigh_fits(pairing, features);
	weigh_spelling(pairing, features);
	weigh_own_name(pairing, features);
	weigh_people(pairing, features);
	features->of[F_NO_HINT] =
		!features->is_hinted &&
		!(pairing->same_table && pairing->source->name.is_relative);
	features->is_hinted |= features->is_kin;
	features->is_named = features->table_fit >= FIT_TAIL ||
						 features->column_fit >= FIT_QUALIFIED ||
						 of[F_KEY_NAME_RARE] > 0;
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
void
weigh_part_names(const ListPairing *list, Features *features)
{
	const char *prefix = NULL;
	int prefix_length = 0;
	int prefixed = 0;
	NameFit table = FIT_NONE;
	TableName target = table_name_of(&list->parts[0].pairing);
	LetterSet named = 0;
	float *of = features->of;

	of[F_PARTS_NAMED] = 1;
	for (int i = 0; i < list->count; i++)
	{
		const Pairing *pairing = &list->parts[i].pairing;
		const char *stem = pairing->source->name.stem;
		int length = pairing->same_name
						 ? 0
						 : part_qualifier(pairing->source, pairing->target);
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
		named |=
			letters_cover(&pairing->source->letters, &target.letters).second;
		if (length < 0 && fit < FIT_SHORT)
			of[F_PARTS_UNNAMED] += 1 / (float) list->count;
		of[F_PARTS_NAMED] *= length == 0 && stem[0] != '\0';
	}
	of[F_PARTS_PREFIX] = prefixed == list->count && !of[F_PARTS_MIXED];
	set_table_fit(features, table);
	features->is_named = table >= FIT_TAIL;
	weigh_kinship(&list->parts[0].pairing, &target, features);
	of[F_PARTS_OF_KIN] = of[F_PARTS_NAMED] && features->is_kin;
	of[F_PARTS_MANY] = of[F_PARTS_NAMED] && list->count > 2;
	weigh_table_cover(&target, named, named, list->parts[0].pairing.same_table,
					  features);
}
