/*
 * styles.h
 *		What a workbook's numbers stand for, by their formats.
 */
#ifndef LSHENSEMBLE_FORMAT_SHEET_STYLES_H
#define LSHENSEMBLE_FORMAT_SHEET_STYLES_H

#include "profile/cell.h"

typedef struct SheetStyles SheetStyles;

extern SheetStyles *sheet_styles_create(void);
extern void sheet_styles_count_from_1904(SheetStyles *styles);

/* A format, such as dd/mm/yyyy, is added before the styles that have it. */
extern void sheet_styles_add_format(SheetStyles *styles, int id,
									const char *code);

/* Styles count from 0, in the order in which they are added. */
extern void sheet_styles_add_style(SheetStyles *styles, int format_id);

/*
 * Appends a stored number: as a date, a time or a zero-padded code, if its
 * style makes it one.  Returns what that states of the cell.
 */
extern CellStatement sheet_append_number(const SheetStyles *styles, int style,
										 const char *stored, StringInfo out);

/* Appends such as 09:30:00 or 36:00:00.  False if it is out of range. */
extern bool sheet_append_duration(double days, StringInfo out);

#endif /* LSHENSEMBLE_FORMAT_SHEET_STYLES_H */
