/*
 * encoding.c
 *		Which character encoding a file has.
 *
 * A byte order mark or the pattern of zero bytes gives away UTF-16 and UTF-32.
 * Any other file is read to its end, because the first byte that is not UTF-8
 * may be the last.
 */
#include "postgres.h"

#include "file/ascii.h"
#include "file/encoding.h"
#include "file/legacy.h"

/* Bytes looked at for the zeros of a wide encoding. */
#define WIDE_SAMPLE_BYTES Min(4096, FILE_CHUNK_BYTES)

/*
 * Windows-1252 text forms a valid UTF-8 sequence by chance, though far less
 * than once in this many of its accented letters.
 */
#define CHANCE_UTF8 50

/* Western text has fewer odd bytes than one in this many outside ASCII. */
#define WESTERN_ODDNESS 4

static const char *const added_names[] = {
	"UTF16LE", "UTF16BE", "UTF32LE", "UTF32BE",	  "UTF8+WIN1252",
	"CP850",   "CP437",	  "CP852",	 "MACINTOSH", "MACCYRILLIC"};

StaticAssertDecl(lengthof(added_names) ==
					 FILE_ENCODING_END - FILE_ENCODING_UTF16LE,
				 "every added encoding needs a name");

/* The bytes outside ASCII. */
typedef struct Census
{
	int64 valid;   /* UTF-8 characters */
	int64 invalid; /* bytes that are part of none */
	int64 odd;	   /* those that make no sense in Windows-1252 either */
} Census;

const char *
file_encoding_name(int encoding)
{
	if (encoding >= FILE_ENCODING_UTF16LE)
		return added_names[encoding - FILE_ENCODING_UTF16LE];
	return pg_encoding_to_char(encoding);
}

/* Any of PostgreSQL's names, or of ours with or without a dash; else -1. */
int
file_encoding_by_name(const char *name)
{
	const char *plain = pg_strncasecmp(name, "UTF-", 4) == 0
							? psprintf("UTF%s", name + 4)
							: name;

	for (size_t i = 0; i < lengthof(added_names); i++)
	{
		if (pg_strcasecmp(plain, added_names[i]) == 0)
			return FILE_ENCODING_UTF16LE + (int) i;
	}
	return pg_char_to_encoding(name);
}

/* UTF-16 or UTF-32, or else -1. */
static int
wide_encoding(const char *bytes, int length)
{
	int zeros[4] = {0};
	int units = length / 4;
	int even;
	int odd;

	if (length >= 4 && memcmp(bytes, "\xFF\xFE\0\0", 4) == 0)
		return FILE_ENCODING_UTF32LE;
	if (length >= 4 && memcmp(bytes, "\0\0\xFE\xFF", 4) == 0)
		return FILE_ENCODING_UTF32BE;
	if (length >= 2 && memcmp(bytes, "\xFF\xFE", 2) == 0)
		return FILE_ENCODING_UTF16LE;
	if (length >= 2 && memcmp(bytes, "\xFE\xFF", 2) == 0)
		return FILE_ENCODING_UTF16BE;

	/* In any script, delimiters, digits and line ends have zero high bytes. */
	for (int i = 0; i < units * 4; i++)
		zeros[i % 4] += bytes[i] == '\0';
	if (zeros[3] == units && zeros[2] > units / 2 && zeros[0] < units / 2)
		return FILE_ENCODING_UTF32LE;
	if (zeros[0] == units && zeros[1] > units / 2 && zeros[3] < units / 2)
		return FILE_ENCODING_UTF32BE;

	even = zeros[0] + zeros[2];
	odd = zeros[1] + zeros[3];
	if (Max(even, odd) < 2 + units / 8 || Min(even, odd) * 4 > Max(even, odd))
		return -1;
	for (int i = 0; i + 1 < length; i += 2)
	{
		char low = bytes[i + (even > odd)];
		char high = bytes[i + (even < odd)];

		/* A line end without its zero: narrow text, padded with zeros. */
		if (low == '\n' || low == '\r')
			return high != '\0' ? -1
				   : even > odd ? FILE_ENCODING_UTF16BE
								: FILE_ENCODING_UTF16LE;
	}
	if (Max(even, odd) < units)
		return -1;
	return even > odd ? FILE_ENCODING_UTF16BE : FILE_ENCODING_UTF16LE;
}

