/*
 * strings.h
 *		The strings that a workbook's cells share.
 */
#ifndef LSHENSEMBLE_FORMAT_SHEET_STRINGS_H
#define LSHENSEMBLE_FORMAT_SHEET_STRINGS_H

#include "lib/stringinfo.h"

typedef struct SheetStrings SheetStrings;

/* All are added, and the list is finished, before any is asked for. */
extern SheetStrings *sheet_strings_create(void);
extern void sheet_strings_add(SheetStrings *strings,
							  const StringInfoData *text);
extern void sheet_strings_finish(SheetStrings *strings);

/* They count from 0.  Raises an error if there is no such string. */
extern void sheet_strings_append(SheetStrings *strings, int64 number,
								 StringInfo out);
extern void sheet_strings_close(SheetStrings *strings);

#endif /* LSHENSEMBLE_FORMAT_SHEET_STRINGS_H */
