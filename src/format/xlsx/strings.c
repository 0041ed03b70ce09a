/*
 * strings.c
 *		A workbook's strings, shared and inline.
 *
 * The shared ones are nearly all of a workbook's text, so they are spooled.
 * Cells ask for them mostly in order, or for a few again and again, and a
 * small cache of blocks serves both.
 */
#include "postgres.h"

#include "format/escape.h"
#include "format/xlsx/strings.h"

#define BLOCK_BYTES 1024
#define CACHED_BLOCKS 1024

typedef struct Block
{
	int64 number;
	char bytes[BLOCK_BYTES];
} Block;

typedef struct CachedSpool
{
	FileSpool *spool;
	Block *blocks; /* each in the slot that its number's low bits name */
} CachedSpool;

struct XlsxStrings
{
	XlsxXml xml;
	XlsxRichText rich;
	StringInfoData unescaped;

	int64 count;
	CachedSpool texts;
	CachedSpool bounds; /* an int64 for where each text starts, and one more */
};

static const UnitEscape unit_escape = {"_x", "_"};

void
xlsx_rich_text_start(XlsxRichText *rich, XlsxXml *xml, const char *name)
{
	if (strcmp(name, "t") == 0 && !rich->phonetic)
		xml->text = &rich->raw;
	else if (strcmp(name, "rPh") == 0)
		rich->phonetic = true;
}

void
xlsx_rich_text_end(XlsxRichText *rich, XlsxXml *xml, const char *name)
{
	xml->text = NULL;
	if (rich->phonetic && strcmp(name, "rPh") == 0)
		rich->phonetic = false;
}

void
xlsx_append_unescaped(StringInfo out, const char *raw)
{
	int start = out->len;
	const char *escape;

	while ((escape = strchr(raw, '_')) != NULL)
	{
		int length;

		appendBinaryStringInfo(out, raw, (int) (escape - raw));
		length = escape_append_unit(out, escape, &unit_escape);
		if (length == 0)
			appendStringInfoChar(out, '_');
		raw = escape + Max(length, 1);
	}
	appendStringInfoString(out, raw);
	escape_unify_line_ends(out, start);
}

static void
add_bound(XlsxStrings *strings)
{
	int64 bound = file_spool_input(strings->texts.spool).size;

	file_spool_write(strings->bounds.spool, &bound, sizeof(bound));
}

static void
on_start(XlsxXml *xml, const char *name, const char **attributes)
{
	xlsx_rich_text_start(&((XlsxStrings *) xml)->rich, xml, name);
}

static void
on_end(XlsxXml *xml, const char *name)
{
	XlsxStrings *strings = (XlsxStrings *) xml;
	StringInfo text = &strings->unescaped;

	xlsx_rich_text_end(&strings->rich, xml, name);
	if (strcmp(name, "si") != 0)
		return;
	xlsx_append_unescaped(text, strings->rich.raw.data);
	file_spool_write(strings->texts.spool, text->data, text->len);
	add_bound(strings);
	strings->count++;
	resetStringInfo(text);
	resetStringInfo(&strings->rich.raw);
}

static void
create_cache(CachedSpool *cached)
{
	int64 blocks = file_spool_input(cached->spool).size / BLOCK_BYTES + 1;
	int slots = (int) Min(blocks, CACHED_BLOCKS);

	cached->blocks = palloc(slots * sizeof(Block));
	for (int i = 0; i < slots; i++)
		cached->blocks[i].number = -1;
}

static void
read_cached(CachedSpool *cached, int64 offset, char *buffer, int length)
{
	while (length > 0)
	{
		int64 number = offset / BLOCK_BYTES;
		int start = (int) (offset % BLOCK_BYTES);
		int count = Min(length, BLOCK_BYTES - start);
		Block *block = &cached->blocks[number % CACHED_BLOCKS];

		if (block->number != number)
		{
			FileInput input = file_spool_input(cached->spool);

			block->number = -1;
			file_read(&input, number * BLOCK_BYTES, block->bytes, BLOCK_BYTES);
			block->number = number;
		}
		memcpy(buffer, block->bytes + start, count);
		buffer += count;
		offset += count;
		length -= count;
	}
}

XlsxStrings *
xlsx_strings_read(const ArchiveMember *part)
{
	XlsxStrings *strings = palloc0(sizeof(XlsxStrings));

	strings->xml = (XlsxXml){.on_start = on_start, .on_end = on_end};
	strings->texts.spool = file_spool_create();
	strings->bounds.spool = file_spool_create();
	initStringInfo(&strings->rich.raw);
	initStringInfo(&strings->unescaped);

	add_bound(strings);
	if (part != NULL)
		xlsx_xml_read(&strings->xml, part);
	create_cache(&strings->texts);
	create_cache(&strings->bounds);
	return strings;
}

void
xlsx_strings_append(XlsxStrings *strings, int number, StringInfo out)
{
	int64 bounds[2];
	int length;

	if (number < 0 || number >= strings->count)
		file_refuse_damaged("workbook", "a cell names a string that it lacks");
	read_cached(&strings->bounds, number * (int64) sizeof(int64),
				(char *) bounds, sizeof(bounds));
	length = (int) (bounds[1] - bounds[0]);
	enlargeStringInfo(out, length);
	read_cached(&strings->texts, bounds[0], out->data + out->len, length);
	out->data[out->len += length] = '\0';
}

void
xlsx_strings_close(XlsxStrings *strings)
{
	file_spool_close(strings->texts.spool);
	file_spool_close(strings->bounds.spool);
}
