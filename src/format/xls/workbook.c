/*
 * workbook.c
 *		An .xls workbook, as Excel has written them since 1997.
 *
 * FreeXL 1.0 and 2.0 give a blank for every formula, drop the zeros of codes
 * and know no merged cells, all in silence.  They read only from a path, and a
 * few damaged bytes can crash them, which here would restart the server.
 * libxls is not in Debian.
 */
#include "postgres.h"

#include "format/memory.h"
#include "format/sheet/table.h"
#include "format/xls/compound.h"
#include "format/xls/records.h"
#include "format/xls/sheet.h"
#include "format/xls/workbook.h"

#define EXCEL_97 0x0600
#define WORKSHEET 0

typedef struct XlsBook
{
	FormatBook book;
	FileSpool *stream;
	uint32 *offsets; /* of each sheet there */
	SheetStrings *strings;
	SheetStyles *styles;
	UnpackBudget *budget;
} XlsBook;

static FormatTable *
open_sheet(FormatBook *book, int index, const FormatOptions *options)
{
	XlsBook *xls = (XlsBook *) book;
	SheetCells *cells = sheet_cells_create(file_spool_create(), xls->budget);
	FormatTable *table;

	xls_read_sheet(file_spool_input(xls->stream), xls->offsets[index],
				   xls->strings, xls->styles, cells);
	table = sheet_open_table(cells, "xls", options);
	table->spool = cells->spool;
	return table;
}

static void
close_workbook(FormatBook *book)
{
	XlsBook *xls = (XlsBook *) book;

	sheet_strings_close(xls->strings);
	file_spool_close(xls->stream);
}

static void
read_sheet_name(XlsBook *xls, XlsRecords *records, StringInfo text)
{
	uint32 offset = xls_uint32(xls_take(records, 4));

	if (xls_take(records, 2)[1] != WORKSHEET)
		return;
	xls_take_string(records, 1, text);
	xls->offsets = format_grow(xls->offsets, xls->book.count, sizeof(uint32));
	xls->offsets[book_add_table(&xls->book, text->data)] = offset;
}

static void
read_strings(XlsBook *xls, XlsRecords *records, StringInfo text)
{
	uint32 count = xls_uint32(xls_take(records, 8) + 4);

	for (uint32 i = 0; i < count && !xls_record_is_spent(records); i++)
	{
		resetStringInfo(text);
		xls_take_string(records, 2, text);
		sheet_strings_add(xls->strings, text);
	}
}

static void
read_record(XlsBook *xls, XlsRecords *records, StringInfo text)
{
	int id;

	resetStringInfo(text);
	switch (records->type)
	{
		case XLS_BOUND_SHEET:
			read_sheet_name(xls, records, text);
			break;
		case XLS_SST:
			read_strings(xls, records, text);
			break;
		case XLS_FORMAT:
			id = xls_uint16(xls_take(records, 2));
			xls_take_string(records, 2, text);
			sheet_styles_add_format(xls->styles, id, text->data);
			break;
		case XLS_XF:
			sheet_styles_add_style(xls->styles,
								   xls_uint16(xls_take(records, 4) + 2));
			break;
		case XLS_DATE_1904:
			if (xls_uint16(xls_take(records, 2)) != 0)
				sheet_styles_count_from_1904(xls->styles);
			break;
		default:
			break;
	}
}

/* Reads what the sheets share.  False if the workbook cannot be read. */
static bool
read_globals(XlsBook *xls)
{
	XlsRecords records = {.window.input = file_spool_input(xls->stream)};
	StringInfoData text;

	xls_next_record(&records);
	if (records.type != XLS_BOF ||
		xls_uint16(xls_take(&records, 2)) != EXCEL_97)
		return false;
	initStringInfo(&text);
	for (; records.type != XLS_EOF; xls_next_record(&records))
	{
		if (records.type == XLS_FILE_PASS)
			return false;
		read_record(xls, &records, &text);
	}
	sheet_strings_finish(xls->strings);
	return true;
}

FormatBook *
xls_open_workbook(const FileInput *input, UnpackBudget *budget)
{
	FileSpool *stream = compound_read_stream(input, "Workbook");
	XlsBook *xls;

	if (stream == NULL)
		return NULL;
	xls = palloc(sizeof(XlsBook));
	*xls =
		(XlsBook){.book = {.open_table = open_sheet, .close = close_workbook},
				  .stream = stream,
				  .strings = sheet_strings_create(),
				  .styles = sheet_styles_create(),
				  .budget = budget};
	if (read_globals(xls))
		return &xls->book;
	close_workbook(&xls->book);
	return NULL;
}
