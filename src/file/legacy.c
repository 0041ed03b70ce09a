/*
 * legacy.c
 *		Which encoding a file has that is neither Unicode nor Windows-1252.
 *
 * uchardet proposes one.  It knows neither DOS's code page nor the
 * Macintosh's, and errs on a few words, so each candidate must also turn the
 * text into letters.
 */
#include "postgres.h"

#include <uchardet/uchardet.h>
#include <utf8proc.h>

#include "file/codepage.h"
#include "file/encoding.h"
#include "file/legacy.h"

/* Of lines that are not all ASCII. */
#define SAMPLE_BYTES 16384

/* Text has fewer oddities than one in this many characters outside ASCII. */
#define ODDITY_RARITY 10

/* With so many of those, uchardet's word is no longer a guess. */
#define SURE_CHARACTERS 200

/* Scripts that share no word with Latin letters. */
#define FIRST_GREEK 0x0370
#define LAST_THAI 0x0E7F

/* uchardet's names that PostgreSQL lacks, and encodings with a fuller twin. */
static const struct
{
	const char *name;
	int encoding;
} aliases[] = {{"IBM866", PG_WIN866},
			   {"IBM852", FILE_ENCODING_CP852},
			   {"MAC-CYRILLIC", FILE_ENCODING_MACCYRILLIC},
			   {"TIS-620", PG_WIN874},
			   {"ISO-8859-11", PG_WIN874},
			   {"EUC-KR", PG_UHC},
			   {"ISO-8859-9", PG_WIN1254}};

typedef struct Sense
{
	int characters; /* outside ASCII */
	int oddities;
} Sense;

static void
take_sample(const FileInput *input, StringInfo sample)
{
	char *chunk = palloc(FILE_CHUNK_BYTES);

	for (int64 offset = 0; offset < input->size && sample->len < SAMPLE_BYTES;)
	{
		int length = file_read(input, offset, chunk, FILE_CHUNK_BYTES);
		int start = 0;
		bool wanted = false;

		for (int i = 0; i < length && sample->len < SAMPLE_BYTES; i++)
		{
			wanted |= IS_HIGHBIT_SET(chunk[i]) != 0;
			if (chunk[i] != '\n' && chunk[i] != '\r' &&
				offset + i + 1 < input->size)
				continue;
			if (wanted)
				appendBinaryStringInfo(sample, chunk + start, i + 1 - start);
			start = i + 1;
			wanted = false;
		}

		/* The next chunk starts with a line, unless one fills this. */
		if (start == 0 && wanted)
		{
			appendBinaryStringInfo(sample, chunk, length);
			break;
		}
		offset += start > 0 ? start : length;
	}
	pfree(chunk);
}

static int
ask_detector(const StringInfoData *sample)
{
	uchardet_t detector = uchardet_new();
	char name[NAMEDATALEN];

	uchardet_handle_data(detector, sample->data, sample->len);
	uchardet_data_end(detector);
	strlcpy(name, uchardet_get_charset(detector), sizeof(name));
	uchardet_delete(detector);

	for (size_t i = 0; i < lengthof(aliases); i++)
	{
		if (strcmp(name, aliases[i].name) == 0)
			return aliases[i].encoding;
	}
	return pg_char_to_encoding(name);
}

static bool
is_foreign(pg_wchar c)
{
	return c >= FIRST_GREEK && c <= LAST_THAI;
}

static bool
is_cased(utf8proc_category_t category)
{
	return category == UTF8PROC_CATEGORY_LL ||
		   category == UTF8PROC_CATEGORY_LU;
}

