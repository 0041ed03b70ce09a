/*
 * sheet.h
 *		The cells of one sheet of an .xlsx workbook.
 */
#ifndef LSHENSEMBLE_FORMAT_XLSX_SHEET_H
#define LSHENSEMBLE_FORMAT_XLSX_SHEET_H

#include "format/sheet/cells.h"
#include "format/sheet/styles.h"
#include "format/xlsx/strings.h"

/* Adds them all to `cells`, and finishes that. */
extern void xlsx_read_sheet(const ArchiveMember *part, SheetStrings *strings,
							const SheetStyles *styles, SheetCells *cells);

#endif /* LSHENSEMBLE_FORMAT_XLSX_SHEET_H */
