/*
 * table.h
 *		A sheet of a workbook as a table.
 */
#ifndef LSHENSEMBLE_FORMAT_SHEET_TABLE_H
#define LSHENSEMBLE_FORMAT_SHEET_TABLE_H

#include "format/sheet/cells.h"
#include "format/table.h"

/* The cells and their spool must outlast the result. */
extern FormatTable *sheet_open_table(const SheetCells *cells,
									 const char *format,
									 const FormatOptions *options);

#endif /* LSHENSEMBLE_FORMAT_SHEET_TABLE_H */
