/*
 * strings.h
 *		A workbook's strings in XML, shared and inline.
 */
#ifndef LSHENSEMBLE_FORMAT_XLSX_STRINGS_H
#define LSHENSEMBLE_FORMAT_XLSX_STRINGS_H

#include "format/sheet/strings.h"
#include "format/sheet/xml.h"

/* Gathers the runs of a string, but not its phonetic guide. */
typedef struct XlsxRichText
{
	StringInfoData raw;
	bool phonetic;
} XlsxRichText;

/* For each element inside a string. */
extern void xlsx_rich_text_start(XlsxRichText *rich, SheetXml *xml,
								 const char *name);
extern void xlsx_rich_text_end(XlsxRichText *rich, SheetXml *xml,
							   const char *name);

/* Appends the text, with characters in place of escapes such as _x000D_. */
extern void xlsx_append_unescaped(StringInfo out, const char *raw);

/* The part is NULL if the workbook has none. */
extern SheetStrings *xlsx_read_strings(const ArchiveMember *part);

#endif /* LSHENSEMBLE_FORMAT_XLSX_STRINGS_H */
