/*
 * workbook.h
 *		An .xls workbook, as Excel has written them since 1997.
 */
#ifndef LSHENSEMBLE_FORMAT_XLS_WORKBOOK_H
#define LSHENSEMBLE_FORMAT_XLS_WORKBOOK_H

#include "file/budget.h"
#include "format/book.h"

/* NULL for an older one, one with a password, or another Office document. */
extern FormatBook *xls_open_workbook(const FileInput *input,
									 UnpackBudget *budget);

#endif /* LSHENSEMBLE_FORMAT_XLS_WORKBOOK_H */
