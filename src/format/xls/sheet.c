/*
 * sheet.c
 *		The cells of one sheet of an .xls workbook.
 *
 * Some programs write them in any order, so their records are sorted first.
 */
#include "postgres.h"

#include "format/memory.h"
#include "format/xls/records.h"
#include "format/xls/sheet.h"

/* A sheet has 65,536 rows of 256 cells. */
#define MAX_CELLS (65536 * 256)

/*
 * A short number is an integer or the top of a double, perhaps in hundredths.
 */
#define RK_HUNDREDTHS 0x01
#define RK_INTEGER 0x02

/* A formula's result is a double, or has these top bits and a kind. */
#define NO_NUMBER 0xFFFF

typedef enum ResultKind
{
	RESULT_STRING, /* in a record that follows */
	RESULT_BOOLEAN,
	RESULT_ERROR
} ResultKind;

static const struct
{
	uint8 code;
	const char *text;
} errors[] = {{0x00, "#NULL!"}, {0x07, "#DIV/0!"}, {0x0F, "#VALUE!"},
			  {0x17, "#REF!"},	{0x1D, "#NAME?"},  {0x24, "#NUM!"}};

typedef struct XlsSheetReader
{
	XlsRecords records;
	SheetStrings *strings;
	const SheetStyles *styles;
	SheetCells *cells;
	StringInfoData shown;
} XlsSheetReader;

static double
double_of(uint64 bits)
{
	double number;

	memcpy(&number, &bits, sizeof(number));
	return number;
}

static double
take_short_number(XlsRecords *records)
{
	uint32 bits = xls_uint32(xls_take(records, 4));
	uint32 value = bits & ~(uint32) (RK_HUNDREDTHS | RK_INTEGER);
	double number = bits & RK_INTEGER ? (int32) value / 4.0
									  : double_of((uint64) value << 32);

	return bits & RK_HUNDREDTHS ? number / 100 : number;
}

static CellStatement
append_number(XlsSheetReader *reader, int style, double number)
{
	char stored[sizeof("-1.2345678901234567e+308")];

	snprintf(stored, sizeof(stored), "%.17g", number);
	return sheet_append_number(reader->styles, style, stored, &reader->shown);
}

static CellStatement
append_boolean_or_error(XlsSheetReader *reader, uint8 value, bool is_error)
{
	const char *text = is_error ? "#N/A" : value != 0 ? "true" : "false";

	for (size_t i = 0; is_error && i < lengthof(errors); i++)
	{
		if (errors[i].code == value)
			text = errors[i].text;
	}
	appendStringInfoString(&reader->shown, text);
	return is_error ? STATED_ERROR : STATED_NOTHING;
}

static CellStatement
append_result(XlsSheetReader *reader, int64 line, int style)
{
	XlsRecords *records = &reader->records;
	const char *result = xls_take(records, 8);

	if (xls_uint16(result + 6) != NO_NUMBER)
		return append_number(reader, style, double_of(xls_uint64(result)));
	if (*result == RESULT_BOOLEAN || *result == RESULT_ERROR)
		return append_boolean_or_error(reader, result[2],
									   *result == RESULT_ERROR);
	if (*result != RESULT_STRING)
		return STATED_ENTRY;

	do
		xls_next_record(records);
	while (records->type == XLS_SHARED_FORMULA || records->type == XLS_ARRAY ||
		   records->type == XLS_TABLE || records->type == XLS_CONTINUE);
	if (records->type == XLS_STRING)
		xls_take_string(records, 2, &reader->shown);
	else
		grid_count_flaw(&reader->cells->uncomputed, line);
	return STATED_ENTRY;
}

