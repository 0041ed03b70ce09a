/*
 * likeness.c
 *		How one stem resembles another.
 *
 * The last word of a name says what it is, and the others qualify it.  So
 * stems are compared from their ends, across the spaces, which makes
 * device_type the same as devicetype.
 */
#include "c.h"

#include "rank/likeness.h"
#include "rank/words.h"

/* Anything shorter is found inside other words by chance. */
#define MIN_FRAGMENT 3
#define MIN_ABBREVIATION 3
#define LONG_FRAGMENT 6

/* Anything longer is a word of its own, as merchant is in merchantstore. */
#define MAX_ABBREVIATION 6

/* Kunde and Kunden, prodotto and prodotti. */
#define MIN_ROOT 4

/* A stem has keys for its last one, two and three words, and for all. */
#define KEYED_WORDS 3

/* How far two stems agree from their ends: the bytes that are left of each. */
typedef struct Remainder
{
	int source;
	int target;
	int matched;
} Remainder;

typedef enum KeyClass
{
	KEY_OF_WORDS = 1,
	KEY_OF_WHOLE,
	KEY_OF_TABLE, /* the same, but no column offers it */
	KEY_OF_START,
	KEY_OF_END,
	KEY_OF_INITIALS,
	KEY_OF_PARENT,
	KEY_OF_PEOPLE
} KeyClass;

/* What drop_plural takes off a word, or changes. */
static bool
is_plural_letter(char c)
{
	return c == 's' || c == 'e';
}

static char
plain(char c)
{
	return (char) (c == 'y' ? 'i' : c);
}

static bool
starts_word(const char *stem, int at)
{
	return at == 0 || stem[at - 1] == ' ';
}

static int
skip_plural(const char *stem, int length)
{
	while (length > 1 && is_plural_letter(stem[length - 1]))
		length--;
	return length;
}

/* The length of a stem without the ending of another language's plural. */
static int
root_length(const char *stem, int length)
{
	int word = 0;

	while (word < length && stem[length - word - 1] != ' ')
		word++;
	if (word >= MIN_ROOT + 2 && strncmp(stem + length - 2, "en", 2) == 0)
		return length - 2;
	if (word > MIN_ROOT && strchr("aio", stem[length - 1]) != NULL)
		return length - 1;
	return length;
}

/* team1 and team2 refer to a team, but t12 does not refer to t13. */
static int
length_to_compare(const char *source, const char *target)
{
	int length = (int) strlen(source);
	int letters = length;

	while (letters > 0 && is_digit(source[letters - 1]))
		letters--;
	if (letters == length || letters < MIN_ABBREVIATION ||
		is_digit(target[strlen(target) - 1]))
		return length;
	return letters > MIN_ABBREVIATION ? skip_plural(source, letters) : letters;
}

/* Stops at the last place where a word starts in either stem. */
static Remainder
match_ends(const char *source, int i, const char *target, int j)
{
	Remainder best = {i, j, 0};
	int matched = 0;

	while (i > 0 && j > 0 &&
		   (source[i - 1] == target[j - 1] ||
			stem_letter(source + i - 1) == stem_letter(target + j - 1)))
	{
		bool source_breaks = starts_word(source, --i);
		bool target_breaks = starts_word(target, --j);

		matched++;
		if (!source_breaks && !target_breaks)
			continue;
		if ((source_breaks && target_breaks) || i == 0 || j == 0)
			best = (Remainder){i, j, matched};
		if (i == 0 || j == 0)
			break;
		i = skip_plural(source, i - source_breaks);
		j = skip_plural(target, j - target_breaks);
	}
	return best;
}

static NameFit
fit_of_ends(const char *source, int i, const char *target, int j)
{
	Remainder rest = match_ends(source, i, target, j);

	if (rest.matched == 0)
		return FIT_NONE;
	if (!starts_word(source, rest.source) || !starts_word(target, rest.target))
		return rest.matched >= MIN_FRAGMENT ? FIT_FRAGMENT : FIT_NONE;
	if (rest.target == 0)
		return rest.source == 0 ? FIT_SAME : FIT_QUALIFIED;
	if (rest.source == 0)
		return FIT_TAIL;
	return stem_is_generic(source + rest.source) ? FIT_KIND : FIT_HEAD;
}

/* Whether `brief` is the start of `word`, and then some consonants: dept. */
static bool
abbreviates(const char *brief, int length, const char *word, int word_length)
{
	int used = 0;

	if (length < MIN_ABBREVIATION || length > MAX_ABBREVIATION ||
		*brief != *word || is_digit(word[word_length - 1]))
		return false;
	for (int i = 0; i < word_length && used < length; i++)
		used += brief[used] == word[i] &&
				(used == i || strchr("aeiou", word[i]) == NULL);

	/* The word has lost its own last s to drop_plural. */
	return used == length || (used == length - 1 && brief[used] == 's');
}

bool
word_abbreviates(const char *a, int a_length, const char *b, int b_length)
{
	return abbreviates(a, a_length, b, b_length) ||
		   abbreviates(b, b_length, a, a_length);
}

