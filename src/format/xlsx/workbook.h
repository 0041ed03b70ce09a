/*
 * workbook.h
 *		An .xlsx workbook: its sheets, and what they share.
 */
#ifndef LSHENSEMBLE_FORMAT_XLSX_WORKBOOK_H
#define LSHENSEMBLE_FORMAT_XLSX_WORKBOOK_H

#include "file/archive.h"
#include "format/book.h"

/*
 * Is a member of this name needed to tell whether an archive is a workbook, or
 * to read one that is laid out as nearly all are?
 */
extern bool xlsx_is_usual_part(const char *name);

/* Could it be needed, if the workbook is laid out otherwise? */
extern bool xlsx_may_be_part(const char *name);

/* Is the archive such a workbook, with its main part left packed? */
extern bool xlsx_needs_more_parts(const FileArchive *archive);

/* NULL if the archive is no workbook.  It must outlast the result. */
extern FormatBook *xlsx_open_workbook(const FileArchive *archive,
									  UnpackBudget *budget);

#endif /* LSHENSEMBLE_FORMAT_XLSX_WORKBOOK_H */
