/*
 * alignment.c
 *		Which columns of two tables would stand under one another.
 *
 * Columns of one name are aligned first.  Of the rest, the likeliest pair is
 * taken again and again, and counts if it is likelier than its rivals and
 * "neither" together.  So of two equally good partners, none is chosen.  Nor
 * is one whose heading says something else: see headings_allow.
 */
#include "postgres.h"

#include <utf8proc.h>

#include "mb/pg_wchar.h"
#include "miscadmin.h"
#include "utils/memutils.h"

#include "catalog/join/loose.h"
#include "catalog/match/score.h"
#include "catalog/search/alignment.h"
#include "rank/words.h"

/* Of a column's hashes, so many tell well enough what another shares. */
#define HASHES_COMPARED 1024

/* In wider tables, a column meets only those within so many places. */
#define REACH 100

/* Numbers of which some are about three times as large as the others. */
#define MOST_OTHER_SCALE 0.25

/* Measures that share so much both ways are one, under any names. */
#define NEARLY_ALL 0.9

/* Of the shorter of two lists of words: more than a shared "Other". */
#define MANY_SHARED 0.5

typedef struct ColumnPair
{
	int own;
	int other;
	double odds;
	bool has_similar_name;
	bool has_one_scale;
	bool is_other_measure; /* by its name, whatever numbers they share */
	bool is_allowed;	   /* to stand under one heading */
} ColumnPair;

typedef struct Aligner
{
	const List *own;
	const List *others;
	Partner *partners;
	bool *is_taken;		/* of the others */
	bool *is_clear;		/* an own column's partner has no rival to speak of */
	ColumnPair *chosen; /* for each own column that align_likeliest paired */
} Aligner;

static char *
loose_form(const char *name, bool as_words)
{
	const char *utf8 = pg_server_to_any(
		name, (int) strlen(name),
		GetDatabaseEncoding() == PG_SQL_ASCII ? PG_SQL_ASCII : PG_UTF8);
	KeyText text = key_text(utf8, (int) strlen(utf8));
	StringInfoData loose = {.data = palloc0(text.length + 1),
							.maxlen = text.length + 1};

	if (as_words)
		loose_append_words(&loose, text);
	else
		loose_append(&loose, text);
	return loose.data;
}

UnionColumn *
union_column(const char *name, const Entry *entry)
{
	UnionColumn *column = palloc(sizeof(UnionColumn));

	*column = (UnionColumn){.name = name, .entry = entry};
	if (!name_is_placeholder(name))
		column->loose_name = loose_form(name, false);
	return column;
}

List *
union_columns(const Source *source)
{
	List *columns = NIL;
	ListCell *cell;

	foreach(cell, source->columns)
	{
		const SketchedColumn *column = lfirst(cell);
		const Entry *entry = column->entry;

		if (column->status != ENTRY_HIDDEN && entry->part_count == 1)
			columns = lappend(
				columns,
				union_column(entry->column_name,
							 column->status == ENTRY_USABLE ? entry : NULL));
	}
	return columns;
}

static void
prepare_column(UnionColumn *column, bool seeks)
{
	MemoryContext caller;

	if (seeks ? column->seeker != NULL : column->sketch != NULL)
		return;
	caller = MemoryContextSwitchTo(GetMemoryChunkContext(column));
	if (column->sketch == NULL)
	{
		column->words = loose_form(column->name, true);
		column->sketch = palloc(sizeof(Sketch));
		*column->sketch = sketch_open(column->entry->signature);
	}
	if (seeks)
		column->seeker = seeker_create(
			column->entry, sketch_head(*column->sketch, HASHES_COMPARED));
	MemoryContextSwitchTo(caller);
}

static bool
is_named_measure(const UnionColumn *column)
{
	return column->loose_name != NULL &&
		   (column->entry->facts.role == ROLE_MEASURE ||
			column->entry->facts.role == ROLE_FLAG);
}

/* An abbreviation in the last words of two phrases is not enough. */
static bool
have_similar_names(const char *a, const char *b, const Signs *signs)
{
	int a_length = (int) strcspn(a, " ");
	int b_length = (int) strcspn(b, " ");

	if (signs->column_fit >= FIT_INITIALS || signs->of[S_NAME_WITHIN] > 0)
		return true;
	return signs->column_fit >= FIT_FRAGMENT &&
		   (a[a_length] == '\0' || b[b_length] == '\0' ||
			strncmp(a, b, a_length + 1) == 0 ||
			word_abbreviates(a, a_length, b, b_length));
}

