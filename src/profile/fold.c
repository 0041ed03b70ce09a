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

/* What a character of the Latin alphabets becomes, once it has been met. */
typedef struct Folded
{
	char bytes[7];
	uint8 length; /* plus one */
} Folded;

/* It may write eight bytes, however few it keeps. */
static void
fold_latin(StringInfo out, utf8proc_int32_t character)
{
	static Folded known[FIRST_ACCENT];
	Folded *folded = &known[character];
	int start = out->len;

	if (folded->length > 0)
	{
		if (out->len + (int) sizeof(Folded) >= out->maxlen)
			enlargeStringInfo(out, sizeof(Folded));
		memcpy(out->data + start, folded, sizeof(Folded));
		out->len += folded->length - 1;
		return;
	}
	fold_character(out, character);
	if (out->len - start > (int) sizeof(folded->bytes))
		return;
	memcpy(folded->bytes, out->data + start, out->len - start);
	folded->length = out->len - start + 1;
}

/*
 * Folds the first bytes of a word, which are ASCII and have only zeros after
 * them.  It writes eight bytes, and returns the end of those that count.
 */
static inline char *
fold_word(char *next, uint64 word, int length)
{
	uint64 lower = word | EACH_BYTE * ('a' - 'A');
	uint64 dropped =
		~ascii_alphanumerics(word) &
		ASCII_HIGH_BITS >> BITS_PER_BYTE * (sizeof(word) - length);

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

/*
 * Likewise for a block of ASCII, which another block must follow.  Each run of
 * bytes that stay is copied with all that follows it, and the next run covers
 * the excess.
 */
static inline char *
fold_block(char *next, const char *text, ByteBlock block)
{
	ByteBlock lower = block | ('a' - 'A');
	uint32 ends = block_bits(~(((lower >= 'a') & (lower <= 'z')) |
							   ((block >= '0') & (block <= '9')))) |
				  1 << BLOCK_BYTES;

	for (int start = 0;; ends &= ends - 1)
	{
		int end = pg_rightmost_one_pos32(ends);

		lower = block_at(text + start) | ('a' - 'A');
		memcpy(next, &lower, BLOCK_BYTES);
		next += end - start;
		start = end + 1;
		if (start >= BLOCK_BYTES)
			return next;
	}
}

/* The bytes from `start` on, of which there are fewer than eight. */
static inline uint64
last_word(const char *text, int start, int length)
{
	uint64 word = 0;

	if (length >= (int) sizeof(word))
		return ascii_word_at(text + length - sizeof(word)) >>
			   BITS_PER_BYTE * (sizeof(word) - (length - start));
	for (int i = length - 1; i >= start; i--)
		word = word << BITS_PER_BYTE | (uint8) text[i];
	return word;
}

/* Folds the ASCII from `start` on, and returns where that ends. */
static inline int
fold_ascii(StringInfo out, const char *text, int start, int length)
{
	int room = length - start + (int) sizeof(uint64);
	char *next;

	if (out->len + room >= out->maxlen)
		enlargeStringInfo(out, room);
	next = out->data + out->len;
	for (; start + 2 * BLOCK_BYTES <= length &&
		   block_bits(block_at(text + start)) == 0;
		 start += BLOCK_BYTES)
		next = fold_block(next, text + start, block_at(text + start));
	for (; start + (int) sizeof(uint64) <= length; start += sizeof(uint64))
	{
		uint64 word = ascii_word_at(text + start);

		if ((word & ASCII_HIGH_BITS) != 0)
			break;
		next = fold_word(next, word, sizeof(word));
	}
	if (start < length)
	{
		int count = Min(length - start, (int) sizeof(uint64));
		uint64 word = count == sizeof(uint64) ? ascii_word_at(text + start)
											  : last_word(text, start, length);

		if ((word & ASCII_HIGH_BITS) != 0)
		{
			count =
				pg_rightmost_one_pos64(word & ASCII_HIGH_BITS) / BITS_PER_BYTE;
			word &= (UINT64CONST(1) << BITS_PER_BYTE * count) - 1;
		}
		if (count > 0)
			next = fold_word(next, word, count);
		start += count;
	}
	*next = '\0';
	out->len = (int) (next - out->data);
	return start;
}

void
profile_fold(StringInfo out, const char *utf8, int length)
{
	int offset = 0;

	while ((offset = fold_ascii(out, utf8, offset, length)) < length)
	{
		utf8proc_int32_t character;
		utf8proc_ssize_t bytes =
			utf8proc_iterate((const utf8proc_uint8_t *) utf8 + offset,
							 length - offset, &character);

		CHECK_FOR_INTERRUPTS();
		if (bytes < 0)
			appendStringInfoChar(out, utf8[offset]);
		else if (character < FIRST_ACCENT)
			fold_latin(out, character);
		else
			fold_character(out, character);
		offset += Max((int) bytes, 1);
	}
}
