/*
 * decoder.c
 *		A file's bytes as a stream of valid UTF-8.
 *
 * ICU converts them.  UTF-8 itself is only checked, and the server converts
 * the few of its encodings that ICU lacks.
 */
#include "postgres.h"

#include <unicode/ucnv.h>
#include <unicode/ustring.h>

#include "file/decoder.h"
#include "file/encoding.h"
#include "file/guard.h"

#define BYTE_ORDER_MARK "\xEF\xBB\xBF"

/* A byte gives two code units at most, and ICU may have kept a few bytes. */
#define MAX_KEPT_BYTES 32
#define MAX_UNITS (2 * (FILE_CHUNK_BYTES + MAX_KEPT_BYTES))
#define MAX_BYTES_PER_UNIT 3

struct FileDecoder
{
	const FileInput *input;
	int encoding;
	int64 offset; /* of the first byte not yet decoded */

	/* Each is NULL if the encoding has no need of it. */
	char *chunk;
	UChar *units;
	UConverter *converter;
	UConverter *western; /* for what is not UTF-8 in a mixture */
	FileGuard *guards[2];
};

static void
refuse_byte(const FileDecoder *decoder, int position)
{
	ereport(
		ERROR,
		(errcode(ERRCODE_CHARACTER_NOT_IN_REPERTOIRE),
		 errmsg("file is not valid %s at byte %lld",
				file_encoding_name(decoder->encoding),
				(long long) (decoder->offset + position + 1)),
		 errhint(
			 "If the file is whole, set encoding to the one it was saved in.")));
}

static void
close_converter(void *converter)
{
	ucnv_close(converter);
}

static UConverter *
open_converter(int encoding, FileGuard **guard)
{
	UErrorCode status = U_ZERO_ERROR;
	UConverter *converter;

	*guard = guard_create(close_converter);
	converter = guard_hold(
		*guard, ucnv_open(file_encoding_icu_name(encoding), &status));
	ucnv_setToUCallBack(converter, UCNV_TO_U_CALLBACK_STOP, NULL, NULL, NULL,
						&status);
	if (U_FAILURE(status))
		ereport(ERROR,
				(errcode(ERRCODE_FEATURE_NOT_SUPPORTED),
				 errmsg("ICU cannot convert %s: %s",
						file_encoding_name(encoding), u_errorName(status))));
	return converter;
}

int
file_drop_zeros(char *bytes, int length)
{
	char *to = memchr(bytes, '\0', length);

	if (to == NULL)
		return length;
	for (const char *from = to; from < bytes + length; from++)
	{
		if (*from != '\0')
			*to++ = *from;
	}
	return (int) (to - bytes);
}

static int
decode_by_icu(FileDecoder *decoder, StringInfo text)
{
	int length = file_read(decoder->input, decoder->offset, decoder->chunk,
						   FILE_CHUNK_BYTES);
	const char *next = decoder->chunk;
	UChar *unit = decoder->units;
	UErrorCode status;
	int32 added;

	for (;;)
	{
		char misfit[MAX_KEPT_BYTES];
		int8 count = sizeof(misfit);

		status = U_ZERO_ERROR;
		ucnv_toUnicode(
			decoder->converter, &unit, decoder->units + MAX_UNITS, &next,
			decoder->chunk + length, NULL,
			(UBool) (decoder->offset + length == decoder->input->size),
			&status);
		if (U_SUCCESS(status))
			break;
		status = U_ZERO_ERROR;
		ucnv_getInvalidChars(decoder->converter, misfit, &count, &status);
		if (decoder->western == NULL || count == 0)
			refuse_byte(decoder, (int) (next - decoder->chunk) - count);
		unit += ucnv_toUChars(decoder->western, unit, count, misfit, count,
							  &status);
	}

	enlargeStringInfo(text,
					  (int) (unit - decoder->units) * MAX_BYTES_PER_UNIT);
	u_strToUTF8(text->data + text->len, text->maxlen - text->len, &added,
				decoder->units, (int32) (unit - decoder->units), &status);
	if (U_FAILURE(status))
		refuse_byte(decoder, 0);
	text->len += file_drop_zeros(text->data + text->len, added);
	return length;
}

/*
 * Returns the bytes taken.  A character that the chunk cuts short starts the
 * next chunk.
 */
static int
decode_by_server(FileDecoder *decoder, StringInfo text)
{
	char *bytes = decoder->chunk;
	int length;
	int kept;
	int used;

	if (decoder->encoding == PG_UTF8)
	{
		enlargeStringInfo(text, FILE_CHUNK_BYTES);
		bytes = text->data + text->len;
	}
	length =
		file_read(decoder->input, decoder->offset, bytes, FILE_CHUNK_BYTES);
	kept = file_drop_zeros(bytes, length);
	if (decoder->encoding == PG_UTF8)
		text->len += used = pg_encoding_verifymbstr(PG_UTF8, bytes, kept);
	else
		used = file_convert(decoder->encoding, PG_UTF8, bytes, kept, text);

	if (kept - used >= (decoder->offset + length == decoder->input->size
							? 1
							: MAX_MULTIBYTE_CHAR_LEN))
		refuse_byte(decoder, used);
	return length - (kept - used);
}

FileDecoder *
file_decoder_start(const FileInput *input, int encoding)
{
	FileDecoder *decoder = palloc(sizeof(FileDecoder));

	*decoder = (FileDecoder){.input = input, .encoding = encoding};
	if (encoding == PG_UTF8)
		return decoder;
	decoder->chunk = palloc(FILE_CHUNK_BYTES);
	if (file_encoding_icu_name(encoding) == NULL)
		return decoder;
	decoder->units = palloc(MAX_UNITS * sizeof(UChar));
	decoder->converter = open_converter(encoding, &decoder->guards[0]);
	if (encoding == FILE_ENCODING_MIXED)
		decoder->western = open_converter(PG_WIN1252, &decoder->guards[1]);
	return decoder;
}

bool
file_decode_more(FileDecoder *decoder, StringInfo text)
{
	int mark = (int) strlen(BYTE_ORDER_MARK);
	bool first = decoder->offset == 0;
	int start = text->len;

	if (decoder->offset == decoder->input->size)
		return false;
	decoder->offset += decoder->converter != NULL
						   ? decode_by_icu(decoder, text)
						   : decode_by_server(decoder, text);
	text->data[text->len] = '\0';

	if (first && strncmp(text->data + start, BYTE_ORDER_MARK, mark) == 0)
	{
		text->len -= mark;
		memmove(text->data + start, text->data + start + mark,
				text->len - start + 1);
	}
	return true;
}

void
file_decoder_end(FileDecoder *decoder)
{
	for (size_t i = 0; i < lengthof(decoder->guards); i++)
	{
		if (decoder->guards[i] != NULL)
			guard_release(decoder->guards[i]);
	}
	if (decoder->chunk != NULL)
		pfree(decoder->chunk);
	if (decoder->units != NULL)
		pfree(decoder->units);
	pfree(decoder);
}
