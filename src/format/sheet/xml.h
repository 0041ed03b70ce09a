/*
 * xml.h
 *		One XML part of a workbook, as a stream of elements.
 */
#ifndef LSHENSEMBLE_FORMAT_SHEET_XML_H
#define LSHENSEMBLE_FORMAT_SHEET_XML_H

#include <expat.h>

#include "lib/stringinfo.h"

#include "file/archive.h"

/* A reader of one kind of part starts its own struct with this one. */
typedef struct SheetXml
{
	/* Names come without their prefixes.  `on_end` may be NULL. */
	void (*on_start)(struct SheetXml *xml, const char *name,
					 const char **attributes);
	void (*on_end)(struct SheetXml *xml, const char *name);

	/* Character data is appended here, unless it is NULL. */
	StringInfo text;

	const ArchiveMember *part;
	XML_Parser parser;
	int64 offset;	  /* of the first byte that expat has not been given */
	int64 last_event; /* `offset` at the last element or text */

	int depth;
} SheetXml;

/* The handlers are set beforehand, and the rest is zero. */
extern void sheet_xml_read(SheetXml *xml, const ArchiveMember *part);

/* The value of the attribute, whatever its prefix; or "". */
extern const char *sheet_xml_attribute(const char **attributes,
									   const char *name);

/* The number that the text is, up to PG_INT32_MAX; or -1. */
extern int sheet_xml_integer(const char *text);

#endif /* LSHENSEMBLE_FORMAT_SHEET_XML_H */
