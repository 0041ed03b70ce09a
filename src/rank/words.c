/*
 * words.c
 *		Splits a name into words, and knows what some words mean.
 *
 * Bytes outside ASCII are letters without case, so this works in every server
 * encoding.  The lists hold words that schemas have in common, whatever they
 * are about.
 */
#include "c.h"

#include "rank/words.h"

/* Anything shorter is found inside other words by chance. */
#define MIN_FRAGMENT 3

/* In a longer name, a word such as "code" is part of a sentence. */
#define MAX_KEY_WORDS 6

#define LETTER_SLOTS 32

typedef struct Words
{
	int count;
	char word[NAME_MAX_WORDS][NAME_MAX_WORD_BYTES + 1];
} Words;

typedef struct WordList
{
	const char *text; /* with a space before and after every word */

	/* From its first use: by a word's first letter, a bit for its length. */
	bool is_ready;
	uint32 lengths[LETTER_SLOTS];
} WordList;

static WordList key_words = {
	.text =
		" id ids key code cd fk pk sk ref ptr uuid guid oid cod codigo codice kod clave"
		" chiave cle schluessel kennung "};

/* These mark a key after a noun, but a count before one: num_orders. */
static WordList number_words = {.text =
									" no nr nbr num number nummer numero "};
static WordList link_words = {.text = " by to via "};
static WordList table_words = {.text = " tbl table dim master lookup "};
static WordList parent_words = {.text = " parent "};

/* These mark a name, but may also be what it names: api_key_id, api_keys. */
static WordList noun_stems = {.text = " cod key tabl "};

/* The first may follow initials, as in apid. */
static const char *const glued_key_words[] = {"id",	 "key", "code",	 "no",
											  "num", "nr",	"nummer"};

static WordList measure_words = {
	.text =
		" count cnt total sum amount amt qty quantity price cost fee salary rate"
		" ratio percent percentage pct share average avg mean median min max"
		" minimum maximum weight height width length size area age duration score"
		" value population balance anzahl menge betrag preis cantidad importe"
		" precio montant prix "};

static WordList ordinal_words = {
	.text = " sequence seq position pos sort ordering "};

static WordList year_words = {
	.text = " year yr yyyy jahr jaar annee anno anio ano "};

/* The rest are stems, as drop_plural leaves them. */
static WordList relative_stems = {
	.text =
		" parent manager mgr supervisor superior bos report repli prev previou next"
		" preceding predecessor successor of "};

static WordList generic_stems = {
	.text =
		" typ kind statu stat categori clas group level rank grad mod nam valu"
		" position order sequenc version flag "};

static WordList actor_stems = {
	.text =
		" owner author creator editor sender recipient approver reviewer assign"
		" assigned manager supervisor "};

static WordList people_stems = {.text = "  person emploi staff member  "};

static WordList user_stems = {
	.text = " user usr uid usuario benutzer utilisateur utent gebruiker "};

static WordList type_stems = {.text = " typ kind cla tabl model "};

/* These may be glued to other words. */
static const char *const password_words[] = {
	"passw", "pwd", "kennwort", "senha", "contrasen", "wachtwoord"};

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

static inline uint32
length_bit(size_t length)
{
	return (uint32) 1 << Min(length, 31);
}

static void
prepare_list(WordList *list)
{
	for (const char *at = list->text; *at != '\0'; at++)
		if (*at == ' ')
			list->lengths[(uint8) at[1] % LETTER_SLOTS] |=
				length_bit(strcspn(at + 1, " "));
	list->is_ready = true;
}

