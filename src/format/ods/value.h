/*
 * value.h
 *		What a cell of an OpenDocument spreadsheet holds.
 */
#ifndef LSHENSEMBLE_FORMAT_ODS_VALUE_H
#define LSHENSEMBLE_FORMAT_ODS_VALUE_H

#include "format/sheet/styles.h"

/* A cell has its value in an attribute, and shows it in paragraphs. */
typedef struct OdsValue
{
	const struct OdsType *type; /* NULL if it has none */
	bool is_error;
	StringInfoData stored;
	StringInfoData shown;
	StringInfoData result;
	const SheetStyles *styles;
} OdsValue;

extern void ods_value_create(OdsValue *value);

/* Takes a cell's attributes.  The caller then fills `shown`. */
extern void ods_value_start(OdsValue *value, const char **attributes);

/* As an .xlsx workbook would give it.  It is good until the next start. */
extern Cell ods_value_finish(OdsValue *value);

#endif /* LSHENSEMBLE_FORMAT_ODS_VALUE_H */