/* The first letters of a stem of several words, or else an empty text. */
static void
initials_of(const char *stem, char *initials)
{
	int count = 0;

	for (int i = 0; stem[i] != '\0' && count < NAME_MAX_WORDS; i++)
		if (starts_word(stem, i))
			initials[count++] = stem[i];
	initials[count >= MIN_ABBREVIATION ? count : 0] = '\0';
}

static NameFit
fit_as_short(const char *source, int source_length, const char *target)
{
	const char *brief = stem_last_word(source);
	const char *word = stem_last_word(target);
	int length = source_length - (int) (brief - source);
	char initials[NAME_MAX_WORDS + 1];

	if (length < MIN_ABBREVIATION)
		return FIT_NONE;
	if (word_abbreviates(brief, length, word, (int) strlen(word)))
		return FIT_SHORT;
	if (*brief != *target)
		return FIT_NONE;
	initials_of(target, initials);
	return strcmp(brief, initials) == 0 ? FIT_INITIALS : FIT_NONE;
}

static bool
has_word(const char *stem, const char *word)
{
	size_t length = strlen(word);

	if (length < MIN_ABBREVIATION)
		return false;
	for (const char *at = stem; (at = strstr(at, word)) != NULL; at++)
		if (starts_word(stem, (int) (at - stem)) &&
			(at[length] == ' ' || at[length] == '\0'))
			return true;
	return false;
}

NameFit
stem_fit(const char *source, const char *target)
{
	int i;
	int j = (int) strlen(target);
	NameFit fit;

	if (source[0] == '\0' || j == 0)
		return FIT_NONE;
	i = length_to_compare(source, target);
	fit = fit_of_ends(source, i, target, j);
	if (fit == FIT_NONE)
		fit = fit_of_ends(source, root_length(source, i), target,
						  root_length(target, j));
	if (fit >= FIT_TAIL)
		return fit;
	if (stem_is_actor(source) && stem_is_people(target))
		return FIT_ACTOR;
	if (fit != FIT_NONE || (fit = fit_as_short(source, i, target)) != FIT_NONE)
		return fit;
	return has_word(source, stem_last_word(target)) ||
				   has_word(target, stem_last_word(source))
			   ? FIT_WORD
			   : FIT_NONE;
}

/* False unless the stem has just two words. */
static bool
two_initials(const char *stem, char initials[3])
{
	const char *space = strchr(stem, ' ');

	if (space == NULL || strchr(space + 1, ' ') != NULL)
		return false;
	initials[0] = stem[0];
	initials[1] = space[1];
	initials[2] = '\0';
	return true;
}

bool
stem_has_two_initials(const char *source, const char *target)
{
	char initials[3];

	return two_initials(target, initials) &&
		   strcmp(stem_last_word(source), initials) == 0;
}

bool
stem_describes(const char *stem, const char *other)
{
	const char *last = stem_last_word(stem);
	char word[STEM_BYTES];

	for (const char *at = stem; at < last; at += strlen(word) + 1)
	{
		strlcpy(word, at, Min(strcspn(at, " ") + 1, sizeof(word)));
		if (has_word(other, word))
			return true;
	}
	return false;
}

double
fit_grade(NameFit fit)
{
	static const double grades[] = {
		[FIT_WORD] = 0.4,	  [FIT_KIND] = 0.45,  [FIT_HEAD] = 0.6,
		[FIT_FRAGMENT] = 0.7, [FIT_SHORT] = 0.75, [FIT_INITIALS] = 0.75,
		[FIT_ACTOR] = 0.8,	  [FIT_TAIL] = 0.85,  [FIT_QUALIFIED] = 0.9,
		[FIT_SAME] = 1};

	return grades[fit];
}

/* FNV-1a, of the letters that no way of writing a name changes. */
static uint64
key_of(KeyClass class, const char *text, int length)
{
	uint64 key = UINT64CONST(0xCBF29CE484222325) + class;

	for (int i = 0; i < length; i++)
		if (class > KEY_OF_TABLE || strchr(" se", text[i]) == NULL)
			key = (key ^ (uint8) plain(text[i])) * UINT64CONST(0x100000001B3);
	return key;
}

static uint64
key_of_root(KeyClass class, const char *text, int length)
{
	return key_of(class, text, root_length(text, length));
}

static uint64
stem_key_of_table(const char *stem)
{
	return key_of_root(KEY_OF_TABLE, stem, (int) strlen(stem));
}

static int
common_keys(const char *stem, int length, bool loosely, uint64 *keys)
{
	const char *last = stem_last_word(stem);
	int last_length = length - (int) (last - stem);
	int root = root_length(stem, length);
	int count = 0;

	for (int i = root - 1; i >= 0; i--)
		if (i == 0 || (count < KEYED_WORDS && starts_word(stem, i)))
			keys[count++] = key_of(KEY_OF_WORDS, stem + i, root - i);
	if (loosely && last_length >= MIN_ABBREVIATION)
	{
		keys[count++] = key_of(KEY_OF_START, last, 1);
		keys[count++] = key_of(KEY_OF_START, last, MIN_ABBREVIATION);
	}
	if (loosely && last_length >= MIN_FRAGMENT)
		keys[count++] =
			key_of(KEY_OF_END, stem + length - MIN_FRAGMENT, MIN_FRAGMENT);

	/* A large schema has many such: legendset and maplegendset. */
	if (loosely && last_length >= LONG_FRAGMENT)
		keys[count++] =
			key_of(KEY_OF_END, stem + length - LONG_FRAGMENT, LONG_FRAGMENT);
	if (loosely && last != stem)
		keys[count++] = key_of(KEY_OF_START, stem, (int) (last - stem) + 1);

	/* In many languages the first word says what is named. */
	if (last != stem)
		keys[count++] = key_of(KEY_OF_WORDS, stem,
							   root_length(stem, (int) strcspn(stem, " ")));
	return count;
}

