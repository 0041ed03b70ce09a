/*
 * sheet.h
 *		The cells of one sheet of an .xls workbook.
 */
#ifndef LSHENSEMBLE_FORMAT_XLS_SHEET_H
#define LSHENSEMBLE_FORMAT_XLS_SHEET_H

#include "format/sheet/cells.h"
#include "format/sheet/strings.h"
#include "format/sheet/styles.h"

/* Adds those of the sheet at that offset to `cells`, and finishes that. */
extern void xls_read_sheet(FileInput stream, int64 offset,
						   SheetStrings *strings, const SheetStyles *styles,
						   SheetCells *cells);

#endif /* LSHENSEMBLE_FORMAT_XLS_SHEET_H */