static bool
is_currency_sign(const char *word)
{
	int32 code;
	int length = (int) utf8proc_iterate((const uint8 *) word, -1, &code);

	return length > 0 && utf8proc_category(code) == UTF8PROC_CATEGORY_SC &&
		   word[length] == '\0';
}

/* One name may add its currency. */
static bool
have_same_words(const char *a, const char *b, bool may_be_cut)
{
	while (*a != '\0' && *b != '\0')
	{
		int a_length = (int) strcspn(a, " ");
		int b_length = (int) strcspn(b, " ");

		if ((a_length != b_length || memcmp(a, b, a_length) != 0) &&
			!(may_be_cut && word_abbreviates(a, a_length, b, b_length)))
			return false;
		a += a_length + (a[a_length] == ' ');
		b += b_length + (b[b_length] == ' ');
	}
	return *a == *b || is_currency_sign(*a != '\0' ? a : b);
}

static bool
is_quantity(const ColumnFacts *column)
{
	return column_is_dated(column) || column->role == ROLE_MEASURE ||
		   column->role == ROLE_FLAG ||
		   (kind_is_number(column->kind) && !column->named_as_key &&
			!column_is_declared_key(column));
}

/* If its values seldom repeat, another column has them all only as a copy. */
static bool
is_varied(const Entry *entry)
{
	return !column_is_dated(&entry->facts) &&
		   2 * entry->facts.distinct >= (double) entry->value_count;
}

/*
 * Any two dates or rates share values, and a word more makes another quantity
 * of "deaths".  So their headings have to say the same, though a bare "date"
 * is any date.  Words and codes under other names have to be shared.
 */
static bool
headings_allow(const UnionColumn *a, const UnionColumn *b, const Signs *signs,
			   double containment, bool has_similar_name)
{
	const ColumnFacts *own = &a->entry->facts;
	const ColumnFacts *other = &b->entry->facts;

	/* "lat" is short for "latitude", but "votes" is not for "VotesLost". */
	if (a->loose_name == NULL || b->loose_name == NULL ||
		have_same_words(a->words, b->words, signs->of[S_NAME_WITHIN] == 0))
		return true;
	if (column_is_dated(own) && column_is_dated(other))
		return signs->of[S_NAME_WITHIN] > 0 &&
			   (strchr(a->words, ' ') == NULL ||
				strchr(b->words, ' ') == NULL);
	if (is_quantity(own) && is_quantity(other))
		return signs->is_telling && is_varied(a->entry) &&
			   is_varied(b->entry) &&
			   Min(containment, signs->coverage) >= NEARLY_ALL;
	return has_similar_name || signs->is_telling ||
		   (signs->of[S_WORDS] > 0 &&
			Max(containment, signs->coverage) >= MANY_SHARED);
}

/* Both columns have entries. */
static ColumnPair
compare_pair(const Aligner *aligner, int own_place, int other_place)
{
	UnionColumn *own = list_nth(aligner->own, own_place);
	UnionColumn *other = list_nth(aligner->others, other_place);
	double containment = 0;
	bool has_similar_name;
	double odds;
	Signs signs;

	prepare_column(own, true);
	prepare_column(other, false);
	if (!columns_lie_apart(&own->entry->facts, &other->entry->facts))
		containment =
			overlap_score(SEARCH_CONTAINS,
						  sketch_overlap(&own->seeker->sketch, other->sketch));
	pair_signs(own->seeker, other->entry, other->sketch, containment, &signs);
	has_similar_name = have_similar_names(own->entry->facts.stem,
										  other->entry->facts.stem, &signs);
	odds = sameness_odds(&signs, TO_STACK);

	/* "type" is like every name that ends in it. */
	if (containment == 0 && signs.column_fit != FIT_SAME &&
		(stem_is_generic(own->entry->facts.stem) ||
		 stem_is_generic(other->entry->facts.stem)))
		odds = Min(odds, 1);
	return (ColumnPair){
		.own = own_place,
		.other = other_place,
		.odds = odds,
		.has_similar_name = has_similar_name,
		.has_one_scale =
			own->entry->facts.has_range == other->entry->facts.has_range &&
			signs.of[S_OTHER_SCALE] < MOST_OTHER_SCALE,
		.is_other_measure = is_named_measure(own) && is_named_measure(other) &&
							!has_similar_name &&
							!(signs.is_telling &&
							  Min(containment, signs.coverage) >= NEARLY_ALL),
		.is_allowed =
			headings_allow(own, other, &signs, containment, has_similar_name)};
}

