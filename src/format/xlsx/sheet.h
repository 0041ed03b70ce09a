/*
 * sheet.h
 *		A sheet of a workbook as a table.
 */
#ifndef LSHENSEMBLE_FORMAT_XLSX_SHEET_H
#define LSHENSEMBLE_FORMAT_XLSX_SHEET_H

#include "format/table.h"
#include "format/xlsx/workbook.h"

extern FormatTable *xlsx_open_table(const XlsxSheet *sheet,
									const FormatOptions *options);

#endif /* LSHENSEMBLE_FORMAT_XLSX_SHEET_H */
