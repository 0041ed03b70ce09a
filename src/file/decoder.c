/*
 * decoder.c
 *		A file's bytes as a stream of valid UTF-8, with "\n" for every kind of
 *		line end and with no zero bytes.
 *
 * PostgreSQL converts the encodings it knows.  It has no UTF-16 or UTF-32.
 */
#include "postgres.h"

#include "file/codepage.h"
#include "file/encoding.h"

#define MAX_CODE_POINT 0x10FFFF
#define BYTE_ORDER_MARK "\xEF\xBB\xBF"

/*
 * The check for valid UTF-8 reads all that it is given before it looks for the
 * first fault, so after one fault it is given little at a time.
 */
#define SHORT_STRIDE 32

static void
append_code_point(StringInfo text, pg_wchar code_point)
{
	unsigned char bytes[MAX_MULTIBYTE_CHAR_LEN];

	unicode_to_utf8(code_point, bytes);
	appendBinaryStringInfo(text, (char *) bytes, pg_utf_mblen(bytes));
}

static pg_wchar
code_unit(const char *bytes, int width, bool big_endian)
{
	pg_wchar unit = 0;

	for (int i = 0; i < width; i++)
		unit = unit << 8 | (uint8) bytes[big_endian ? i : width - 1 - i];
	return unit;
}

/* Like file_convert(), for code units of `width` bytes. */
static int
convert_wide(int width, bool big_endian, const char *bytes, int length,
			 StringInfo text)
{
	int used = 0;

	while (used + width <= length)
	{
		pg_wchar unit = code_unit(bytes + used, width, big_endian);

		if (width == 2 && is_utf16_surrogate_first(unit) && used + 4 <= length)
		{
			pg_wchar second = code_unit(bytes + used + 2, width, big_endian);

			if (!is_utf16_surrogate_second(second))
				break;
			unit = surrogate_pair_to_codepoint(unit, second);
			used += width;
		}
		else if (is_utf16_surrogate_first(unit) ||
				 is_utf16_surrogate_second(unit) || unit > MAX_CODE_POINT)
			break;
		append_code_point(text, unit);
		used += width;
	}
	return used;
}

/* Like file_convert(), for every encoding. */
static int
convert(const FileDecoder *decoder, const char *bytes, int length,
		StringInfo text)
{
	int encoding = decoder->encoding;
	int used;

	switch (encoding)
	{
		case FILE_ENCODING_UTF16LE:
		case FILE_ENCODING_UTF16BE:
			return convert_wide(2, encoding == FILE_ENCODING_UTF16BE, bytes,
								length, text);
		case FILE_ENCODING_UTF32LE:
		case FILE_ENCODING_UTF32BE:
			return convert_wide(4, encoding == FILE_ENCODING_UTF32BE, bytes,
								length, text);
		case PG_UTF8:
		case FILE_ENCODING_MIXED:
			used = pg_encoding_verifymbstr(PG_UTF8, bytes, length);
			appendBinaryStringInfo(text, bytes, used);
			return used;
		default:
			if (decoder->page == NULL)
				return file_convert(encoding, PG_UTF8, bytes, length, text);
			code_page_convert(decoder->page, bytes, length, text);
			return length;
	}
}

/* Takes at least the byte at which convert() stopped, unless it is invalid. */
static int
convert_odd_bytes(const FileDecoder *decoder, int position, int length,
				  StringInfo text)
{
	const char *byte = decoder->chunk + position;
	int zeros = 0;

	/* Exports of fixed-width fields pad them with zeros. */
	while (position + zeros < length && byte[zeros] == '\0')
		zeros++;
	if (zeros > 0 && (decoder->encoding < FILE_ENCODING_UTF16LE ||
					  decoder->encoding == FILE_ENCODING_MIXED))
		return zeros;

	if (decoder->encoding == FILE_ENCODING_MIXED)
	{
		code_page_convert(decoder->page, byte, 1, text);
		return 1;
	}
	if (!decoder->on_trial)
		ereport(
			ERROR,
			(errcode(ERRCODE_CHARACTER_NOT_IN_REPERTOIRE),
			 errmsg("file is not valid %s at byte %lld",
					file_encoding_name(decoder->encoding),
					(long long) (decoder->offset + position + 1)),
			 errhint(
				 "If the file is whole, set encoding to the one it was saved in.")));
	return 0;
}

/* Rewrites the line ends, and drops the zeros, of the text from `start` on. */
static void
unify_line_ends(FileDecoder *decoder, StringInfo text, int start)
{
	char *to = text->data + start;
	const char *from = to;
	const char *end = text->data + text->len;

	while (from < end)
	{
		size_t run;

		if (decoder->after_cr && *from == '\n')
			from++;
		run = strcspn(from, "\r");
		if (to != from)
			memmove(to, from, run);
		to += run;
		from += run;
		decoder->after_cr = *from == '\r';
		if (decoder->after_cr)
			*to++ = '\n';
		from++;
	}
	text->len = (int) (to - text->data);
	*to = '\0';
}

void
file_decoder_start(FileDecoder *decoder, const FileInput *input, int encoding)
{
	*decoder = (FileDecoder){
		.input = input,
		.encoding = encoding,
		.chunk = palloc(FILE_CHUNK_BYTES),
		.page = code_page_of(encoding == FILE_ENCODING_MIXED ? PG_WIN1252
															 : encoding)};
	if (encoding > FILE_ENCODING_MIXED && decoder->page == NULL)
		ereport(ERROR, (errcode(ERRCODE_FEATURE_NOT_SUPPORTED),
						errmsg("this system's iconv cannot convert %s",
							   file_encoding_name(encoding))));
}

/* Appends the next chunk of the file to the text.  False at the end. */
bool
file_decode_more(FileDecoder *decoder, StringInfo text)
{
	int length = file_read(decoder->input, decoder->offset, decoder->chunk,
						   FILE_CHUNK_BYTES);
	bool last = decoder->offset + length == decoder->input->size;
	int start = text->len;
	int stride = length;
	int used = 0;

	if (length == 0)
		return false;

	/* A character that the chunk cuts short starts the next chunk. */
	while (length - used >= (last ? 1 : MAX_MULTIBYTE_CHAR_LEN))
	{
		int converted = convert(decoder, decoder->chunk + used,
								Min(length - used, stride), text);

		if (converted == 0)
		{
			converted = convert_odd_bytes(decoder, used, length, text);
			if (converted == 0)
				return false;
			stride = SHORT_STRIDE;
		}
		used += converted;
	}

	if (decoder->offset == 0 &&
		strncmp(text->data + start, BYTE_ORDER_MARK, 3) == 0)
		memset(text->data + start, 0, 3);
	unify_line_ends(decoder, text, start);
	decoder->offset += used;
	return true;
}

void
file_decoder_end(FileDecoder *decoder)
{
	pfree(decoder->chunk);
}