static void
pair_up(Aligner *aligner, int own, int other, double odds, Grounds grounds)
{
	aligner->partners[own] = (Partner){other, odds / (1 + odds), grounds};
	aligner->is_taken[other] = true;
}

static bool
have_one_name(const UnionColumn *a, const UnionColumn *b, bool loosely)
{
	if (a->loose_name == NULL || b->loose_name == NULL)
		return false;
	return loosely ? a->loose_name[0] != '\0' &&
						 strcmp(a->loose_name, b->loose_name) == 0
				   : strcmp(a->name, b->name) == 0;
}

/* Without values to compare, a name makes it as likely as not. */
static void
align_names(Aligner *aligner, bool loosely)
{
	for (int i = 0; i < list_length(aligner->own); i++)
	{
		const UnionColumn *own = list_nth(aligner->own, i);

		CHECK_FOR_INTERRUPTS();
		for (int j = 0; j < list_length(aligner->others) &&
						aligner->partners[i].place < 0;
			 j++)
		{
			const UnionColumn *other = list_nth(aligner->others, j);

			if (!aligner->is_taken[j] && have_one_name(own, other, loosely))
				pair_up(aligner, i, j,
						own->entry != NULL && other->entry != NULL
							? compare_pair(aligner, i, j).odds
							: 1,
						BY_NAME);
		}
	}
}

static bool
may_align(const UnionColumn *a, const UnionColumn *b)
{
	return a->entry != NULL && b->entry != NULL &&
		   (columns_are_comparable(&a->entry->facts, &b->entry->facts) ||
			(a->entry->facts.stem[0] != '\0' &&
			 strcmp(a->entry->facts.stem, b->entry->facts.stem) == 0));
}

static int
compare_odds(const void *a, const void *b)
{
	const ColumnPair *first = a;
	const ColumnPair *second = b;

	if (first->odds != second->odds)
		return first->odds < second->odds ? 1 : -1;
	return first->own != second->own ? first->own - second->own
									 : first->other - second->other;
}

/* The pairs of columns that are still free, the likeliest first. */
static ColumnPair *
free_pairs(const Aligner *aligner, int *count)
{
	int width = list_length(aligner->others);
	ColumnPair *pairs = palloc((Size) list_length(aligner->own) *
							   Min(width, 2 * REACH + 1) * sizeof(ColumnPair));

	*count = 0;
	for (int i = 0; i < list_length(aligner->own); i++)
	{
		int middle = Min(i, width);

		CHECK_FOR_INTERRUPTS();
		for (int j = Max(middle - REACH, 0); aligner->partners[i].place < 0 &&
											 j < width && j <= middle + REACH;
			 j++)
			if (!aligner->is_taken[j] &&
				may_align(list_nth(aligner->own, i),
						  list_nth(aligner->others, j)))
				pairs[(*count)++] = compare_pair(aligner, i, j);
	}
	qsort(pairs, *count, sizeof(ColumnPair), compare_odds);
	return pairs;
}

/* A pair that was too unsure stays a rival of those after it. */
static void
align_likeliest(Aligner *aligner)
{
	int count;
	const ColumnPair *pairs = free_pairs(aligner, &count);
	bool *is_sure = palloc0(list_length(aligner->others) * sizeof(bool));

	for (const ColumnPair *pair = pairs; pair < pairs + count; pair++)
	{
		double rivals = 0;

		if (aligner->partners[pair->own].place >= 0 ||
			aligner->is_taken[pair->other])
			continue;
		CHECK_FOR_INTERRUPTS();
		for (const ColumnPair *rival = pairs;
			 rival < pairs + count && rivals < pair->odds; rival++)
			if ((rival->own == pair->own) != (rival->other == pair->other) &&
				aligner->partners[rival->own].grounds == BY_NOTHING &&
				!is_sure[rival->other])
				rivals += rival->odds;
		is_sure[pair->other] = pair->odds > 1 + rivals;
		aligner->chosen[pair->own] = *pair;
		aligner->is_clear[pair->own] =
			pair->odds > 2 * rivals && pair->has_one_scale;
		pair_up(aligner, pair->own, pair->other, pair->odds,
				!is_sure[pair->other]	 ? BY_NOTHING
				: pair->has_similar_name ? BY_SIMILAR_NAME
										 : BY_VALUES);
	}
}

