/*
 * sameness.c
 *		Whether two columns mean the same: the model of searches and families.
 *
 * A few shared words say much, and shared small numbers next to nothing, so
 * each sort of value has signs of its own.  Names count where there are any.
 */
#include "c.h"

#include <math.h>

#include "rank/sameness.h"
#include "rank/words.h"

/* The chance that a target holds a word or a date without being meant. */
#define WORD_CHANCE (1.0 / 32)
#define DATE_CHANCE 0.9
#define SPARSEST 1e-5

/* Of surprise: so many halve the doubt, and so many leave none. */
#define HALVING_BITS 4
#define SURE_BITS 24

/* The ratios at which signs on a logarithmic scale reach 1. */
#define MANY_VALUES 100.0
#define WIDE_RATIO 1000.0

#define LONG_NUMBER 1000

/* Whole numbers that fill this much of their range are a run. */
#define RUN_DENSITY 0.9

static const float weights[SIGN_COUNT][2] = {
#define SIGN(name, join, join_bound, stack, stack_bound)                      \
	{[TO_JOIN] = (join), [TO_STACK] = (stack)},
#include "rank/signs.h"
#undef SIGN
};

static float
scaled(double ratio, double full)
{
	return (float) Min(log(Max(ratio, 1)) / log(full), 1);
}

bool
name_is_placeholder(const char *name)
{
	static const char *const words[] = {
		"column", "col", "field", "var", "unnamed", "c", "f", "v", "x"};

	if (strpbrk(name, "0123456789") == NULL)
		return false;
	for (size_t i = 0; i < lengthof(words); i++)
	{
		const char *rest;

		if (pg_strncasecmp(name, words[i], strlen(words[i])) != 0)
			continue;
		rest = name + strlen(words[i]);
		rest += strspn(rest, " _:");
		if (is_digit(*rest) && rest[strspn(rest, "0123456789_")] == '\0')
			return true;
	}
	return false;
}

/* S_WORDS, S_WHOLE, S_DECIMALS or S_DATES. */
static Sign
sort_of(const ColumnFacts *column)
{
	if (column_is_dated(column))
		return S_DATES;
	if (column->kind == KIND_NUMBER)
		return S_DECIMALS;
	return column->kind == KIND_INTEGER || column->has_range ? S_WHOLE
															 : S_WORDS;
}

/* Among codes with letters, a long number is one more code. */
static bool
may_be_words(const ColumnFacts *column)
{
	return sort_of(column) == S_WORDS ||
		   (sort_of(column) == S_WHOLE && column->least >= LONG_NUMBER);
}

/* Nothing is known of a bare signature, so it is taken to be alike. */
static Sign
sort_of_pair(const ColumnFacts *a, const ColumnFacts *b)
{
	if (a->kind == KIND_NONE ||
		(sort_of(a) == sort_of(b) && a->has_range == b->has_range))
		return sort_of(b);
	if (!a->has_range || !b->has_range)
		return may_be_words(a) && may_be_words(b) ? S_WORDS : S_MIXED;
	return a->kind == KIND_NUMBER || b->kind == KIND_NUMBER ? S_DECIMALS
															: S_WHOLE;
}

bool
columns_are_comparable(const ColumnFacts *a, const ColumnFacts *b)
{
	return sort_of_pair(a, b) != S_MIXED;
}

/* In bits, of finding so large a share of the source's values by chance. */
static double
surprise_of(const Comparison *pair, Sign sort)
{
	const ColumnFacts *source = pair->source.facts;
	const ColumnFacts *target = pair->target.facts;
	double held = pair->containment;
	double trials = source->distinct;
	double chance = sort == S_WORDS ? WORD_CHANCE : DATE_CHANCE;

	if (sort == S_WHOLE && target->has_range)
		chance =
			Max(pair->density > 0 ? pair->density
								  : target->distinct / column_width(target),
				SPARSEST);

	/* A run of numbers is in or out as one, and every column has the first. */
	if (sort == S_WHOLE && source->has_range)
		trials = source->least <= 1 && column_is_run(source)
					 ? 0
					 : Min(trials, Max(column_width(source) - trials + 1, 1));
	if (held <= chance)
		return 0;
	return trials *
		   (held * log2(held / chance) +
			(held < 1 ? (1 - held) * log2((1 - held) / (1 - chance)) : 0));
}

