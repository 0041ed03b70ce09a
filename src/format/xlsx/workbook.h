/*
 * workbook.h
 *		An .xlsx workbook: its sheets, and what they share.
 */
#ifndef LSHENSEMBLE_FORMAT_XLSX_WORKBOOK_H
#define LSHENSEMBLE_FORMAT_XLSX_WORKBOOK_H

#include "format/xlsx/strings.h"
#include "format/xlsx/styles.h"

typedef struct XlsxSheet
{
	char *name;				   /* UTF-8 */
	const ArchiveMember *part; /* NULL if it is missing */
	const struct XlsxWorkbook *workbook;
} XlsxSheet;

typedef struct XlsxWorkbook
{
	int sheet_count;
	XlsxSheet *sheets;
	XlsxStrings *strings;
	XlsxStyles *styles;
} XlsxWorkbook;

/* Would a member of this name be needed, if the archive were a workbook? */
extern bool xlsx_is_part(const char *name);

/* NULL if the archive is no workbook.  It must outlast the result. */
extern XlsxWorkbook *xlsx_open_workbook(const FileArchive *archive);
extern void xlsx_close_workbook(XlsxWorkbook *workbook);

#endif /* LSHENSEMBLE_FORMAT_XLSX_WORKBOOK_H */