/* Digits at the end of the word are passed over: id2 is id. */
static bool
is_among(const char *word, WordList *list)
{
	size_t length = strlen(word);

	while (length > 0 && is_digit(word[length - 1]))
		length--;
	if (!list->is_ready)
		prepare_list(list);
	if (length == 0 ||
		!(list->lengths[(uint8) word[0] % LETTER_SLOTS] & length_bit(length)))
		return false;
	for (const char *at = list->text; (at = strchr(at + 1, word[0])) != NULL;)
		if (at[-1] == ' ' && strncmp(at, word, length) == 0 &&
			at[length] == ' ')
			return true;
	return false;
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

/* Ends a word that is too long where no character is cut in two. */
static void
cut_word(char *word, int length)
{
	while (length > 0 && IS_HIGHBIT_SET(word[length - 1]))
		length--;
	word[length] = '\0';
}

/* Splits at punctuation and camel case.  Digits join the word before them. */
static void
split_words(const char *name, const char *end, Words *words)
{
	bool inside = false;
	int length = 0;

	words->count = 0;
	for (const char *c = name; c < end; c++)
	{
		char *word;

		if (!is_lower(*c) && !is_upper(*c) && !is_digit(*c) &&
			!IS_HIGHBIT_SET(*c))
		{
			inside = false;
			continue;
		}
		if (words->count == 0 || (inside ? starts_word(c) : !is_digit(*c)))
		{
			if (words->count == NAME_MAX_WORDS)
				return;
			words->count++;
			length = 0;
		}
		inside = true;
		word = words->word[words->count - 1];
		if (length < NAME_MAX_WORD_BYTES)
		{
			word[length] = (char) (is_upper(*c) ? *c - 'A' + 'a' : *c);
			word[length + 1] = '\0';
		}
		else if (length == NAME_MAX_WORD_BYTES)
			cut_word(word, length);
		length++;
	}
}

/* Not grammar, but the same for a singular and its plural. */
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
		memcpy(word, "person", sizeof("person"));
}

/* Takes the key word off custkey or idcliente; true if there was one. */
static bool
drop_glued_key_word(char *word, NameReading *reading)
{
	size_t length = strlen(word);

	for (size_t i = 0; i < lengthof(glued_key_words); i++)
	{
		size_t end = strlen(glued_key_words[i]);

		if (length >= end + (i == 0 ? 2 : MIN_FRAGMENT) &&
			ends_with(word, glued_key_words[i]))
		{
			word[length - end] = '\0';
			strlcpy(reading->ending, glued_key_words[i], AFFIX_BYTES);
			return true;
		}
	}

	/* The initial of uid or gid is too little for a stem. */
	if (length == 3 && ends_with(word, "id"))
		return true;

	/* No ordinary word begins with id and one of these letters. */
	if (length < 2 + MIN_FRAGMENT || strncmp(word, "id", 2) != 0 ||
		strchr("aeiloy", word[2]) != NULL)
		return false;
	memmove(word, word + 2, length - 1);
	strlcpy(reading->opening, "id", AFFIX_BYTES);
	return true;
}

/* Whether the word only says that the name is that of a key or a link. */
static bool
read_mark(const Words *words, int i, NameReading *reading)
{
	const char *word = words->word[i];
	bool last = i == words->count - 1;

	if (is_among(word, &key_words) || (last && is_among(word, &number_words)))
	{
		reading->marks_key |= words->count <= MAX_KEY_WORDS;
		return true;
	}
	if (i == 0 || !is_among(word, &link_words))
		return false;
	reading->marks_link |= last;
	return true;
}

/* Whether a word such as code is the thing named, and no mark. */
static bool
is_noun(const Words *words, int i, bool is_column)
{
	char word[NAME_MAX_WORD_BYTES + 1];

	if (is_column
			? i != words->count - 2 || strcmp(words->word[i + 1], "id") != 0
			: i != words->count - 1)
		return false;
	strlcpy(word, words->word[i], sizeof(word));
	drop_plural(word);
	return is_among(word, &noun_stems);
}

/* Initials, as in o_custkey, and letters that tell twins apart: team_a_id. */
static bool
is_filler(const Words *words, int i, bool is_column)
{
	const char *word = words->word[i];

	if (word[0] == '\0')
		return true;
	if (words->count > 1 && is_among(word, &table_words))
		return true;
	if (i > 0)
		return is_lower(word[0]) && word[1] == '\0';

	/* Two letters before a table's name may be its module's: hr_job. */
	return words->count > 1 && strlen(word) < (is_column ? MIN_FRAGMENT : 2) &&
		   !is_among(words->word[1], &key_words);
}

