/*
 * codepage.c
 *		Encodings of one byte a character, as tables.
 *
 * PostgreSQL fills the table of Windows-1252, the commonest, and iconv those
 * that PostgreSQL lacks.  As on Windows, an unassigned byte is a control
 * character.
 */
#include "postgres.h"

#include <iconv.h>

#include "port/pg_bitutils.h"

#include "file/ascii.h"
#include "file/codepage.h"
#include "file/encoding.h"

#define FIRST_CODE_PAGE FILE_ENCODING_CP850

typedef struct Character
{
	char bytes[3];
	uint8 length;
} Character;

struct CodePage
{
	bool filled;
	Character characters[256];
};

static CodePage windows_1252;
static CodePage added_pages[FILE_ENCODING_END - FIRST_CODE_PAGE];

static void
fill_from_server(CodePage *page, int encoding)
{
	StringInfoData text;

	initStringInfo(&text);
	for (int byte = HIGHBIT; byte <= PG_UINT8_MAX; byte++)
	{
		resetStringInfo(&text);
		file_convert(encoding, PG_UTF8, (char[]){(char) byte}, 1, &text);
		page->characters[byte].length = text.len;
		memcpy(page->characters[byte].bytes, text.data, text.len);
	}
	pfree(text.data);
}

static bool
fill_from_iconv(CodePage *page, int encoding)
{
	iconv_t converter = iconv_open("UTF-8", file_encoding_name(encoding));

	if (converter == (iconv_t) -1)
		return false;
	for (int byte = HIGHBIT; byte <= PG_UINT8_MAX; byte++)
	{
		Character *character = &page->characters[byte];
		char *from = (char[]){(char) byte};
		char *to = character->bytes;
		size_t left = 1;
		size_t room = sizeof(character->bytes);

		iconv(converter, &from, &left, &to, &room);
		character->length = to - character->bytes;
	}
	iconv_close(converter);
	return true;
}

const CodePage *
code_page_of(int encoding)
{
	CodePage *page = encoding >= FIRST_CODE_PAGE
						 ? &added_pages[encoding - FIRST_CODE_PAGE]
					 : encoding == PG_WIN1252 ? &windows_1252
											  : NULL;

	if (page == NULL || page->filled)
		return page;
	if (page == &windows_1252)
		fill_from_server(page, encoding);
	else if (!fill_from_iconv(page, encoding))
		return NULL;

	for (int byte = 0; byte <= PG_UINT8_MAX; byte++)
	{
		Character *character = &page->characters[byte];

		if (character->length == 0)
		{
			unicode_to_utf8(byte, (unsigned char *) character->bytes);
			character->length = IS_HIGHBIT_SET(byte) ? 2 : 1;
		}
	}
	page->filled = true;
	return page;
}

void
code_page_convert(const CodePage *page, const char *bytes, int length,
				  StringInfo text)
{
	char *next;

	enlargeStringInfo(text, length * (int) sizeof(Character));
	next = text->data + text->len;
	for (const char *end = bytes + length; bytes < end;)
	{
		const Character *character;

		/*
		 * Copies eight bytes, and keeps those that come before any to convert.
		 */
		if (end - bytes >= (int) sizeof(uint64))
		{
			uint64 high = ascii_word_at(bytes) & ASCII_HIGH_BITS;
			int plain = high == 0
							? (int) sizeof(uint64)
							: pg_rightmost_one_pos64(high) / BITS_PER_BYTE;

			memcpy(next, bytes, sizeof(uint64));
			next += plain;
			bytes += plain;
			if (high == 0)
				continue;
		}
		character = &page->characters[(uint8) *bytes++];
		memcpy(next, character, sizeof(Character));
		next += character->length;
	}
	*next = '\0';
	text->len = (int) (next - text->data);
}
