/*
 * names.c
 *		How much a column's name resembles what it might refer to.
 *
 * A name is first cut down to its stem: lower-case singular words, without
 * those that only say "this is a key".  CustomerID, customer_no, fk_customer
 * and tbl_customers all become the same.  Bytes outside ASCII are letters
 * without case, so this works in every server encoding.
 */
#include "postgres.h"

#include "fmgr.h"
#include "lib/stringinfo.h"
#include "mb/pg_wchar.h"
#include "port/pg_bitutils.h"
#include "utils/builtins.h"

/* What goes beyond these is prose, such as the heading of a CSV column. */
#define MAX_WORDS 12
#define MAX_WORD_LENGTH (NAMEDATALEN - 1)

/* Anything shorter is found inside other words by chance. */
#define MIN_FRAGMENT 3

typedef struct Words
{
	int count;
	char word[MAX_WORDS][MAX_WORD_LENGTH + 1];
} Words;

static const char *const key_words[] = {
	"id",  "ids",  "key",  "code", "cd", "fk", "pk",  "sk",
	"ref", "uuid", "guid", "oid",  "by", "to", "via", NULL};

/* These mark a key after a noun, but a count before one: num_orders. */
static const char *const number_words[] = {"no",  "nr",		"nbr",
										   "num", "number", NULL};

static const char *const glued_key_words[] = {"id", "key", "code",
											  "no", "num", NULL};

static const char *const table_words[] = {"tbl",	"table",  "dim",
										  "master", "lookup", NULL};

/* As drop_plural leaves them: parts that people play, and words for people. */
static const char *const role_stems[] = {
	"owner",	"author",	"creator", "editor",   "sender", "recipient",
	"approver", "reviewer", "assign",  "assigned", NULL};

static const char *const person_stems[] = {"user", "person", "emploi", "staff",
										   NULL};

static bool
is_digit(char c)
{
	return c >= '0' && c <= '9';
}

static bool
is_upper(char c)
{
	return c >= 'A' && c <= 'Z';
}

static bool
is_lower(char c)
{
	return c >= 'a' && c <= 'z';
}

static bool
is_among(const char *word, const char *const *list)
{
	while (*list != NULL && strcmp(word, *list) != 0)
		list++;
	return *list != NULL;
}

static bool
ends_with(const char *word, const char *end)
{
	size_t length = strlen(word);

	return length >= strlen(end) &&
		   strcmp(word + length - strlen(end), end) == 0;
}

/* Whether a word starts at `c`, which follows a letter or a digit. */
static bool
starts_word(const char *c)
{
	if (is_digit(c[-1]))
		return !is_digit(*c);
	return is_upper(*c) &&
		   (!is_upper(c[-1]) || (is_lower(c[1]) && c[1] != 's'));
}

/* Splits at punctuation and camel case.  Digits join the word before them. */
static void
split_words(const char *name, Words *words)
{
	bool inside = false;
	int length = 0;

	words->count = 0;
	for (const char *c = name; *c != '\0'; c += pg_mblen(c))
	{
		int bytes = pg_mblen(c);
		char *word;

		if (!is_lower(*c) && !is_upper(*c) && !is_digit(*c) &&
			!IS_HIGHBIT_SET(*c))
		{
			inside = false;
			continue;
		}
		if (words->count == 0 || (inside ? starts_word(c) : !is_digit(*c)))
		{
			if (words->count == MAX_WORDS)
				return;
			words->count++;
			length = 0;
		}
		inside = true;
		if (length + bytes > MAX_WORD_LENGTH)
			continue;
		word = words->word[words->count - 1];
		memcpy(word + length, c, bytes);
		word[length] = (char) pg_ascii_tolower(word[length]);
		length += bytes;
		word[length] = '\0';
	}
}

/* Not English, but the same for a singular and its plural. */
static void
drop_plural(char *word)
{
	size_t length = strlen(word);

	while (length > MIN_FRAGMENT &&
		   (word[length - 1] == 's' || word[length - 1] == 'e'))
		word[--length] = '\0';
	if (length > MIN_FRAGMENT && word[length - 1] == 'y')
		word[length - 1] = 'i';
	if (strcmp(word, "peopl") == 0)
		strlcpy(word, "person", MAX_WORD_LENGTH);
}

/* Takes the key word off custkey, and returns whether there was one. */
static bool
drop_glued_key_word(char *word)
{
	for (const char *const *end = glued_key_words; *end != NULL; end++)
	{
		if (strlen(word) >= strlen(*end) + MIN_FRAGMENT &&
			ends_with(word, *end))
		{
			word[strlen(word) - strlen(*end)] = '\0';
			return true;
		}
	}
	return false;
}

