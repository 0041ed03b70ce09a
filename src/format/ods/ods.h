/*
 * ods.h
 *		An OpenDocument spreadsheet.
 */
#ifndef LSHENSEMBLE_FORMAT_ODS_ODS_H
#define LSHENSEMBLE_FORMAT_ODS_ODS_H

#include "file/archive.h"
#include "format/book.h"

/* Would a member of this name be needed, if the archive were one? */
extern bool ods_is_part(const char *name);

/* NULL if the archive is none. */
extern FormatBook *ods_open_workbook(const FileArchive *archive,
									 UnpackBudget *budget);

#endif /* LSHENSEMBLE_FORMAT_ODS_ODS_H */
