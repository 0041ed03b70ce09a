/*
 * phrase.c
 *		A key as words, and how much of one such phrase another accounts for.
 *
 * Words are paired in any order: first the same ones, then those that are run
 * together or reduced to initials, and then those misspelt or cut short.
 */
#include "postgres.h"

#include <utf8proc.h>

#include "catalog/join/loose.h"
#include "catalog/join/phrase.h"

/* How much of a word these account for. */
#define GRADE_ACRONYM 0.8
#define GRADE_PREFIX 0.7	  /* corp, corporation */
#define GRADE_CONTRACTION 0.6 /* ltd, limited */
#define GRADE_INITIAL 0.5

/*
 * A word may have one slip for so many characters.  With fewer, see
 * slip_grade.
 */
#define CHARACTERS_PER_SLIP 5
#define MAX_SLIPS 3

/* People seldom get the first letter of a shorter word wrong. */
#define LONG_WORD 8

/* An acronym may skip words up to this length, such as "of" and "the". */
#define MINOR_WORD 3

/* For each word, how much of it has been accounted for. */
typedef struct Paired
{
	const Phrase *phrase;
	double grades[PHRASE_MAX_WORDS];
} Paired;

static bool
is_numeral(int32 c)
{
	return c <= SCHAR_MAX ? c >= '0' && c <= '9'
						  : utf8proc_category(c) == UTF8PROC_CATEGORY_ND;
}

static bool
is_letter(int32 c)
{
	return c <= SCHAR_MAX ? c >= 'a' && c <= 'z'
						  : utf8proc_category(c) >= UTF8PROC_CATEGORY_LU &&
								utf8proc_category(c) <= UTF8PROC_CATEGORY_ME;
}

static WordKind
kind_of_word(const int32 *characters, int length)
{
	int roman = 0;

	if (!is_letter(characters[0]))
		return is_numeral(characters[0]) ? WORD_NUMBER : WORD_SIGN;
	if (length == 1)
		return characters[0] <= SCHAR_MAX ? WORD_LETTER : WORD_PLAIN;
	while (roman < length &&
		   (characters[roman] == 'i' || characters[roman] == 'v' ||
			characters[roman] == 'x'))
		roman++;
	return roman == length ? WORD_NUMBER : WORD_PLAIN;
}

/* Ends the word that began after the last space, if there is one. */
static bool
end_word(Phrase *phrase)
{
	static const int32 article[] = {'t', 'h', 'e'};
	int start = phrase->length;
	int32 first;

	while (phrase->characters[start - 1] != ' ')
		start--;
	if (start == phrase->length)
		return true;

	/* The loose tier is wary of these, but they change no name. */
	first = phrase->characters[start];
	if ((first <= SCHAR_MAX && strchr("!?&/\\_.'\"", first) != NULL) ||
		(phrase->length - start == lengthof(article) &&
		 memcmp(phrase->characters + start, article, sizeof(article)) == 0))
	{
		phrase->length = start;
		return true;
	}
	if (phrase->word_count == PHRASE_MAX_WORDS)
		return false;
	phrase->words[phrase->word_count++] = (PhraseWord){
		phrase->characters + start, phrase->length - start,
		kind_of_word(phrase->characters + start, phrase->length - start), 0};
	phrase->characters[phrase->length++] = ' ';
	return true;
}

bool
phrase_read(Phrase *phrase, KeyText key, StringInfo scratch)
{
	bool has_letter = false;

	if (key.length > PHRASE_MAX_CHARACTERS * (int) sizeof(int32))
		return false;
	resetStringInfo(scratch);
	loose_append_words(scratch, key);
	phrase->characters[0] = ' ';
	phrase->length = 1;
	phrase->word_count = 0;
	for (int at = 0, bytes; at < scratch->len; at += bytes)
	{
		int32 last = phrase->characters[phrase->length - 1];
		int32 c = (uint8) scratch->data[at];

		bytes = c <= SCHAR_MAX
					? 1
					: (int) utf8proc_iterate((uint8 *) scratch->data + at,
											 scratch->len - at, &c);

		/* There has to be room for a space on either side. */
		if (bytes < 0 || phrase->length + 3 > PHRASE_MAX_CHARACTERS)
			return false;
		if ((c == ' ' || is_letter(c) != is_letter(last)) && !end_word(phrase))
			return false;
		if (c != ' ')
			phrase->characters[phrase->length++] = c;
		has_letter |= is_letter(c);
	}
	return end_word(phrase) && has_letter && phrase->word_count > 0;
}

