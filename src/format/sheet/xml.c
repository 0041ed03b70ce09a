/*
 * xml.c
 *		One XML part of a workbook, as a stream of elements.
 *
 * expat's memory comes from palloc, so an error in a handler leaks nothing. No
 * workbook has a DOCTYPE, and without one there are no entities to expand.
 */
#include "postgres.h"

#include "utils/memutils.h"

#include "format/memory.h"
#include "format/table.h"
#include "format/sheet/xml.h"

/* expat holds a whole tag, and parses it again with each further chunk. */
#define MAX_TAG_MEGABYTES 1
#define MAX_DEPTH 100

/* It also remembers the name of every attribute.  A row may need half this. */
#define MAX_GROWTH (8 * FORMAT_MAX_ROW_BYTES)

static void
release(void *memory)
{
	if (memory != NULL)
		pfree(memory);
}

static const XML_Memory_Handling_Suite memory_functions = {
	palloc, format_realloc, release};

static void
refuse_excess(const char *what)
{
	ereport(ERROR, (errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
					errmsg("workbook has XML %s", what)));
}

static const char *
local_name(const char *name)
{
	for (const char *next = name; *next != '\0'; next++)
	{
		if (*next == ':')
			return next + 1;
	}
	return name;
}

static void
on_start(void *argument, const char *name, const char **attributes)
{
	SheetXml *xml = argument;

	xml->last_event = xml->offset;
	if (++xml->depth > MAX_DEPTH)
		refuse_excess(
			psprintf("nested deeper than the limit of %d levels", MAX_DEPTH));
	xml->on_start(xml, local_name(name), attributes);
}

static void
on_end(void *argument, const char *name)
{
	SheetXml *xml = argument;

	xml->depth--;
	if (xml->on_end != NULL)
		xml->on_end(xml, local_name(name));
}

static void
on_text(void *argument, const char *text, int length)
{
	SheetXml *xml = argument;

	xml->last_event = xml->offset;
	if (xml->text == NULL)
		return;
	if (xml->text->len + length > FORMAT_MAX_ROW_BYTES)
		refuse_excess(psprintf("text longer than the limit of %d MB",
							   FORMAT_MAX_ROW_BYTES / MEGABYTE));
	appendBinaryStringInfo(xml->text, text, length);
}

static void
on_doctype(void *argument, const char *name, const char *system_id,
		   const char *public_id, int has_subset)
{
	ereport(
		ERROR,
		(errcode(ERRCODE_BAD_COPY_FILE_FORMAT),
		 errmsg("workbook has a DOCTYPE, which could declare entities"),
		 errhint(
			 "No spreadsheet program writes one. If you trust the file, open it and save it again.")));
}

static void
start_parser(SheetXml *xml, const ArchiveMember *part)
{
	if (part->problem != NULL)
		file_refuse_damaged("workbook", part->problem);
	xml->part = part;
	xml->parser = XML_ParserCreate_MM(NULL, &memory_functions, NULL);
	XML_SetUserData(xml->parser, xml);
	XML_SetElementHandler(xml->parser, on_start, on_end);
	XML_SetCharacterDataHandler(xml->parser, on_text);
	XML_SetStartDoctypeDeclHandler(xml->parser, on_doctype);
}

static enum XML_Status
parse_chunk(SheetXml *xml)
{
	const FileInput *input = &xml->part->content;
	char *buffer;
	int length;

	if (xml->offset - xml->last_event > MAX_TAG_MEGABYTES * MEGABYTE)
		refuse_excess(psprintf("with a tag longer than the limit of %d MB",
							   MAX_TAG_MEGABYTES));
	buffer = XML_GetBuffer(xml->parser, FILE_CHUNK_BYTES);
	if (buffer == NULL)
		return XML_STATUS_ERROR;
	length = file_read(input, xml->offset, buffer, FILE_CHUNK_BYTES);
	xml->offset += length;
	return XML_ParseBuffer(xml->parser, length, xml->offset == input->size);
}

static int64
memory_in_use(void)
{
	return (int64) MemoryContextMemAllocated(CurrentMemoryContext, false);
}

void
sheet_xml_read(SheetXml *xml, const ArchiveMember *part)
{
	int64 before = memory_in_use();

	start_parser(xml, part);
	do
	{
		if (parse_chunk(xml) == XML_STATUS_ERROR)
			file_refuse_damaged(
				"workbook",
				psprintf("its XML is malformed: %s",
						 XML_ErrorString(XML_GetErrorCode(xml->parser))));
		if (memory_in_use() - before > MAX_GROWTH)
			refuse_excess(
				psprintf("that takes more than the limit of %d MB to parse",
						 MAX_GROWTH / MEGABYTE));
	} while (xml->offset < part->content.size);
	XML_ParserFree(xml->parser);
}

const char *
sheet_xml_attribute(const char **attributes, const char *name)
{
	for (; *attributes != NULL; attributes += 2)
	{
		if (strcmp(local_name(attributes[0]), name) == 0)
			return attributes[1];
	}
	return "";
}

int
sheet_xml_integer(const char *text)
{
	const char *next = text;
	int64 value = 0;

	for (; ascii_is_digit(*next) && value <= PG_INT32_MAX; next++)
		value = value * 10 + (*next - '0');
	return next > text && *next == '\0' && value <= PG_INT32_MAX ? (int) value
																 : -1;
}
