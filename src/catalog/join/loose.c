/*
 * loose.c
 *		The loose form of a key.
 *
 * minhash_fold drops all that is no letter or digit, which suits a search.  A
 * join has to keep what carries meaning: C++ is not C, AA- is not AA, and 1.5
 * is not 15.  So a key is read as words with gaps between them, and what a gap
 * holds is kept or dropped by what stands on either side.
 */
#include "postgres.h"

#include <utf8proc.h>

#include "common/hashfn.h"
#include "miscadmin.h"

#include "catalog/join/loose.h"
#include "file/ascii.h"
#include "profile/fold.h"

#define FIRST_FULL_WIDTH 0xFF01
#define LAST_FULL_WIDTH 0xFF5E
#define MINUS_SIGN 0x2212
#define ACUTE_ACCENT 0x00B4

/* Letters to Unicode, but typed as apostrophes, as in Hawai'i. */
#define FIRST_APOSTROPHE 0x02B9
#define LAST_APOSTROPHE 0x02BF

typedef enum CharacterClass
{
	CLASS_EDGE, /* the start or the end of the key */
	CLASS_LETTER,
	CLASS_DIGIT,
	CLASS_SPACE,
	CLASS_SOFT, /* . , ; : quotes and brackets */
	CLASS_DASH,
	CLASS_LINK, /* other punctuation, such as / _ & ! */
	CLASS_SIGN
} CharacterClass;

typedef struct Character
{
	int32 code; /* in ASCII, if it has a twin there */
	int bytes;
	CharacterClass class;
} Character;

/* All that lies between two words. */
typedef struct Gap
{
	int start;
	int end;
	CharacterClass before;
	CharacterClass after;
	bool has_space;
	bool has_minus; /* its dashes are a sign */
} Gap;

static inline CharacterClass
ascii_class(char c)
{
	if (ascii_is_letter(c))
		return CLASS_LETTER;
	if (ascii_is_digit(c))
		return CLASS_DIGIT;
	if (c <= ' ' || c == '\x7F')
		return CLASS_SPACE;
	if (c == '-')
		return CLASS_DASH;
	if (strchr(".,;:'\"`()[]{}", c) != NULL)
		return CLASS_SOFT;
	return strchr("/\\_&!?", c) != NULL ? CLASS_LINK : CLASS_SIGN;
}

static int32
ascii_twin(int32 code)
{
	if (code >= FIRST_FULL_WIDTH && code <= LAST_FULL_WIDTH)
		return code - FIRST_FULL_WIDTH + '!';
	if (code == MINUS_SIGN || utf8proc_category(code) == UTF8PROC_CATEGORY_PD)
		return '-';
	if (code == 0x2018 || code == 0x2019 || code == ACUTE_ACCENT ||
		(code >= FIRST_APOSTROPHE && code <= LAST_APOSTROPHE))
		return '\'';
	return code == 0x201C || code == 0x201D ? '"' : code;
}

/* Per mille and the primes are punctuation to Unicode, as % is. */
static CharacterClass
unicode_class(int32 code)
{
	utf8proc_category_t category = utf8proc_category(code);

	if (category == UTF8PROC_CATEGORY_ND)
		return CLASS_DIGIT;
	if (category >= UTF8PROC_CATEGORY_LU && category <= UTF8PROC_CATEGORY_NL)
		return CLASS_LETTER;
	if (category >= UTF8PROC_CATEGORY_PS && category <= UTF8PROC_CATEGORY_PF)
		return CLASS_SOFT;
	if (category == UTF8PROC_CATEGORY_PC ||
		(category == UTF8PROC_CATEGORY_PO && (code < 0x2030 || code > 0x2037)))
		return CLASS_LINK;
	return category >= UTF8PROC_CATEGORY_ZS && category <= UTF8PROC_CATEGORY_CF
			   ? CLASS_SPACE
			   : CLASS_SIGN;
}

static inline Character
character_at(KeyText key, int offset)
{
	int32 code;
	int bytes;

	if (offset == key.length)
		return (Character){0, 0, CLASS_EDGE};
	if (!IS_HIGHBIT_SET(key.text[offset]))
		return (Character){key.text[offset], 1, ascii_class(key.text[offset])};
	CHECK_FOR_INTERRUPTS();
	bytes = (int) utf8proc_iterate((const uint8 *) key.text + offset,
								   key.length - offset, &code);
	if (bytes < 0)
		return (Character){(uint8) key.text[offset], 1, CLASS_SIGN};
	code = ascii_twin(code);
	return (Character){code, bytes,
					   code <= SCHAR_MAX ? ascii_class((char) code)
										 : unicode_class(code)};
}

static inline bool
is_in_word(CharacterClass class)
{
	return class == CLASS_LETTER || class == CLASS_DIGIT;
}

/* CO2 is often written with a small 2.  After a digit, that is a power. */
static bool
is_small_digit(int32 code)
{
	return code == 0x00B2 || code == 0x00B3 || code == 0x00B9 ||
		   (code >= 0x2080 && code <= 0x2089);
}

static bool
has_letter(KeyText key)
{
	Character c;

	for (int at = 0; (c = character_at(key, at)).class != CLASS_EDGE;
		 at += c.bytes)
		if (c.class == CLASS_LETTER)
			return true;
	return false;
}

