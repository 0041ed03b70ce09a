/*
 * records.h
 *		The records of an .xls workbook, as [MS-XLS] describes them.
 */
#ifndef LSHENSEMBLE_FORMAT_XLS_RECORDS_H
#define LSHENSEMBLE_FORMAT_XLS_RECORDS_H

#include "lib/stringinfo.h"

#include "file/window.h"
#include "format/xls/bytes.h"

typedef enum XlsRecordType
{
	XLS_FORMULA = 0x0006,
	XLS_EOF = 0x000A,
	XLS_DATE_1904 = 0x0022,
	XLS_FILE_PASS = 0x002F,
	XLS_CONTINUE = 0x003C,
	XLS_BOUND_SHEET = 0x0085,
	XLS_MUL_RK = 0x00BD,
	XLS_RICH_LABEL = 0x00D6,
	XLS_XF = 0x00E0,
	XLS_MERGE_CELLS = 0x00E5,
	XLS_SST = 0x00FC,
	XLS_LABEL_SST = 0x00FD,
	XLS_NUMBER = 0x0203,
	XLS_LABEL = 0x0204,
	XLS_BOOL_ERR = 0x0205,
	XLS_STRING = 0x0207,
	XLS_ARRAY = 0x0221,
	XLS_TABLE = 0x0236,
	XLS_RK = 0x027E,
	XLS_FORMAT = 0x041E,
	XLS_SHARED_FORMULA = 0x04BC,
	XLS_BOF = 0x0809
} XlsRecordType;

/* Starts as all zeros but for the window's input. */
typedef struct XlsRecords
{
	FileWindow window;
	int64 next_offset; /* of the next record; the caller may set it */

	/* The current record, and what is left of it. */
	XlsRecordType type;
	const char *bytes;
	int length;
} XlsRecords;

/* Each raises an error if the stream or the record ends first. */
extern void xls_next_record(XlsRecords *records);
extern const char *xls_take(XlsRecords *records, int length);

/* Is all of the record taken, and does no other continue it? */
extern bool xls_record_is_spent(XlsRecords *records);

/*
 * Takes a string, which may go on in further records, and appends it as UTF-8.
 * Its length comes first, in one byte or two.
 */
extern void xls_take_string(XlsRecords *records, int length_bytes,
							StringInfo out);

#endif /* LSHENSEMBLE_FORMAT_XLS_RECORDS_H */