static void
weigh_shared_values(const Comparison *pair, Sign sort, Signs *signs)
{
	const ColumnFacts *target = pair->target.facts;
	double shared = pair->containment * pair->source.facts->distinct;
	double coverage = Min(shared / Max(target->distinct, 1), 1);
	double bits = surprise_of(pair, sort);
	float smaller = (float) sqrt(Max(pair->containment, coverage));
	float *of = signs->of;

	signs->coverage = coverage;
	signs->evidence = 1 - exp2(-bits / HALVING_BITS);
	signs->is_telling = bits >= SURE_BITS;
	switch (sort)
	{
		case S_WORDS:
			of[S_WORDS_ANY] = shared > 0;
			of[S_WORDS_MANY] = scaled(shared, MANY_VALUES);
			of[S_WORDS_SMALLER] = smaller;
			break;
		case S_WHOLE:
			of[S_WHOLE_SMALLER] = smaller;
			of[S_WHOLE_LARGER] =
				(float) sqrt(Min(pair->containment, coverage));
			of[S_WHOLE_EVIDENCE] = (float) signs->evidence;
			of[S_WHOLE_TELLING] = scaled(bits / HALVING_BITS, MANY_VALUES);
			break;
		case S_DECIMALS:
			of[S_DECIMALS_MANY] = scaled(1 + shared, MANY_VALUES);
			of[S_DECIMALS_SMALLER] = smaller;
			break;
		default:
			of[sort == S_DATES ? S_DATES_SMALLER : S_MIXED_SMALLER] = smaller;
	}
}

static void
weigh_number_ranges(const ColumnFacts *a, const ColumnFacts *b, Sign sort,
					float *of)
{
	double low = Min(a->least, b->least);
	double whole = Max(a->greatest, b->greatest) - low;
	double common = Min(a->greatest, b->greatest) - Max(a->least, b->least);
	double ratio = (1 + fabs(a->least) + fabs(a->greatest)) /
				   (1 + fabs(b->least) + fabs(b->greatest));

	of[S_SAME_RANGE] = whole > 0 ? (float) (Max(common, 0) / whole) : 1;
	of[S_OTHER_SCALE] = scaled(Max(ratio, 1 / ratio), MANY_VALUES);
	if (sort != S_WHOLE)
		return;
	of[S_SAME_END] = scaled(
		(1 + whole) / (1 + fabs(a->greatest - b->greatest)), WIDE_RATIO);
	of[S_FAR_OUT] = scaled(1 + low / (1 + whole), MANY_VALUES);
}

static bool
is_measure(const ComparedColumn *column)
{
	/* Without a name, a file's whole numbers get that role for want of one. */
	return column->facts->role == ROLE_FLAG ||
		   (column->facts->role == ROLE_MEASURE && column->name != NULL);
}

bool
column_is_run(const ColumnFacts *column)
{
	return column->has_range &&
		   column->distinct > RUN_DENSITY * column_width(column);
}

bool
column_numbers_rows(const ColumnFacts *column)
{
	return column->is_unique && column->least <= 1 && column_is_run(column);
}

/* 0 for a constant, and 1 if no value repeats. */
static double
variety_of(const ComparedColumn *column)
{
	return log(Max(column->facts->distinct, 1)) /
		   log(Max(column->filled * column->facts->rows, 2));
}

static void
weigh_shapes(const Comparison *pair, Sign sort, float *of)
{
	const ColumnFacts *a = pair->source.facts;
	const ColumnFacts *b = pair->target.facts;

	if (sort == S_WORDS)
	{
		of[S_FEW_WORDS] = (float) (1 / Max(Min(a->distinct, b->distinct), 1));

		/* Words that recur in one table would turn up in the other. */
		if (pair->containment == 0)
			of[S_REPEATS_APART] = (float) Max(
				1 - Max(variety_of(&pair->source), variety_of(&pair->target)),
				0);
		of[S_OTHER_ROLE] = a->kind != KIND_NONE &&
						   (a->role == ROLE_LABEL) != (b->role == ROLE_LABEL);
	}
	else
		of[S_OTHER_ROLE] = column_is_dated(a) != column_is_dated(b);
	of[S_OTHER_REPEATS] =
		(float) fabs(variety_of(&pair->source) - variety_of(&pair->target));
	of[S_OTHER_FILL] = (float) fabs(pair->source.filled - pair->target.filled);
	of[S_ONE_UNIQUE] = a->is_unique != b->is_unique;
	of[S_MEASURE] = is_measure(&pair->source) || is_measure(&pair->target);
	of[S_TWO_RUNS] =
		a->is_unique && column_is_run(a) && b->is_unique && column_is_run(b);
}

