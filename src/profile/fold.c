/*
 * fold.c
 *		Text without its case, accents, spaces and punctuation.
 *
 * Stored loose signatures depend on every byte written here.  Each character
 * is folded alone, so the time is linear whatever the input.
 */
#include "postgres.h"

#include <utf8proc.h>

#include "miscadmin.h"

#include "file/ascii.h"
#include "profile/fold.h"

/* The longest decomposition, that of U+FDFA, has 18 characters. */
#define MAX_DECOMPOSITION 32
#define MAX_UTF8_BYTES 4

/* The accents of Latin, Greek and Cyrillic.  Other marks are like letters. */
#define FIRST_ACCENT 0x0300
#define LAST_ACCENT 0x036F

#define FIRST_HANGUL_SYLLABLE 0xAC00
#define LAST_HANGUL_SYLLABLE 0xD7A3

/* Letters that Unicode does not take apart, as people type them without. */
static const struct
{
	utf8proc_int32_t letter;
	const char *plain;
} plain_letters[] = {{0x00E6, "ae"}, {0x00F0, "d"}, {0x00F8, "o"},
					 {0x00FE, "th"}, {0x0111, "d"}, {0x0127, "h"},
					 {0x0131, "i"},	 {0x0142, "l"}, {0x0153, "oe"}};

static bool
is_accent(utf8proc_int32_t character)
{
	return character >= FIRST_ACCENT && character <= LAST_ACCENT;
}

static bool
is_mark(utf8proc_int32_t character)
{
	utf8proc_category_t category = utf8proc_category(character);

	return category >= UTF8PROC_CATEGORY_MN &&
		   category <= UTF8PROC_CATEGORY_ME;
}

/* The categories up to "other number" are letters, marks and numbers. */
static void
append_if_kept(StringInfo out, utf8proc_int32_t character)
{
	utf8proc_uint8_t bytes[MAX_UTF8_BYTES];

	if (is_accent(character) ||
		utf8proc_category(character) > UTF8PROC_CATEGORY_NO)
		return;
	for (size_t i = 0; i < lengthof(plain_letters); i++)
		if (plain_letters[i].letter == character)
		{
			appendStringInfoString(out, plain_letters[i].plain);
			return;
		}
	appendBinaryStringInfo(out, (const char *) bytes,
						   (int) utf8proc_encode_char(character, bytes));
}

static void
fold_character(StringInfo out, utf8proc_int32_t character)
{
	utf8proc_int32_t parts[MAX_DECOMPOSITION];
	utf8proc_ssize_t count = utf8proc_decompose_char(
		character, parts, MAX_DECOMPOSITION,
		UTF8PROC_DECOMPOSE | UTF8PROC_COMPAT | UTF8PROC_CASEFOLD, NULL);
	bool whole = count < 0 || count > MAX_DECOMPOSITION ||
				 (character >= FIRST_HANGUL_SYLLABLE &&
				  character <= LAST_HANGUL_SYLLABLE);

	for (int i = 0; i < count && !whole; i++)
		whole = is_mark(parts[i]) && !is_accent(parts[i]);
	if (whole)
		append_if_kept(out, character);
	for (int i = 0; i < count && !whole; i++)
		append_if_kept(out, parts[i]);
}

/*
 * Folds eight ASCII bytes, and writes up to as many past the end it returns.
 */
static inline char *
fold_word(char *next, uint64 word)
{
	uint64 lower = word | EACH_BYTE * ('a' - 'A');
	uint64 dropped = ascii_alphanumerics(word) ^ ASCII_HIGH_BITS;
	int length = sizeof(word);

	/* The bytes above each one that is dropped move down over it. */
	for (; dropped != 0; length--)
	{
		uint64 below = ((dropped & -dropped) >> 7) - 1;

		lower = (lower & below) | (lower >> BITS_PER_BYTE & ~below);
		dropped = (dropped & (dropped - 1)) >> BITS_PER_BYTE;
	}
	lower = ascii_first_byte_low(lower);
	memcpy(next, &lower, sizeof(lower));
	return next + length;
}

/* Folds the ASCII at the start of the text, and returns its length. */
static inline int
fold_ascii(StringInfo out, const char *text, int length)
{
	char *next;
	int i;

	if (out->len + length >= out->maxlen)
		enlargeStringInfo(out, length);
	next = out->data + out->len;
	for (i = 0; i + (int) sizeof(uint64) <= length; i += sizeof(uint64))
	{
		uint64 word = ascii_word_at(text + i);

		if ((word & ASCII_HIGH_BITS) != 0)
			break;
		next = fold_word(next, word);
	}
	for (; i < length && !IS_HIGHBIT_SET(text[i]); i++)
	{
		uint8 lower = text[i] | ('a' - 'A');

		*next = (char) lower;
		next += ((uint8) (lower - 'a') <= 'z' - 'a') |
				((uint8) (text[i] - '0') <= 9);
	}
	*next = '\0';
	out->len = (int) (next - out->data);
	return i;
}

void
profile_fold(StringInfo out, const char *utf8, int length)
{
	int offset = 0;

	while ((offset += fold_ascii(out, utf8 + offset, length - offset)) <
		   length)
	{
		utf8proc_int32_t character;
		utf8proc_ssize_t bytes =
			utf8proc_iterate((const utf8proc_uint8_t *) utf8 + offset,
							 length - offset, &character);

		CHECK_FOR_INTERRUPTS();
		if (bytes < 0)
			appendStringInfoChar(out, utf8[offset]);
		else
			fold_character(out, character);
		offset += Max((int) bytes, 1);
	}
}