/* Of mail or the web, where jo.ann@ is not joann@. */
static bool
is_address(KeyText key)
{
	return memchr(key.text, ' ', key.length) == NULL &&
		   (memchr(key.text, '@', key.length) != NULL ||
			(memchr(key.text, ':', key.length) != NULL &&
			 memchr(key.text, '/', key.length) != NULL));
}

/*
 * A dash parts two words if it touches both, as in "St.-Denis" too, or has
 * spaces on both sides.  Any other is a sign: "AA- stable", "AA-/Stable",
 * "x=-1".
 */
static bool
is_minus(Character left, Character right)
{
	if (left.class == CLASS_SPACE)
		return right.class != CLASS_SPACE;
	return !is_in_word(right.class) ||
		   !(is_in_word(left.class) || left.code == '.' || left.code == ')');
}

static Gap
gap_at(KeyText key, int start, CharacterClass before)
{
	Gap gap = {.start = start, .end = start, .before = before};
	Character left = {.class = before};
	bool follows_dash = false;

	for (;;)
	{
		Character c = character_at(key, gap.end);

		if (c.class != CLASS_DASH)
		{
			gap.has_minus |= follows_dash && is_minus(left, c);
			left = c;
		}
		follows_dash = c.class == CLASS_DASH;
		gap.after = c.class;
		if (c.class < CLASS_SPACE)
			return gap;
		gap.has_space |= c.class == CLASS_SPACE;
		gap.end += c.bytes;
	}
}

/* For a character at this offset, in a key that has letters. */
static bool
carries_meaning(const Gap *gap, Character c, int offset)
{
	bool is_first = offset == gap->start;
	bool is_last = offset + c.bytes == gap->end;

	if (c.class == CLASS_SIGN)
		return true;

	/* .NET, "bore .5" and 6' */
	if (c.code == '.' && is_last && gap->after != CLASS_EDGE &&
		(gap->before == CLASS_EDGE ||
		 (gap->has_space && gap->after == CLASS_DIGIT)))
		return true;
	if ((c.code == '\'' || c.code == '"') && is_first &&
		gap->before == CLASS_DIGIT && gap->after != CLASS_LETTER)
		return true;

	if (gap->before == CLASS_DIGIT && gap->after == CLASS_DIGIT)
		return c.class != CLASS_SOFT || !gap->has_space;
	if (gap->before == CLASS_EDGE || gap->after == CLASS_EDGE)
		return c.class != CLASS_SOFT;
	return c.class == CLASS_DASH && gap->has_minus;
}

static void
end_word(StringInfo out, int start)
{
	if (out->len > start && out->data[out->len - 1] != ' ')
		appendStringInfoChar(out, ' ');
}

static LooseMarks
append_loosely(StringInfo out, KeyText key, bool as_words)
{
	bool is_name = has_letter(key) && !is_address(key);
	CharacterClass before = CLASS_EDGE;
	int start = out->len;
	LooseMarks marks = {.is_solid = true};

	for (int at = 0; at < key.length;)
	{
		Gap gap = gap_at(key, at, before);
		bool splits = as_words && (gap.has_space || before != CLASS_DIGIT ||
								   gap.after != CLASS_DIGIT);
		int length = out->len;
		Character c;

		for (; at < gap.end; at += c.bytes)
		{
			uint8 bytes[sizeof(int32)];

			c = character_at(key, at);
			if (splits)
				end_word(out, start);
			if (c.class != CLASS_SPACE &&
				(!is_name || carries_meaning(&gap, c, at)))
				appendBinaryStringInfo(
					out, (char *) bytes,
					(int) utf8proc_encode_char(c.code, bytes));
		}
		if (splits)
			end_word(out, start);
		if (before == CLASS_DIGIT && gap.after == CLASS_DIGIT &&
			out->len == length)
			marks.gaps = murmurhash32(marks.gaps + length - start) | 1;
		if (before != CLASS_EDGE && gap.after != CLASS_EDGE)
			marks.is_solid = false;

		for (; is_in_word((c = character_at(key, at)).class) ||
			   (before == CLASS_LETTER && is_small_digit(c.code));
			 at += c.bytes)
			before = c.class == CLASS_LETTER ? CLASS_LETTER : CLASS_DIGIT;
		profile_fold(out, key.text + gap.end, at - gap.end);
	}
	if (out->len > start && out->data[out->len - 1] == ' ')
		out->data[--out->len] = '\0';
	return marks;
}

/* Most codes are one word of ASCII.  False if this is not. */
static bool
append_plain_word(StringInfo out, KeyText key)
{
	for (int i = 0; i < key.length; i++)
		if (!ascii_is_letter(key.text[i]) && !ascii_is_digit(key.text[i]))
			return false;
	profile_fold(out, key.text, key.length);
	return true;
}

LooseMarks
loose_append(StringInfo out, KeyText key)
{
	int start = out->len;
	LooseMarks marks = append_plain_word(out, key)
						   ? (LooseMarks){.is_solid = true}
						   : append_loosely(out, key, false);
	char *text = out->data + start;
	int length = out->len - start;

	/* Only what passes for a number loses its zeros. */
	if (length > 1 && *text == '0' &&
		(int) strspn(text, "0123456789") == length)
	{
		marks.zeros = Min((int) strspn(text, "0"), length - 1);
		memmove(text, text + marks.zeros, length - marks.zeros + 1);
		out->len -= marks.zeros;
	}
	return marks;
}

void
loose_append_words(StringInfo out, KeyText key)
{
	(void) append_loosely(out, key, true);
}