/*
 * Would Windows-1252 make nonsense of the middle byte?  Other scripts come out
 * as runs of accents, and other Latin code pages as symbols inside words.
 */
static bool
is_odd(uint8 before, uint8 byte, uint8 after)
{
	static const char unassigned[] = "\x81\x8D\x8F\x90\x9D";
	static const char in_words[] =
		"\x85\x8A\x8C\x91\x92\x96\x97\x9A\x9C\x9E\xA0\xAD\xB4\xB7";

	if (strchr(unassigned, byte) != NULL)
		return true;
	if (IS_HIGHBIT_SET(before) && IS_HIGHBIT_SET(after))
		return byte != 0xA0;
	return byte < 0xC0 && ascii_is_letter((char) before) &&
		   ascii_is_letter((char) after) && strchr(in_words, byte) == NULL;
}

/* Counts the characters that start before `stop`, and returns their end. */
static int
count_chunk(Census *census, const char *chunk, int stop, int length)
{
	int at = 0;

	while (at < stop)
	{
		uint64 word;
		int width;

		if (at + (int) sizeof(word) <= stop)
		{
			memcpy(&word, chunk + at, sizeof(word));
			if ((word & ASCII_HIGH_BITS) == 0)
			{
				at += sizeof(word);
				continue;
			}
		}
		while (at < stop && !IS_HIGHBIT_SET(chunk[at]))
			at++;
		if (at == stop)
			break;

		width = pg_encoding_verifymbchar(PG_UTF8, chunk + at, length - at);
		if (width > 0)
			census->valid++;
		else
		{
			census->invalid++;
			census->odd += is_odd(at > 0 ? chunk[at - 1] : 0, chunk[at],
								  at + 1 < length ? chunk[at + 1] : 0);
		}
		at += Max(width, 1);
	}
	return at;
}

/*
 * UTF-8, Windows-1252, a mixture or a legacy encoding.  `chunk` is scratch
 * space.
 */
static int
narrow_encoding(const FileInput *input, char *chunk, FileNotes *notes)
{
	Census census = {0};
	bool mixed;
	int legacy;

	for (int64 offset = 0; offset < input->size;)
	{
		int length = file_read(input, offset, chunk, FILE_CHUNK_BYTES);
		bool last = offset + length == input->size;

		offset += count_chunk(&census, chunk,
							  last ? length : length - MAX_MULTIBYTE_CHAR_LEN,
							  length);
	}
	if (census.invalid == 0)
		return PG_UTF8;

	mixed = census.valid * CHANCE_UTF8 > census.invalid;
	if (census.odd * WESTERN_ODDNESS >= census.invalid &&
		(legacy = legacy_encoding(input, notes)) >= 0)
		return legacy;
	if (census.odd * WESTERN_ODDNESS >= census.invalid)
		file_note(
			notes, NOTE_WARNING,
			"the text is not UTF-8 and was read as Windows-1252, which it does not look like; set encoding");
	else if (mixed)
		file_note(
			notes, NOTE_WARNING,
			"the text is only partly UTF-8, and the rest was read as Windows-1252; set encoding if that is wrong");
	return mixed ? FILE_ENCODING_MIXED : PG_WIN1252;
}

static int
detect_encoding(const FileInput *input, FileNotes *notes)
{
	char *chunk = palloc(FILE_CHUNK_BYTES);
	int length = file_read(input, 0, chunk, WIDE_SAMPLE_BYTES);
	int encoding = wide_encoding(chunk, length);

	if (encoding < 0)
		encoding = narrow_encoding(input, chunk, notes);
	pfree(chunk);
	return encoding;
}

FileText *
file_open_text(const FileInput *input, int encoding)
{
	FileText *text = palloc0(sizeof(FileText));
	FileDecoder decoder;

	text->input = input;
	text->encoding =
		encoding >= 0 ? encoding : detect_encoding(input, &text->notes);
	initStringInfo(&text->head);
	file_decoder_start(&decoder, input, text->encoding);
	file_decode_more(&decoder, &text->head);
	file_decoder_end(&decoder);
	return text;
}
