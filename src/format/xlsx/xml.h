/*
 * xml.h
 *		One XML part of a workbook, as a stream of elements.
 */
#ifndef LSHENSEMBLE_FORMAT_XLSX_XML_H
#define LSHENSEMBLE_FORMAT_XLSX_XML_H

#include <expat.h>

#include "lib/stringinfo.h"

#include "file/archive.h"

/* A reader of one kind of part starts its own struct with this one. */
typedef struct XlsxXml
{
	/* Names come without their prefixes.  `on_end` may be NULL. */
	void (*on_start)(struct XlsxXml *xml, const char *name,
					 const char **attributes);
	void (*on_end)(struct XlsxXml *xml, const char *name);

	/* Character data is appended here, unless it is NULL. */
	StringInfo text;

	const ArchiveMember *part;
	XML_Parser parser;
	int64 offset;	  /* of the first byte that expat has not been given */
	int64 last_event; /* `offset` at the last element or text */
	int64 growth;	  /* of memory, while parsing */
	int depth;
} XlsxXml;

/* The handlers are set beforehand, and the rest is zero. */
extern void xlsx_xml_start(XlsxXml *xml, const ArchiveMember *part);

/* Parses until a handler pauses, or returns false at the end. */
extern bool xlsx_xml_run(XlsxXml *xml);
extern void xlsx_xml_pause(XlsxXml *xml);
extern void xlsx_xml_end(XlsxXml *xml);

/* All of the above, for handlers that never pause. */
extern void xlsx_xml_read(XlsxXml *xml, const ArchiveMember *part);

/* The value of the attribute, whatever its prefix; or "". */
extern const char *xlsx_xml_attribute(const char **attributes,
									  const char *name);

/* The number that the text is, up to PG_INT32_MAX; or -1. */
extern int xlsx_xml_integer(const char *text);

#endif /* LSHENSEMBLE_FORMAT_XLSX_XML_H */