/* Appends a name's stem, and returns whether the name marks a key. */
static bool
append_stem(StringInfo stem, const char *name)
{
	Words words;
	bool marks_key = false;

	split_words(name, &words);
	for (int i = 0; i < words.count; i++)
	{
		char *word = words.word[i];
		bool last = i == words.count - 1;

		if (is_among(word, key_words) ||
			(is_among(word, number_words) && (i > 0 || last)))
		{
			marks_key = true;
			continue;
		}
		/* Also initials, as in o_custkey, unless they are all there is. */
		if (is_among(word, table_words) ||
			(i == 0 && !last && strlen(word) < MIN_FRAGMENT &&
			 !is_among(words.word[1], key_words)))
			continue;
		if (last && drop_glued_key_word(word))
			marks_key = true;
		/* approved_by is a person, and approved is a flag. */
		if (!last && strcmp(words.word[i + 1], "by") == 0 &&
			ends_with(word, "ed"))
			strlcat(word, "by", sizeof(words.word[i]));
		drop_plural(word);
		appendStringInfo(stem, "%s%s", stem->len > 0 ? " " : "", word);
	}
	return marks_key;
}

/* Whether `word` yields `brief` by leaving letters out, as in dept. */
static bool
abbreviates(const char *brief, const char *word)
{
	if (*brief != *word)
		return false;
	for (; *word != '\0' && *brief != '\0'; word++)
		brief += *brief == *word;

	/* The word has lost its own last s to drop_plural. */
	return *brief == '\0' || strcmp(brief, "s") == 0;
}

/* Whether a stem is a part that a person plays, such as owner or created_by.
 */
static bool
names_role(const char *stem)
{
	return is_among(stem, role_stems) || ends_with(stem, "edbi");
}

/* The share of two words' trigrams that they have in common. */
static double
trigram_similarity(const char *a, int a_length, const char *b, int b_length)
{
	int shared = 0;

	for (int i = 0; i + 3 <= a_length; i++)
	{
		char trigram[] = {a[i], a[i + 1], a[i + 2], '\0'};

		shared += strstr(b, trigram) != NULL;
	}
	return (double) shared / (Max(a_length, b_length) - 2);
}

static double
word_similarity(const char *source, const char *target)
{
	int source_length = (int) strlen(source);
	int target_length = (int) strlen(target);
	char plain[MAX_WORD_LENGTH + 1];
	double trigrams;

	if (strcmp(source, target) == 0)
		return 1;
	if (source_length < MIN_FRAGMENT || target_length < MIN_FRAGMENT ||
		is_digit(target[target_length - 1]))
		return 0;

	/* team1 and team2 refer to a team. */
	if (is_digit(source[source_length - 1]))
	{
		while (source_length > 0 && is_digit(source[source_length - 1]))
			source_length--;
		strlcpy(plain, source, source_length + 1);
		drop_plural(plain);
		return 0.9 * word_similarity(plain, target);
	}
	if (ends_with(source, target))
		return 0.85;
	if (strncmp(source, target, source_length) == 0 ||
		(is_among(target, person_stems) && names_role(source)))
		return 0.8;
	if (abbreviates(source, target) || abbreviates(target, source) ||
		(source_length > MIN_FRAGMENT && ends_with(target, source)))
		return 0.7;
	trigrams =
		trigram_similarity(source, source_length, target, target_length);
	return trigrams >= 0.6 ? 0.8 * trigrams : 0;
}

/*
 * The last word of a name says what it is, and the others qualify it.  So
 * billing_address is much like address, rental_rate is little like rental,
 * and payment_type is something else than media_type.
 */
static double
stem_similarity(const Words *source, const Words *target)
{
	double best = 0;
	int source_matched = 0;
	bits32 target_matched = 0;
	int matched;

	for (int i = 0; i < source->count; i++)
	{
		bool found = false;

		for (int j = 0; j < target->count; j++)
		{
			double similarity =
				word_similarity(source->word[i], target->word[j]);

			if (similarity == 0)
				continue;
			found = true;
			target_matched |= (bits32) 1 << j;
			if (i < source->count - 1)
				similarity *= 0.6;
			if (j < target->count - 1)
				similarity *= 0.6;
			best = Max(best, similarity);
		}
		source_matched += found;
	}
	if (best == 0)
		return 0;

	matched = pg_popcount32(target_matched);
	if (source_matched < source->count && matched < target->count)
		best *= 0.75;
	return best * (0.7 + 0.3 * (source_matched + matched) /
							 (source->count + target->count));
}

PG_FUNCTION_INFO_V1(lshensemble_stem);
Datum
lshensemble_stem(PG_FUNCTION_ARGS)
{
	StringInfo stem = makeStringInfo();

	append_stem(stem, text_to_cstring(PG_GETARG_TEXT_PP(0)));
	PG_RETURN_TEXT_P(cstring_to_text(stem->data));
}

PG_FUNCTION_INFO_V1(lshensemble_marks_key);
Datum
lshensemble_marks_key(PG_FUNCTION_ARGS)
{
	PG_RETURN_BOOL(
		append_stem(makeStringInfo(), text_to_cstring(PG_GETARG_TEXT_PP(0))));
}

PG_FUNCTION_INFO_V1(lshensemble_stem_similarity);
Datum
lshensemble_stem_similarity(PG_FUNCTION_ARGS)
{
	Words source;
	Words target;

	split_words(text_to_cstring(PG_GETARG_TEXT_PP(0)), &source);
	split_words(text_to_cstring(PG_GETARG_TEXT_PP(1)), &target);
	PG_RETURN_FLOAT8(stem_similarity(&source, &target));
}