/* Takes a style, and a value as records of that type have it. */
static CellStatement
append_value(XlsSheetReader *reader, XlsRecordType type, int64 line)
{
	XlsRecords *records = &reader->records;
	int style = xls_uint16(xls_take(records, 2));
	const char *pair;

	switch (type)
	{
		case XLS_NUMBER:
			return append_number(reader, style,
								 double_of(xls_uint64(xls_take(records, 8))));
		case XLS_RK:
		case XLS_MUL_RK:
			return append_number(reader, style, take_short_number(records));
		case XLS_BOOL_ERR:
			pair = xls_take(records, 2);
			return append_boolean_or_error(reader, pair[0], pair[1] != 0);
		case XLS_FORMULA:
			return append_result(reader, line, style);
		case XLS_LABEL_SST:
			sheet_strings_append(reader->strings,
								 xls_uint32(xls_take(records, 4)),
								 &reader->shown);
			return STATED_ENTRY;
		default:
			xls_take_string(records, 2, &reader->shown);
			return STATED_ENTRY;
	}
}

/* A run of short numbers ends with the number of its last column. */
static void
read_cells(XlsSheetReader *reader)
{
	XlsRecords *records = &reader->records;
	XlsRecordType type = records->type;
	int64 line = xls_uint16(xls_take(records, 2)) + 1;
	int column = xls_uint16(xls_take(records, 2));

	do
	{
		CellStatement stated;

		resetStringInfo(&reader->shown);
		stated = append_value(reader, type, line);
		sheet_cells_add(reader->cells, line, column++,
						(Cell){reader->shown.data, reader->shown.len, stated});
	} while (type == XLS_MUL_RK && records->length > 2);
}

static void
read_merges(XlsSheetReader *reader)
{
	for (int count = xls_uint16(xls_take(&reader->records, 2)); count > 0;
		 count--)
	{
		const char *range = xls_take(&reader->records, 8);

		sheet_cells_merge(reader->cells,
						  (SheetMerge){xls_uint16(range) + 1,
									   xls_uint16(range + 2) + 1,
									   xls_uint16(range + 4)});
	}
}

static bool
has_cells(XlsRecordType type)
{
	return type == XLS_LABEL_SST || type == XLS_NUMBER || type == XLS_RK ||
		   type == XLS_MUL_RK || type == XLS_FORMULA || type == XLS_BOOL_ERR ||
		   type == XLS_LABEL || type == XLS_RICH_LABEL;
}

/*
 * Each place is a record's row above its offset.  A chart has records of the
 * same types, between a BOF and an EOF of its own.
 */
static int
find_cells(XlsSheetReader *reader, uint64 **places)
{
	XlsRecords *records = &reader->records;
	int depth = 0;
	int count = 0;

	do
	{
		int64 offset = records->next_offset;

		xls_next_record(records);
		budget_add_bytes(reader->cells->budget,
						 (int) (records->next_offset - offset));
		depth += (records->type == XLS_BOF) - (records->type == XLS_EOF);
		if (count == MAX_CELLS || (depth <= 0 && records->type != XLS_EOF) ||
			depth < 0)
			file_refuse_damaged("workbook",
								"the sheet's records are out of order");
		if (depth == 1 && records->type == XLS_MERGE_CELLS)
			read_merges(reader);
		else if (depth == 1 && has_cells(records->type))
		{
			*places = format_grow(*places, count, sizeof(uint64));
			(*places)[count++] =
				(uint64) xls_uint16(xls_take(records, 2)) << 32 | offset;
		}
	} while (depth > 0);
	return count;
}

static int
compare_places(const void *a, const void *b)
{
	uint64 first = *(const uint64 *) a;
	uint64 second = *(const uint64 *) b;

	return (first > second) - (first < second);
}

void
xls_read_sheet(FileInput stream, int64 offset, SheetStrings *strings,
			   const SheetStyles *styles, SheetCells *cells)
{
	XlsSheetReader reader = {
		.records = {.window.input = stream, .next_offset = offset},
		.strings = strings,
		.styles = styles,
		.cells = cells};
	uint64 *places = NULL;
	int count = find_cells(&reader, &places);

	initStringInfo(&reader.shown);
	if (count > 1)
		qsort(places, count, sizeof(uint64), compare_places);
	for (int i = 0; i < count; i++)
	{
		reader.records.next_offset = (uint32) places[i];
		xls_next_record(&reader.records);
		read_cells(&reader);
	}
	sheet_cells_finish(cells);
}