static void
read_words(Words *words, bool is_column, NameReading *reading)
{
	char *end = reading->stem;
	bool counts = words->count > 1 && is_among(words->word[0], &number_words);

	memset(reading, 0, offsetof(NameReading, stem));
	if (words->count > 1)
	{
		strlcpy(reading->opening, words->word[0], AFFIX_BYTES);
		strlcpy(reading->ending, words->word[words->count - 1], AFFIX_BYTES);
	}
	for (int i = 0; i < words->count; i++)
	{
		char *word = words->word[i];
		bool last = i == words->count - 1;

		/* made_by and made_by_id, but not sort_by_date. */
		if (i > 0 && strcmp(word, "by") == 0)
			reading->is_actor |=
				last || is_among(words->word[i + 1], &key_words);
		if (reading->marks_key && strcmp(words->word[i - 1], "id") == 0)
			reading->head_bytes = (int) (end - reading->stem);
		if (!is_noun(words, i, is_column) &&
			(read_mark(words, i, reading) || is_filler(words, i, is_column)))
			continue;
		reading->is_measure |= is_among(word, &measure_words);
		if ((last || (i == 0 && strncmp(word, "id", 2) == 0)) && is_column &&
			words->count <= MAX_KEY_WORDS / 2 && !reading->marks_key)
			reading->is_glued |= drop_glued_key_word(word, reading);
		reading->is_year = is_among(word, &year_words);
		reading->is_ordinal = is_among(word, &ordinal_words);
		reading->is_plural = last && ends_with(word, "s") &&
							 !ends_with(word, "ss") &&
							 !ends_with(word, "us") && !ends_with(word, "is");

		/* approved_by is a person, and approved is a flag. */
		if (!last && strcmp(words->word[i + 1], "by") == 0 &&
			ends_with(word, "ed") && strlen(word) + 2 <= NAME_MAX_WORD_BYTES)
			memcpy(word + strlen(word), "by", sizeof("by"));
		drop_plural(word);
		reading->is_actor |= stem_is_user(word);

		/* Frameworks put the module's name first: shop_shop. */
		if (!is_column && i == 1 && strcmp(word, words->word[0]) == 0 &&
			end > reading->stem)
			continue;
		if (end > reading->stem)
			*end++ = ' ';
		memcpy(end, word, strlen(word));
		end += strlen(word);
	}
	*end = '\0';
	if (reading->head_bytes == 0 && is_among(reading->opening, &key_words))
		reading->head_bytes =
			(int) Max(stem_last_word(reading->stem) - reading->stem - 1, 0);
	if (reading->head_bytes == end - reading->stem)
		reading->head_bytes = 0;

	/* The number of a thing is a key, and the total number of them is not. */
	if (reading->is_measure && words->count > 1 &&
		is_among(words->word[words->count - 1], &number_words))
		reading->marks_key = false;
	reading->is_measure = (reading->is_measure || counts) &&
						  !reading->marks_key && !reading->is_year;
	reading->is_ordinal &=
		!reading->marks_key || is_among(reading->ending, &number_words);

	/* amount_paid only seems to end in id. */
	reading->marks_key |= reading->is_glued && !reading->is_measure;
	reading->is_relative =
		is_among(stem_last_word(reading->stem), &relative_stems) ||
		is_among(reading->opening, &parent_words);
	reading->is_actor |= stem_is_actor(reading->stem);
	reading->is_agent =
		ends_with(reading->stem, "er") || ends_with(reading->stem, "or");
}

void
name_read(const char *name, NameReading *reading)
{
	Words words;

	split_words(name, name + strlen(name), &words);
	read_words(&words, true, reading);
}

void
name_read_table(const char *name, NameReading *reading)
{
	Words words;

	split_words(name, name + strlen(name), &words);
	read_words(&words, false, reading);
}

void
name_read_path(const char *path, NameReading *reading)
{
	const char *slash = strrchr(path, '/');
	const char *name = slash != NULL ? slash + 1 : path;
	Words words;

	split_words(name, name + strcspn(name, "."), &words);
	read_words(&words, false, reading);
}

size_t
stem_bytes_before_noun(const char *stem)
{
	const char *last = stem_last_word(stem);

	return last > stem && is_among(last, &noun_stems) ? last - stem - 1 : 0;
}

const char *
stem_last_word(const char *stem)
{
	const char *space = strrchr(stem, ' ');

	return space != NULL ? space + 1 : stem;
}

bool
stem_is_generic(const char *stem)
{
	return is_among(stem, &generic_stems) && strchr(stem, ' ') == NULL;
}

bool
stem_is_people(const char *stem)
{
	return is_among(stem_last_word(stem), &people_stems) ||
		   stem_is_user(stem_last_word(stem));
}

bool
stem_is_user(const char *stem)
{
	return is_among(stem, &user_stems);
}

bool
stem_is_actor(const char *stem)
{
	return is_among(stem_last_word(stem), &actor_stems) ||
		   ends_with(stem, "edbi");
}

bool
stem_has_password(const char *stem)
{
	for (size_t i = 0; i < lengthof(password_words); i++)
		if (strstr(stem, password_words[i]) != NULL)
			return true;
	return false;
}

size_t
stem_typed_bytes(const char *stem)
{
	const char *last = stem_last_word(stem);

	return last > stem && is_among(last, &type_stems) ? last - stem - 1 : 0;
}
