/*
 * strings.h
 *		A workbook's strings, shared and inline.
 */
#ifndef LSHENSEMBLE_FORMAT_XLSX_STRINGS_H
#define LSHENSEMBLE_FORMAT_XLSX_STRINGS_H

#include "format/xlsx/xml.h"

/* Gathers the runs of a string, but not its phonetic guide. */
typedef struct XlsxRichText
{
	StringInfoData raw;
	bool phonetic;
} XlsxRichText;

/* For each element inside a string. */
extern void xlsx_rich_text_start(XlsxRichText *rich, XlsxXml *xml,
								 const char *name);
extern void xlsx_rich_text_end(XlsxRichText *rich, XlsxXml *xml,
							   const char *name);

/* Appends the text, with characters in place of escapes such as _x000D_. */
extern void xlsx_append_unescaped(StringInfo out, const char *raw);

typedef struct XlsxStrings XlsxStrings;

/* The part is NULL if the workbook has none. */
extern XlsxStrings *xlsx_strings_read(const ArchiveMember *part);
extern void xlsx_strings_append(XlsxStrings *strings, int number,
								StringInfo out);
extern void xlsx_strings_close(XlsxStrings *strings);

#endif /* LSHENSEMBLE_FORMAT_XLSX_STRINGS_H */