bool
column_stands_for_table(const ColumnFacts *column)
{
	return column_is_own_key(column) || column->stem[0] == '\0' ||
		   stem_is_generic(column->stem) ||
		   stem_fit(column->stem, column->table_stem) >= FIT_SHORT;
}

/* customer_id against customers.id. */
static NameFit
fit_with_table_of(const ComparedColumn *column, const ColumnFacts *key)
{
	return column->name != NULL && key->is_unique
			   ? stem_fit(column->facts->stem, key->table_stem)
			   : FIT_NONE;
}

/* Whether each word of one stem is in another, in any order. */
static bool
words_lie_within(const char *stem, const char *other)
{
	for (size_t length; *stem != '\0'; stem += length + (stem[length] == ' '))
	{
		const char *word = other;

		length = strcspn(stem, " ");
		while (strcspn(word, " ") != length || memcmp(word, stem, length) != 0)
		{
			if ((word = strchr(word, ' ')) == NULL)
				return false;
			word++;
		}
	}
	return true;
}

static void
weigh_both_names(const Comparison *pair, Sign sort, Signs *signs)
{
	const char *a = pair->source.facts->stem;
	const char *b = pair->target.facts->stem;
	bool is_bare = a[0] == '\0' || stem_is_generic(a);
	float *of = signs->of;

	if (signs->column_fit == FIT_SAME ||
		pg_strcasecmp(pair->source.name, pair->target.name) == 0)
	{
		of[is_bare ? S_NAME_BARE : S_NAME_SAME] = 1;
		of[S_WHOLE_NAME_SAME] =
			sort == S_WHOLE && !is_bare && pair->source.facts->named_as_key;
		return;
	}
	of[S_NAME_WITHIN] = a[0] != '\0' && b[0] != '\0' &&
						(words_lie_within(a, b) || words_lie_within(b, a));
	of[S_NAME_LIKE] = signs->column_fit >= FIT_FRAGMENT;
	of[S_NAME_OTHER] = !of[S_NAME_WITHIN] && signs->column_fit == FIT_NONE &&
					   signs->table_fit == FIT_NONE;
	of[S_WHOLE_NAME_OTHER] = sort == S_WHOLE && of[S_NAME_OTHER];
}

static void
weigh_names(const Comparison *pair, Sign sort, Signs *signs)
{
	const ColumnFacts *source = pair->source.facts;
	const ColumnFacts *target = pair->target.facts;
	NameFit forwards = fit_with_table_of(&pair->source, target);
	NameFit backwards = pair->in_one_table
							? FIT_NONE
							: fit_with_table_of(&pair->target, source);
	const ColumnFacts *key = backwards > forwards ? source : target;
	bool are_named = pair->source.name != NULL && pair->target.name != NULL;
	float *of = signs->of;

	if (are_named)
		signs->column_fit = Max(stem_fit(source->stem, target->stem),
								stem_fit(target->stem, source->stem));
	signs->table_fit = Max(forwards, backwards);
	signs->is_parent = pair->in_one_table && pair->names_relative &&
					   column_is_own_key(target);

	if (signs->is_parent ||
		(signs->table_fit >= FIT_SHORT && column_stands_for_table(key)))
	{
		of[S_TABLE_SAME] = signs->table_fit == FIT_SAME || signs->is_parent;
		of[S_TABLE_HOLDS] = (float) pow(
			key == source ? signs->coverage : pair->containment, 8);
		of[S_TABLE_FILLED] = (of[S_WHOLE_LARGER] + of[S_SAME_END]) / 2;
		of[S_WHOLE_LARGER] = of[S_SAME_END] = 0;
	}
	if (are_named && !of[S_TABLE_SAME])
		weigh_both_names(pair, sort, signs);
}

void
signs_of(const Comparison *pair, Signs *signs)
{
	const ColumnFacts *source = pair->source.facts;
	const ColumnFacts *target = pair->target.facts;
	Sign sort = sort_of_pair(source, target);
	float *of = signs->of;

	memset(signs, 0, sizeof(Signs));
	of[sort] = 1;
	weigh_shared_values(pair, sort, signs);
	if (source->has_range && target->has_range)
		weigh_number_ranges(source, target, sort, of);
	weigh_shapes(pair, sort, of);
	weigh_names(pair, sort, signs);
	of[S_ONE_TABLE] = pair->in_one_table && !signs->is_parent;
	of[S_SAME_POSITION] = pair->at_one_position;
}

double
sameness_odds(const Signs *signs, Purpose purpose)
{
	float sum = 0;

	for (int i = 0; i < SIGN_COUNT; i++)
		sum += weights[i][purpose] * signs->of[i];
	return exp((double) sum);
}
