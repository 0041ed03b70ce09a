/*
 * strings.c
 *		A workbook's strings in XML, shared and inline.
 */
#include "postgres.h"

#include "format/escape.h"
#include "format/xlsx/strings.h"

typedef struct StringsParser
{
	SheetXml xml;
	XlsxRichText rich;
	StringInfoData unescaped;
	SheetStrings *strings;
} StringsParser;

static const UnitEscape unit_escape = {"_x", "_"};

void
xlsx_rich_text_start(XlsxRichText *rich, SheetXml *xml, const char *name)
{
	if (strcmp(name, "t") == 0 && !rich->phonetic)
		xml->text = &rich->raw;
	else if (strcmp(name, "rPh") == 0)
		rich->phonetic = true;
}

void
xlsx_rich_text_end(XlsxRichText *rich, SheetXml *xml, const char *name)
{
	xml->text = NULL;
	if (rich->phonetic && strcmp(name, "rPh") == 0)
		rich->phonetic = false;
}

void
xlsx_append_unescaped(StringInfo out, const char *raw)
{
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
}

static void
on_start(SheetXml *xml, const char *name, const char **attributes)
{
	xlsx_rich_text_start(&((StringsParser *) xml)->rich, xml, name);
}

static void
on_end(SheetXml *xml, const char *name)
{
	StringsParser *parser = (StringsParser *) xml;

	xlsx_rich_text_end(&parser->rich, xml, name);
	if (strcmp(name, "si") != 0)
		return;
	xlsx_append_unescaped(&parser->unescaped, parser->rich.raw.data);
	sheet_strings_add(parser->strings, &parser->unescaped);
	resetStringInfo(&parser->unescaped);
	resetStringInfo(&parser->rich.raw);
}

SheetStrings *
xlsx_read_strings(const ArchiveMember *part)
{
	StringsParser parser = {.xml = {.on_start = on_start, .on_end = on_end},
							.strings = sheet_strings_create()};

	initStringInfo(&parser.rich.raw);
	initStringInfo(&parser.unescaped);
	if (part != NULL)
		sheet_xml_read(&parser.xml, part);
	sheet_strings_finish(parser.strings);
	return parser.strings;
}