static bool
starts_with(const int32 *characters, int length, const PhraseWord *word)
{
	return word->length <= length && characters[0] == word->characters[0] &&
		   memcmp(characters, word->characters,
				  word->length * sizeof(int32)) == 0;
}

/*
 * Whether so many letters added, dropped, changed or swapped make one the
 * other.
 */
static bool
within_slips(const int32 *a, int a_length, const int32 *b, int b_length,
			 int slips)
{
	for (; a_length > 0 && b_length > 0 && *a == *b; a_length--, b_length--)
		a++, b++;
	if (a_length == 0 || b_length == 0 || abs(a_length - b_length) > slips)
		return abs(a_length - b_length) <= slips;
	if (slips-- == 0)
		return false;
	return within_slips(a + 1, a_length - 1, b + 1, b_length - 1, slips) ||
		   within_slips(a + 1, a_length - 1, b, b_length, slips) ||
		   within_slips(a, a_length, b + 1, b_length - 1, slips) ||
		   (a_length > 1 && b_length > 1 && a[0] == b[1] && a[1] == b[0] &&
			within_slips(a + 2, a_length - 2, b + 2, b_length - 2, slips));
}

static int
characters_differing(const PhraseWord *a, const PhraseWord *b)
{
	int count = 0;

	for (int i = 0; i < a->length; i++)
		count += a->characters[i] != b->characters[i];
	return count;
}

/*
 * A word of four letters may have one dropped or two swapped.  With one
 * changed it is as likely to be another word: Iran, Iraq.  Among other words
 * that agree, any slip is the likelier cause.
 */
static double
slip_grade(const PhraseWord *shorter, const PhraseWord *longer,
		   bool stands_alone)
{
	int most =
		Min(Max(longer->length / (CHARACTERS_PER_SLIP - !stands_alone), 1),
			MAX_SLIPS);

	if (longer->length < CHARACTERS_PER_SLIP - 1)
		return 0;
	if (stands_alone && ((longer->length < LONG_WORD &&
						  shorter->characters[0] != longer->characters[0]) ||
						 (longer->length < CHARACTERS_PER_SLIP &&
						  shorter->length == longer->length &&
						  characters_differing(shorter, longer) == 1)))
		return 0;
	for (int slips = 1; slips <= most; slips++)
		if (within_slips(shorter->characters, shorter->length,
						 longer->characters, longer->length, slips))
			return 1 - (double) slips / longer->length;
	return 0;
}

static double
abbreviation_grade(const PhraseWord *shorter, const PhraseWord *longer)
{
	int found = 0;

	if (starts_with(longer->characters, longer->length, shorter))
		return shorter->length > 2 ? GRADE_PREFIX : GRADE_INITIAL;
	if (shorter->characters[0] != longer->characters[0] ||
		shorter->characters[shorter->length - 1] !=
			longer->characters[longer->length - 1])
		return 0;
	for (int i = 0; i < longer->length && found < shorter->length; i++)
		found += longer->characters[i] == shorter->characters[found];
	return found == shorter->length ? GRADE_CONTRACTION : 0;
}

/* Alone, a shorter word is another name: Niger, Nigeria. */
static double
word_grade(const PhraseWord *a, const PhraseWord *b, bool stands_alone)
{
	const PhraseWord *shorter = a->length <= b->length ? a : b;
	const PhraseWord *longer = a->length <= b->length ? b : a;
	double grade;

	if (a->kind >= WORD_NUMBER || b->kind >= WORD_NUMBER)
		return 0;
	grade = slip_grade(shorter, longer, stands_alone);
	return grade > 0 || stands_alone ? grade
									 : abbreviation_grade(shorter, longer);
}