/* For neighbours, one of which is outside ASCII. */
static bool
is_odd_pair(pg_wchar first, pg_wchar second)
{
	utf8proc_category_t before = utf8proc_category((int32) first);
	utf8proc_category_t after = utf8proc_category((int32) second);

	if (is_cased(before) && is_cased(after))
		return is_foreign(first) != is_foreign(second) ||
			   (before == UTF8PROC_CATEGORY_LL &&
				after == UTF8PROC_CATEGORY_LU);

	/* Of what is no letter, words have only apostrophes, dashes and spaces. */
	if (second >= HIGHBIT && after == UTF8PROC_CATEGORY_CC)
		return true;
	if (is_cased(before) == is_cased(after))
		return first >= HIGHBIT && second >= HIGHBIT &&
			   before >= UTF8PROC_CATEGORY_SM &&
			   before <= UTF8PROC_CATEGORY_SO;
	if ((is_cased(before) ? second : first) < HIGHBIT)
		return false;
	switch (is_cased(before) ? after : before)
	{
		case UTF8PROC_CATEGORY_PF:
		case UTF8PROC_CATEGORY_PI:
		case UTF8PROC_CATEGORY_PD:
		case UTF8PROC_CATEGORY_ZS:
			return false;
		case UTF8PROC_CATEGORY_LO:
			/* A byte of a Latin word can pair with the letter after it. */
			return utf8proc_category((int32) Min(first, second)) ==
				   UTF8PROC_CATEGORY_LL;
		default:
			return true;
	}
}

static void
judge_text(const char *text, Sense *sense)
{
	const unsigned char *next = (const unsigned char *) text;

	for (pg_wchar previous = ' '; *next != '\0'; next += pg_utf_mblen(next))
	{
		pg_wchar c = utf8_to_unicode(next);

		sense->characters += c >= HIGHBIT;
		sense->oddities +=
			Max(previous, c) >= HIGHBIT && is_odd_pair(previous, c);
		previous = c;
	}
}

/*
 * Decodes the input, and judges it unless `sense` is NULL.  False if invalid.
 */
static bool
try_encoding(const FileInput *input, int encoding, Sense *sense)
{
	FileDecoder decoder;
	StringInfoData text;

	initStringInfo(&text);
	file_decoder_start(&decoder, input, encoding);
	decoder.on_trial = true;
	for (bool more = true; more; resetStringInfo(&text))
	{
		more = file_decode_more(&decoder, &text);
		if (sense != NULL)
			judge_text(text.data, sense);
	}
	file_decoder_end(&decoder);
	pfree(text.data);
	return decoder.offset == input->size;
}

static int
choose_encoding(const FileInput *input, const StringInfoData *sample,
				bool *sure)
{
	FileInput lines = file_from_memory(sample->data, sample->len);
	int candidates[] = {ask_detector(sample), FILE_ENCODING_CP850,
						FILE_ENCODING_MACINTOSH, PG_WIN1250, PG_WIN1251};

	for (size_t i = 0; i < lengthof(candidates); i++)
	{
		int encoding = candidates[i];
		Sense sense = {0};

		if (encoding <= PG_SQL_ASCII || encoding == PG_UTF8 ||
			encoding == PG_WIN1252 || encoding == PG_LATIN1 ||
			(encoding > FILE_ENCODING_MIXED && code_page_of(encoding) == NULL))
			continue;
		try_encoding(&lines, encoding, &sense);
		*sure = i == 0 && sense.characters >= SURE_CHARACTERS;
		if (sense.oddities * ODDITY_RARITY < sense.characters &&
			try_encoding(input, encoding, NULL))
			return encoding;
	}
	return -1;
}

int
legacy_encoding(const FileInput *input, FileNotes *notes)
{
	StringInfoData sample;
	bool sure = false;
	int encoding;

	initStringInfo(&sample);
	take_sample(input, &sample);
	encoding = choose_encoding(input, &sample, &sure);
	pfree(sample.data);
	if (encoding >= 0)
		file_note(
			notes, sure ? NOTE_NOTICE : NOTE_WARNING,
			psprintf(
				"the text is not UTF-8, and was read as %s; set encoding if that is wrong",
				file_encoding_name(encoding)));
	return encoding;
}
