/*
 * styles.h
 *		What a workbook's numbers stand for, by their formats.
 */
#ifndef LSHENSEMBLE_FORMAT_XLSX_STYLES_H
#define LSHENSEMBLE_FORMAT_XLSX_STYLES_H

#include "format/xlsx/xml.h"

typedef struct XlsxStyles XlsxStyles;

/* The part is NULL if the workbook has none. */
extern XlsxStyles *xlsx_styles_read(const ArchiveMember *part, bool from_1904);

/*
 * Appends a stored number as a date, a time or a zero-padded code, if its
 * style makes it one.  Returns true if it is appended as a number.
 */
extern bool xlsx_append_number(const XlsxStyles *styles, int style,
							   const char *stored, StringInfo out);

#endif /* LSHENSEMBLE_FORMAT_XLSX_STYLES_H */