static void
pair_same(Paired *a, Paired *b)
{
	for (int i = 0; i < a->phrase->word_count; i++)
	{
		const PhraseWord *word = &a->phrase->words[i];

		for (int j = 0; j < b->phrase->word_count && a->grades[i] == 0; j++)
			if (b->grades[j] == 0 &&
				b->phrase->words[j].length == word->length &&
				starts_with(word->characters, word->length,
							&b->phrase->words[j]))
				a->grades[i] = b->grades[j] = 1;
	}
}

/*
 * The end of the free words from `start` that make up the word, whole or by
 * their initials; or 0.
 */
static int
end_of_run(const PhraseWord *word, const Paired *other, int start,
		   bool by_initials)
{
	int found = 0;
	int end = start;

	for (; found < word->length && end < other->phrase->word_count &&
		   other->grades[end] == 0;
		 end++)
	{
		const PhraseWord *part = &other->phrase->words[end];

		if (by_initials ? part->characters[0] == word->characters[found]
						: starts_with(word->characters + found,
									  word->length - found, part))
			found += by_initials ? 1 : part->length;
		else if (!by_initials || found == 0 || part->length > MINOR_WORD ||
				 part->kind >= WORD_NUMBER)
			return 0;
	}
	return found == word->length && end - start > 1 ? end : 0;
}

static void
pair_runs(Paired *own, Paired *other, bool by_initials)
{
	for (int i = 0; i < own->phrase->word_count; i++)
	{
		const PhraseWord *word = &own->phrase->words[i];

		for (int start = 0; word->kind == WORD_PLAIN && own->grades[i] == 0 &&
							start < other->phrase->word_count;
			 start++)
			for (int end = end_of_run(word, other, start, by_initials);
				 end > start; end--)
				own->grades[i] = other->grades[end - 1] =
					by_initials ? GRADE_ACRONYM : 1;
	}
}

static void
pair_alike(Paired *a, Paired *b)
{
	bool stands_alone =
		a->phrase->word_count == 1 || b->phrase->word_count == 1;

	for (int i = 0; i < a->phrase->word_count; i++)
	{
		int best = -1;

		if (a->grades[i] > 0)
			continue;
		for (int j = 0; j < b->phrase->word_count; j++)
		{
			double grade = b->grades[j] == 0
							   ? word_grade(&a->phrase->words[i],
											&b->phrase->words[j], stands_alone)
							   : 0;

			if (grade > a->grades[i])
			{
				a->grades[i] = grade;
				best = j;
			}
		}
		if (best >= 0)
			b->grades[best] = a->grades[i];
	}
}

/* `left` gets a bit for each WordKind of which a word has no partner. */
static double
paired_share(const Paired *paired, int *left)
{
	double all = 0;
	double found = 0;

	*left = 0;
	for (int i = 0; i < paired->phrase->word_count; i++)
	{
		const PhraseWord *word = &paired->phrase->words[i];

		all += word->weight;
		found += word->weight * paired->grades[i];
		if (paired->grades[i] == 0)
			*left |= 1 << word->kind;
	}
	return found / all;
}

/*
 * One word names a longer phrase only if that starts with the very word.
 * "Acme" is "Acme Ltd", but "Sudan" is not "South Sudan".
 */
static bool
is_mere_part(const Paired *word, const Paired *longer, int left)
{
	return word->phrase->word_count == 1 && left != 0 && longer->grades[0] < 1;
}

Agreement
phrases_agree(const Phrase *a, const Phrase *b)
{
	const int labels = 1 << WORD_LETTER | 1 << WORD_NUMBER;
	Paired first = {.phrase = a};
	Paired second = {.phrase = b};
	int first_left;
	int second_left;
	double share;

	pair_same(&first, &second);
	for (int by_initials = 0; by_initials <= 1; by_initials++)
	{
		pair_runs(&first, &second, by_initials);
		pair_runs(&second, &first, by_initials);
	}
	pair_alike(&first, &second);
	share = (paired_share(&first, &first_left) +
			 paired_share(&second, &second_left)) /
			2;
	return (Agreement){
		share, (first_left != 0) + (second_left != 0),
		((first_left | second_left) & 1 << WORD_SIGN) != 0 ||
			((first_left & labels) != 0 && (second_left & labels) != 0),
		is_mere_part(&first, &second, second_left) ||
			is_mere_part(&second, &first, first_left)};
}
