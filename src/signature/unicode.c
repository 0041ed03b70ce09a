/*
 * unicode.c
 *		Case and spelling by Unicode's rules, whatever the locale.
 */
#include "postgres.h"

#include <utf8proc.h>

#include "miscadmin.h"

#include "signature/unicode.h"

#define NFKC_CASEFOLD                                                         \
	(UTF8PROC_STABLE | UTF8PROC_COMPOSE | UTF8PROC_COMPAT |                   \
	 UTF8PROC_CASEFOLD | UTF8PROC_IGNORE)

/* The longest decomposition, that of U+FDFA, has 18 characters. */
#define MAX_DECOMPOSITION 32

/*
 * utf8proc orders a run of combining marks in quadratic time, and cannot be
 * cancelled.  Unicode's stream-safe format finds 30 enough for any language.
 */
#define MAX_COMBINING_MARKS 256

#define MAX_UTF8_BYTES 4
#define NEXT_LINE 0x85

/* Reads the character at *offset, and moves past it. */
static utf8proc_int32_t
next_character(const char *utf8, int length, int *offset)
{
	utf8proc_int32_t character;
	utf8proc_ssize_t bytes =
		utf8proc_iterate((const utf8proc_uint8_t *) utf8 + *offset,
						 length - *offset, &character);

	if (bytes < 0)
		ereport(ERROR,
				(errcode(ERRCODE_CHARACTER_NOT_IN_REPERTOIRE),
				 errmsg("text is not valid UTF-8"),
				 errdetail("The first bad byte is number %d.", *offset + 1),
				 errhint("Convert the text to UTF-8 first.")));
	CHECK_FOR_INTERRUPTS();
	*offset += (int) bytes;
	return character;
}

static void
append_character(StringInfo out, utf8proc_int32_t character)
{
	utf8proc_uint8_t bytes[MAX_UTF8_BYTES];

	if (character < HIGHBIT)
		appendStringInfoCharMacro(out, (char) character);
	else
		appendBinaryStringInfo(out, (const char *) bytes,
							   (int) utf8proc_encode_char(character, bytes));
}

void
canonical_lower(StringInfo out, const char *utf8, int length)
{
	for (int offset = 0; offset < length;)
		append_character(
			out, utf8proc_tolower(next_character(utf8, length, &offset)));
}

/* Characters in the text's decomposition.  Checks that it is safe to make. */
static utf8proc_ssize_t
decomposed_length(const char *utf8, int length)
{
	utf8proc_ssize_t total = 0;
	int marks = 0;

	for (int offset = 0; offset < length;)
	{
		utf8proc_int32_t parts[MAX_DECOMPOSITION];
		utf8proc_ssize_t count = utf8proc_decompose_char(
			next_character(utf8, length, &offset), parts, MAX_DECOMPOSITION,
			NFKC_CASEFOLD, NULL);

		for (int i = 0; i < Min(count, MAX_DECOMPOSITION); i++)
			marks = utf8proc_get_property(parts[i])->combining_class
						? marks + 1
						: 0;
		if (marks > MAX_COMBINING_MARKS)
			ereport(ERROR,
					(errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
					 errmsg("text has more than %d combining marks in a row",
							MAX_COMBINING_MARKS),
					 errhint("Sketch this text without normalizing it.")));
		total += count;
	}
	return total;
}

static bool
is_white_space(utf8proc_int32_t character)
{
	utf8proc_category_t category;

	if (character <= NEXT_LINE)
		return character == ' ' || character == NEXT_LINE ||
			   (character >= '\t' && character <= '\r');
	category = utf8proc_category(character);
	return category == UTF8PROC_CATEGORY_ZS ||
		   category == UTF8PROC_CATEGORY_ZL ||
		   category == UTF8PROC_CATEGORY_ZP;
}

/* Appends a character, unless it is a space at `start` or after another. */
static inline void
append_spaced(StringInfo out, int start, utf8proc_int32_t character)
{
	CHECK_FOR_INTERRUPTS();
	if (!is_white_space(character))
		append_character(out, character);
	else if (out->len > start && out->data[out->len - 1] != ' ')
		appendStringInfoCharMacro(out, ' ');
}

static void
append_folded(StringInfo out, const char *utf8, int length)
{
	int start = out->len;
	utf8proc_ssize_t count = decomposed_length(utf8, length);
	utf8proc_int32_t *folded = palloc(count * sizeof(utf8proc_int32_t));

	count = utf8proc_decompose((const utf8proc_uint8_t *) utf8, length, folded,
							   count, NFKC_CASEFOLD);
	if (count >= 0)
		count = utf8proc_normalize_utf32(folded, count, NFKC_CASEFOLD);
	if (count < 0)
		elog(ERROR, "could not normalize text: %s", utf8proc_errmsg(count));
	for (utf8proc_ssize_t i = 0; i < count; i++)
		append_spaced(out, start, folded[i]);
	pfree(folded);
}

void
canonical_normalize(StringInfo out, const char *utf8, int length)
{
	int start = out->len;
	int i;

	/* ASCII needs no tables.  Start again at the first sign of more. */
	for (i = 0; i < length && !IS_HIGHBIT_SET(utf8[i]); i++)
		append_spaced(out, start,
					  utf8[i] >= 'A' && utf8[i] <= 'Z' ? utf8[i] - 'A' + 'a'
													   : utf8[i]);
	if (i < length)
	{
		out->len = start;
		append_folded(out, utf8, length);
	}
	if (out->len > start && out->data[out->len - 1] == ' ')
		out->len--;
	out->data[out->len] = '\0';
}