/*
 * Any two percentages share values.  So where the tables name their other
 * columns alike, a measure of another name is another measure.
 */
static void
part_other_measures(Aligner *aligner)
{
	bool names_agree = false;

	for (int i = 0; i < list_length(aligner->own); i++)
	{
		if (aligner->partners[i].grounds == BY_VALUES &&
			!aligner->chosen[i].is_other_measure)
			return;
		names_agree |= aligner->partners[i].grounds == BY_NAME;
	}
	for (int i = 0; i < list_length(aligner->own) && names_agree; i++)
		if (aligner->chosen[i].is_other_measure)
		{
			aligner->partners[i] = (Partner){.place = -1};
			aligner->is_clear[i] = false;
		}
}

/* Such a pair still shows that the tables are of one kind. */
static void
part_other_headings(Aligner *aligner)
{
	for (int i = 0; i < list_length(aligner->own); i++)
		if (aligner->partners[i].grounds != BY_NAME &&
			!aligner->chosen[i].is_allowed)
		{
			aligner->partners[i].grounds = BY_NOTHING;
			aligner->is_clear[i] = false;
		}
}

/*
 * Files without headings that are as wide as each other, and whose columns are
 * nowhere out of place.  True if it aligned any.
 */
static bool
align_positions(Aligner *aligner, int count)
{
	bool is_used = false;

	if (count != list_length(aligner->others))
		return false;
	for (int i = 0; i < list_length(aligner->own); i++)
	{
		const Partner *partner = &aligner->partners[i];
		const UnionColumn *own = list_nth(aligner->own, i);
		const UnionColumn *other =
			i < count ? list_nth(aligner->others, i) : NULL;

		if (partner->grounds != BY_NOTHING
				? partner->place != i
				: other != NULL && own->entry != NULL &&
					  other->entry != NULL && !may_align(own, other))
			return false;
	}
	for (int i = 0; i < count; i++)
	{
		Partner *partner = &aligner->partners[i];
		const UnionColumn *own = list_nth(aligner->own, i);
		const UnionColumn *other = list_nth(aligner->others, i);

		if (partner->grounds == BY_NOTHING &&
			(own->loose_name == NULL || other->loose_name == NULL))
		{
			*partner = (Partner){i, partner->sameness, BY_POSITION};
			is_used = true;
		}
	}
	return is_used;
}

/*
 * Two months' amounts share no value.  But if most columns of both are
 * aligned, and some in spite of their names, those that are left over belong
 * together.
 */
static void
align_leftovers(Aligner *aligner, int count)
{
	int aligned = 0;
	bool names_differ = false;

	for (int i = 0; i < count; i++)
	{
		aligned += aligner->partners[i].grounds != BY_NOTHING;
		names_differ |= aligner->partners[i].grounds == BY_VALUES;
	}
	if (!names_differ ||
		2 * aligned < Max(count, list_length(aligner->others)))
		return;
	for (int i = 0; i < count; i++)
		if (aligner->partners[i].grounds == BY_NOTHING && aligner->is_clear[i])
			aligner->partners[i].grounds = BY_ELIMINATION;
}

Partner *
align_columns(const List *own, int like_own, const List *others)
{
	Aligner aligner = {.own = own,
					   .others = others,
					   .partners = palloc(list_length(own) * sizeof(Partner)),
					   .is_taken = palloc0(list_length(others) * sizeof(bool)),
					   .is_clear = palloc0(list_length(own) * sizeof(bool)),
					   .chosen =
						   palloc0(list_length(own) * sizeof(ColumnPair))};

	for (int i = 0; i < list_length(own); i++)
		aligner.partners[i] = (Partner){.place = -1};
	align_names(&aligner, false);
	align_names(&aligner, true);
	align_likeliest(&aligner);
	part_other_measures(&aligner);
	part_other_headings(&aligner);
	if (!align_positions(&aligner, like_own))
		align_leftovers(&aligner, like_own);
	return aligner.partners;
}
