/*
 * text.c
 *		A file that is to be read as text, and its encoding.
 *
 * ICU detects the encoding from one chunk.  The first byte that is not UTF-8
 * may be the file's last, so the whole file is checked for that chunk.
 */
#include "postgres.h"

#include <unicode/ucsdet.h>
#include <unicode/utf8.h>

#include "file/block.h"
#include "file/decoder.h"
#include "file/encoding.h"
#include "file/text.h"

/*
 * ICU gives a confidence of 10 to whatever the bytes allow.  Short of 100 it
 * may be judging the English around a few foreign names.
 */
#define NO_EVIDENCE 10
#define CONFIDENT 100

/* The chunk starts so far before the byte in doubt. */
#define LEAD_IN_BYTES 256

/*
 * The pound, and the quotes, dashes and signs that Windows' code pages share.
 * ICU goes by the letters of a language, and these are none: asked about a few
 * pounds among place names, it may answer that they are the Polish L.
 */
#define WINDOWS_SIGNS                                                         \
	"\xA3\x80\x85\x91\x92\x93\x94\x95\x96\x97\x99\xA0\xA7\xA9\xAE\xB0\xB7"

/* Outside East Asia, UTF-16 has fewer units than one in so many like "ab". */
#define UNITS_PER_PAIR 16

/* Western text has more than so many of those for each accented letter. */
#define PAIRS_PER_HIGH_BYTE 4

/* How well a file passes for UTF-8. */
typedef struct Utf8Check
{
	int64 characters; /* beyond ASCII */
	int64 misfits;	  /* bytes that are part of no character */
	int64 letters;	  /* misfits that are not among WINDOWS_SIGNS */

	/* The first such letter, zero (UTF-16) or escape (ISO 2022); or -1. */
	int64 doubt;
} Utf8Check;

static void
doubt_at(Utf8Check *check, int64 place)
{
	if (check->doubt < 0 || place < check->doubt)
		check->doubt = place;
}

/* Checks the characters that start before `stop`, and returns their end. */
static int
check_chunk(Utf8Check *check, int64 offset, const char *chunk, int stop,
			int length)
{
	const char *control = offset == 0 ? memchr(chunk, '\0', length) : NULL;
	int at = 0;

	if (control == NULL)
		control = memchr(chunk, '\x1B', length);
	if (control != NULL)
		doubt_at(check, offset + (control - chunk));

	while ((at += block_ascii_span(chunk + at, Max(stop - at, 0))) < stop)
	{
		int start = at;
		UChar32 character;

		U8_NEXT(chunk, at, length, character);
		check->characters += character >= 0;
		check->misfits += character < 0;
		if (character < 0 && strchr(WINDOWS_SIGNS, chunk[start]) == NULL)
		{
			check->letters++;
			doubt_at(check, offset + start);
		}
	}
	return at;
}

static Utf8Check
check_utf8(const FileInput *input, char *chunk)
{
	Utf8Check check = {.doubt = -1};

	for (int64 offset = 0; offset < input->size;)
	{
		int length = file_read(input, offset, chunk, FILE_CHUNK_BYTES);
		bool last = offset + length == input->size;

		offset += check_chunk(&check, offset, chunk,
							  last ? length : length - U8_MAX_LENGTH, length);
	}
	return check;
}

static bool
is_printable(char byte)
{
	return byte >= ' ' && byte <= '~';
}

/*
 * ICU takes a zero or two among the first 30 bytes for UTF-16.  But they only
 * pad cells if ASCII characters stand side by side.  Chinese in UTF-16 has
 * such pairs too, among many bytes that are not ASCII.
 */
static bool
has_narrow_text(const char *chunk, int length)
{
	int units = 0;
	int pairs = 0;
	int high = 0;

	for (int i = 0; i + 1 < length; i += 2)
	{
		units += chunk[i] != '\0' || chunk[i + 1] != '\0';
		pairs += is_printable(chunk[i]) && is_printable(chunk[i + 1]);
		high += (IS_HIGHBIT_SET(chunk[i]) != 0) +
				(IS_HIGHBIT_SET(chunk[i + 1]) != 0);
	}
	return pairs > high * PAIRS_PER_HIGH_BYTE &&
		   pairs * UNITS_PER_PAIR > units;
}

/* ICU's choice for the text at that place, or -1 if it has none. */
static int
ask_icu(const FileInput *input, int64 place, char *chunk, int *confidence)
{
	int64 start =
		TYPEALIGN_DOWN(sizeof(UChar32), Max(0, place - LEAD_IN_BYTES));
	int length = file_read(input, start, chunk, FILE_CHUNK_BYTES);
	UErrorCode status = U_ZERO_ERROR;
	UCharsetDetector *detector = ucsdet_open(&status);
	const UCharsetMatch *match;
	int encoding = -1;

	ucsdet_setText(detector, chunk, length, &status);
	match = ucsdet_detect(detector, &status);
	if (match != NULL && ucsdet_getConfidence(match, &status) < CONFIDENT &&
		memchr(chunk, '\0', length) != NULL && has_narrow_text(chunk, length))
	{
		ucsdet_setText(detector, chunk, file_drop_zeros(chunk, length),
					   &status);
		match = ucsdet_detect(detector, &status);
	}
	*confidence = match != NULL ? ucsdet_getConfidence(match, &status) : 0;
	if (*confidence > NO_EVIDENCE)
		encoding = file_encoding_by_name(ucsdet_getName(match, &status));
	ucsdet_close(detector);

	/* It names the narrowest that fits the chunk, which is not the file. */
	return encoding == PG_LATIN1   ? PG_WIN1252
		   : encoding == PG_LATIN5 ? PG_WIN1254
		   : encoding == PG_EUC_KR ? PG_UHC
								   : encoding;
}

static int
detect_encoding(const FileInput *input, char *chunk, FileNotes *notes)
{
	Utf8Check check = check_utf8(input, chunk);
	int confidence = CONFIDENT;
	int encoding = check.doubt >= 0
					   ? ask_icu(input, check.doubt, chunk, &confidence)
					   : -1;

	if (encoding >= FILE_ENCODING_UTF16LE && encoding <= FILE_ENCODING_UTF32BE)
		return encoding;
	if (check.misfits == 0 &&
		(check.characters > 0 || encoding < FILE_ENCODING_ISO2022JP))
		return PG_UTF8;
	if (encoding < 0 || encoding == PG_UTF8 ||
		(check.misfits > 0 && check.letters == 0))
		encoding = PG_WIN1252;

	if (check.characters > (encoding == PG_WIN1252 ? 0 : check.misfits))
	{
		file_note(
			notes, NOTE_WARNING,
			"the text is only partly UTF-8, and the rest was read as Windows-1252; set encoding if that is wrong");
		return FILE_ENCODING_MIXED;
	}
	file_note(
		notes, confidence < CONFIDENT ? NOTE_WARNING : NOTE_NOTICE,
		psprintf(
			"the text is not UTF-8, and was read as %s; set encoding if that is wrong",
			file_encoding_name(encoding)));
	return encoding;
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