/* For the stems that are some of its words, and not its last. */
static int
keys_of_spans(KeyClass class, const char *stem, int most, uint64 *keys)
{
	int count = 0;

	for (const char *start = stem; *start != '\0'; start++)
		for (const char *end = start;
			 starts_word(stem, (int) (start - stem)) && count < most &&
			 (end = strchr(end + 1, ' ')) != NULL;)
			keys[count++] = key_of_root(class, start, (int) (end - start));
	return count;
}

int
stem_keys_sought(const char *stem, bool loosely, uint64 *keys)
{
	int length = (int) strlen(stem);
	int letters = length > 0 ? length_to_compare(stem, "a") : 0;
	int count = length > 0 ? common_keys(stem, letters, loosely, keys) : 0;

	for (int i = letters - 1, words = 0; i >= 0; i--)
		if (i == 0 || (words < KEYED_WORDS && starts_word(stem, i)))
		{
			keys[count++] = key_of_root(KEY_OF_WHOLE, stem + i, letters - i);
			keys[count++] = key_of_root(KEY_OF_TABLE, stem + i, letters - i);
			words++;
		}
	if (letters < length)
		keys[count++] = key_of(KEY_OF_WORDS, stem, length);
	if (loosely && length > 0)
	{
		const char *last = stem_last_word(stem);
		int last_length = (int) strlen(last);

		keys[count++] = last_length == 2
							? key_of(KEY_OF_INITIALS, last, 2)
							: key_of_root(KEY_OF_PARENT, last, last_length);
	}
	return count + keys_of_spans(KEY_OF_WHOLE, stem, MAX_STEM_KEYS - count,
								 keys + count);
}

int
stem_keys_of_kin(const char *stem, const char *table, uint64 *keys)
{
	const char *head = stem_last_word(stem);
	int length = (int) strlen(table);
	char joined[2 * STEM_BYTES];
	int count = 0;

	for (int start = 0, end; start < length && count + 3 <= MAX_STEM_KEYS / 2;
		 start = end + 1)
	{
		end = start + (int) strcspn(table + start, " ");
		if (head[0] == '\0' || end >= STEM_BYTES)
			break;

		/* sale_order_line.status_id: sale_order_status, order_status */
		strlcpy(joined, table, end + 1);
		strlcat(joined, " ", sizeof(joined));
		strlcat(joined, stem, sizeof(joined));
		keys[count++] = stem_key_of_table(joined);
		strlcpy(joined + end + 1, head, sizeof(joined) - end - 1);
		keys[count++] = key_of_root(KEY_OF_WORDS, joined + start,
									(int) strlen(joined + start));
	}
	for (int i = length - 1, words = 0; i > 0 && words < KEYED_WORDS; i--)
		if (starts_word(table, i))
		{
			keys[count++] = stem_key_of_table(table + i);
			words++;
		}
	return count + keys_of_spans(KEY_OF_TABLE, table, MAX_STEM_KEYS - count,
								 keys + count);
}

int
stem_keys_of_table(const char *stem, int prefix, bool is_parent, uint64 *keys)
{
	size_t before_noun = stem_bytes_before_noun(stem);
	char initials[3];
	int count = 0;

	keys[count++] = stem_key_of_table(stem);
	keys[count++] = stem_key_of_table(stem + prefix);
	if (before_noun > (size_t) prefix)
		keys[count++] = key_of_root(KEY_OF_WHOLE, stem + prefix,
									(int) before_noun - prefix);
	if (two_initials(stem + prefix, initials))
		keys[count++] = key_of(KEY_OF_INITIALS, initials, 2);
	return count + (is_parent
						? keys_of_spans(KEY_OF_PARENT, stem,
										MAX_STEM_KEYS - count, keys + count)
						: 0);
}

uint64
stem_key_of_people(void)
{
	return key_of(KEY_OF_PEOPLE, "", 0);
}

int
stem_keys_offered(const char *stem, uint64 *keys)
{
	int count = stem[0] != '\0'
					? common_keys(stem, (int) strlen(stem), true, keys)
					: 0;
	char initials[NAME_MAX_WORDS + 1];

	if (stem[0] != '\0')
		keys[count++] = key_of_root(KEY_OF_WHOLE, stem, (int) strlen(stem));
	initials_of(stem, initials);
	if (initials[0] != '\0')
		keys[count++] = key_of(KEY_OF_WORDS, initials, (int) strlen(initials));

	return count;
}
