/*
 * text.c
 *		A file that is to be read as text, and its encoding.
 *
 * ICU detects the encoding from a sample.  The first byte that is not UTF-8
 * may be the file's last, so the whole file is searched for the place to
 * sample.
 */
#include "postgres.h"

#include <unicode/ucsdet.h>
#include <unicode/utf8.h>

#include "file/block.h"
#include "file/decoder.h"
#include "file/encoding.h"
#include "file/text.h"

/*
 * ICU's confidence runs to 100.  It gives 10 to what is merely possible, and
 * on lists of names it is sometimes wrong with more than 80.
 */
#define MERELY_POSSIBLE 10
#define LIKELY 50
#define CONFIDENT 90

/* Windows-1252 is by far the commonest, so another must lead it so clearly. */
#define CLEAR_LEAD 1.5

/* Windows-1252 forms a UTF-8 sequence by chance less than once in so many. */
#define CHANCE_UTF8 50

/* The sample starts so far before the first byte in doubt. */
#define LEAD_IN_BYTES (FILE_CHUNK_BYTES / 256)

#define LEAST_SAMPLE_BYTES 16

#define ESCAPE '\x1B'

/* What a file has besides plain ASCII. */
typedef struct Census
{
	int64 valid;   /* UTF-8 characters */
	int64 invalid; /* bytes that are part of none */
	int64 doubt; /* where the first such byte is that may be a letter, or -1 */
	int64 escape; /* where ISO 2022 may first shift, or -1 */

} Census;

typedef struct Detection
{
	int encoding;
	int confidence;
} Detection;

/* ICU names the narrowest encoding that fits the sample, not the file. */
static int
widened(int encoding)
{
	return encoding == PG_LATIN1   ? PG_WIN1252
		   : encoding == PG_LATIN5 ? PG_WIN1254
		   : encoding == PG_EUC_KR ? PG_UHC
								   : encoding;
}

/*
 * Returns the length of a sample from that place on.  It has only the cells
 * that are not plain ASCII, since the others are often in another language,
 * unless those are too few to go by.
 */
static int
take_sample(const FileInput *input, int64 place, char *chunk)
{
	int64 offset = Max(0, place - LEAD_IN_BYTES);
	int length = file_read(input, offset, chunk, FILE_CHUNK_BYTES);
	bool wanted = false;
	int kept = 0;

	for (int start = 0, i = 0; i < length; i++)
	{
		wanted |= IS_HIGHBIT_SET(chunk[i]) != 0;
		if (i + 1 < length && strchr("\r\n\t,;", chunk[i]) == NULL)
			continue;
		if (wanted)
		{
			memmove(chunk + kept, chunk + start, i + 1 - start);
			kept += i + 1 - start;
		}
		start = i + 1;
		wanted = false;
	}
	return kept >= LEAST_SAMPLE_BYTES
			   ? kept
			   : file_read(input, offset, chunk, FILE_CHUNK_BYTES);
}

static Detection
ask_icu(const char *chunk, int length)
{
	UErrorCode status = U_ZERO_ERROR;
	UCharsetDetector *detector = ucsdet_open(&status);
	Detection best = {PG_WIN1252, MERELY_POSSIBLE};
	const UCharsetMatch **matches;
	int32 count = 0;

	ucsdet_setText(detector, chunk, length, &status);
	matches = ucsdet_detectAll(detector, &count, &status);

	/* The likeliest come first. */
	for (int i = 0; U_SUCCESS(status) && i < count; i++)
	{
		Detection match = {widened(file_encoding_by_name(
							   ucsdet_getName(matches[i], &status))),
						   ucsdet_getConfidence(matches[i], &status)};
		bool is_close = match.encoding == PG_WIN1252 &&
						best.confidence < LIKELY &&
						match.confidence * CLEAR_LEAD > best.confidence;

		if (is_close ||
			(match.encoding >= 0 && match.confidence > best.confidence))
			best = match;
	}
	ucsdet_close(detector);
	return best;
}

/*
 * ICU goes by the language of the letters, so it can only go wrong on a file
 * that has just signs beyond ASCII, such as a few pounds.
 */
static void
count_invalid(Census *census, int64 place, char before, char byte, char after)
{
	static const char signs[] =
		"\x80\x85\x91\x92\x93\x94\x95\x96\x97\x99\xA0\xA3\xA7\xA9\xAE\xB0\xB2\xB7\xBD";
	static const char in_words[] =
		"\x85\x8A\x8C\x92\x96\x97\x9A\x9C\x9E\xA0\xAD\xB4\xB7";
	bool misfits = ascii_is_letter(before) && ascii_is_letter(after) &&
				   (uint8) byte < 0xC0 && strchr(in_words, byte) == NULL;

	census->invalid++;

	if (census->doubt < 0 && (misfits || strchr(signs, byte) == NULL))
		census->doubt = place;
}

/* Counts the characters that start before `stop`, and returns their end. */
static int
count_chunk(Census *census, int64 offset, const char *chunk, int stop,
			int length)
{
	const char *escape = memchr(chunk, ESCAPE, length);
	int at = 0;

	if (escape != NULL && census->escape < 0)
		census->escape = offset + (escape - chunk);
	while ((at += block_ascii_span(chunk + at, Max(stop - at, 0))) < stop)
	{
		int next = at;
		UChar32 character;

		U8_NEXT(chunk, next, length, character);
		if (character >= 0)
			census->valid++;
		else
			count_invalid(census, offset + at,
						  (char) (at > 0 ? chunk[at - 1] : 0), chunk[at],
						  (char) (at + 1 < length ? chunk[at + 1] : 0));
		at = character >= 0 ? next : at + 1;
	}
	return at;
}

static Census
take_census(const FileInput *input, char *chunk)
{
	Census census = {.doubt = -1, .escape = -1};

	for (int64 offset = 0; offset < input->size;)
	{
		int length = file_read(input, offset, chunk, FILE_CHUNK_BYTES);
		bool last = offset + length == input->size;

		offset += count_chunk(&census, offset, chunk,
							  last ? length : length - U8_MAX_LENGTH, length);
	}
	return census;
}

/* UTF-16 or UTF-32, by a byte order mark or by its zeros; or -1. */
static int
wide_encoding(const FileInput *input, char *chunk)
{
	int length = file_read(input, 0, chunk, FILE_CHUNK_BYTES);
	int encoding;

	if (length == 0 ||
		((uint8) chunk[0] < 0xFE && memchr(chunk, '\0', length) == NULL))
		return -1;
	encoding = ask_icu(chunk, length).encoding;
	return encoding >= FILE_ENCODING_UTF16LE &&
				   encoding <= FILE_ENCODING_UTF32BE
			   ? encoding
			   : -1;
}

static int
detect_encoding(const FileInput *input, char *chunk, FileNotes *notes)
{
	Detection found = {PG_WIN1252, CONFIDENT};
	int wide = wide_encoding(input, chunk);
	Census census;

	if (wide >= 0)
		return wide;

	census = take_census(input, chunk);
	if (census.invalid == 0 && census.valid == 0 && census.escape >= 0)
		found = ask_icu(chunk, take_sample(input, census.escape, chunk));
	else if (census.doubt >= 0)
		found = ask_icu(chunk, take_sample(input, census.doubt, chunk));
	if (census.invalid == 0 && found.encoding < FILE_ENCODING_ISO2022JP)
		return PG_UTF8;

	if (found.encoding == PG_UTF8 || census.valid > census.invalid ||
		(found.encoding == PG_WIN1252 &&
		 census.valid * CHANCE_UTF8 > census.invalid))
	{
		file_note(
			notes, NOTE_WARNING,
			"the text is only partly UTF-8, and the rest was read as Windows-1252; set encoding if that is wrong");
		return FILE_ENCODING_MIXED;
	}
	file_note(
		notes, found.confidence < CONFIDENT ? NOTE_WARNING : NOTE_NOTICE,
		psprintf(
			"the text is not UTF-8, and was read as %s; set encoding if that is wrong",
			file_encoding_name(found.encoding)));
	return found.encoding;
}

FileText *
file_open_text(const FileInput *input, int encoding)
{
	FileText *text = palloc0(sizeof(FileText));
	FileDecoder *decoder;

	if (encoding < 0)
	{
		char *chunk = palloc(FILE_CHUNK_BYTES);

		encoding = detect_encoding(input, chunk, &text->notes);
		pfree(chunk);
	}
	text->input = input;
	text->encoding = encoding;
	initStringInfo(&text->head);
	decoder = file_decoder_start(input, encoding);
	file_decode_more(decoder, &text->head);
	file_decoder_end(decoder);
	return text;
}
