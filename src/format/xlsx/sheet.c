/*
 * sheet.c
 *		A sheet of a workbook as a table.
 *
 * Its rows are those that a CSV file saved from it would have, but for the
 * blank columns on the left.  A merged cell has its value in its first cell
 * alone.
 */
#include "postgres.h"

#include "format/grid/grid.h"
#include "format/sparse.h"
#include "format/xlsx/sheet.h"

typedef struct SheetGrid
{
	Grid grid;
	const XlsxSheet *sheet;
	int64 skip_lines;
	int first_column;
} SheetGrid;

typedef enum CellType
{
	TYPE_NUMBER,
	TYPE_SHARED,
	TYPE_TEXT, /* inline, a formula's, an ISO date or an error */
	TYPE_BOOLEAN
} CellType;

typedef struct SheetScan
{
	XlsxXml xml;
	const SheetGrid *grid;
	GridMode mode;
	int64 rows_read;
	int64 bytes_read;
	int64 last_line; /* of the last row that was not blank */

	bool in_data;
	bool in_row;
	int64 line;
	SparseRow sparse;

	/* The cell being read. */
	int column;
	int style;
	CellType type;
	bool has_formula;
	XlsxRichText stored;
	StringInfoData shown;

	GridFlaw uncomputed; /* formulas without a value */
} SheetScan;

/* Of a reference such as AB12, from 0; or -1. */
static int
column_of(const char *reference)
{
	int column = 0;

	for (; ascii_is_letter(*reference) && column <= FORMAT_MAX_COLUMNS;
		 reference++)
		column = column * 26 + ((*reference | 0x20) - 'a' + 1);
	return column - 1;
}

static CellType
type_of(const char *name)
{
	if (name[0] == '\0' || strcmp(name, "n") == 0)
		return TYPE_NUMBER;
	return strcmp(name, "s") == 0	? TYPE_SHARED
		   : strcmp(name, "b") == 0 ? TYPE_BOOLEAN
									: TYPE_TEXT;
}

/* A cell or a row without a reference follows the one before. */
static void
start_cell(SheetScan *scan, const char **attributes)
{
	int column = -1;

	scan->style = 0;
	scan->type = TYPE_NUMBER;
	scan->has_formula = false;
	resetStringInfo(&scan->stored.raw);
	for (; *attributes != NULL; attributes += 2)
	{
		if (strcmp(attributes[0], "r") == 0)
			column = column_of(attributes[1]);
		else if (strcmp(attributes[0], "s") == 0)
			scan->style = xlsx_xml_integer(attributes[1]);
		else if (strcmp(attributes[0], "t") == 0)
			scan->type = type_of(attributes[1]);
	}
	scan->column = column >= 0 ? column : scan->column + 1;
	if (scan->column >= FORMAT_MAX_COLUMNS)
		ereport(
			ERROR,
			(errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
			 errmsg("row at line %lld has more than the limit of %d columns",
					(long long) scan->line, FORMAT_MAX_COLUMNS)));
}

static void
start_row(SheetScan *scan, const char **attributes)
{
	int line = xlsx_xml_integer(xlsx_xml_attribute(attributes, "r"));

	scan->line = Max(line, scan->line + 1);
	scan->column = -1;
	scan->in_row = true;
	sparse_row_start(&scan->sparse, scan->line);
}

static void
end_cell(SheetScan *scan)
{
	const XlsxWorkbook *workbook = scan->grid->sheet->workbook;
	const char *stored = scan->stored.raw.data;
	StringInfo shown = &scan->shown;
	bool is_number = false;

	/* A formula whose value is "" has a type. */
	if (*stored == '\0' && scan->has_formula && scan->type == TYPE_NUMBER)
		grid_count_flaw(&scan->uncomputed, scan->line);
	if (*stored == '\0' || scan->column < scan->grid->first_column)
		return;

	resetStringInfo(shown);
	switch (scan->type)
	{
		case TYPE_NUMBER:
			is_number = xlsx_append_number(workbook->styles, scan->style,
										   stored, shown);
			break;
		case TYPE_SHARED:
			xlsx_strings_append(workbook->strings, xlsx_xml_integer(stored),
								shown);
			break;
		case TYPE_TEXT:
			xlsx_append_unescaped(shown, stored);
			break;
		case TYPE_BOOLEAN:
			appendStringInfoString(
				shown, *stored == '1' || *stored == 't' ? "true" : "false");
			break;
	}
	sparse_row_set(&scan->sparse, scan->column - scan->grid->first_column,
				   (Cell){shown->data, shown->len, is_number});
}

static void
on_start(XlsxXml *xml, const char *name, const char **attributes)
{
	SheetScan *scan = (SheetScan *) xml;

	if (!scan->in_row)
	{
		if (scan->in_data && strcmp(name, "row") == 0)
			start_row(scan, attributes);
		scan->in_data |= strcmp(name, "sheetData") == 0;
	}
	else if (strcmp(name, "c") == 0)
		start_cell(scan, attributes);
	else if (strcmp(name, "v") == 0)
		xml->text = &scan->stored.raw;
	else if (strcmp(name, "f") == 0)
		scan->has_formula = true;
	else
	{
		/* Some writers give an inline string a <v> as well. */
		if (strcmp(name, "is") == 0)
			resetStringInfo(&scan->stored.raw);
		xlsx_rich_text_start(&scan->stored, xml, name);
	}
}

static void
on_end(XlsxXml *xml, const char *name)
{
	SheetScan *scan = (SheetScan *) xml;

	xlsx_rich_text_end(&scan->stored, xml, name);
	if (!scan->in_row)
		scan->in_data &= strcmp(name, "sheetData") != 0;
	else if (strcmp(name, "c") == 0)
		end_cell(scan);
	else if (strcmp(name, "row") == 0)
	{
		scan->in_row = false;
		if (scan->sparse.row.count > 0 && scan->line > scan->grid->skip_lines)
			xlsx_xml_pause(xml);
	}
}

static void *
start_scan(const Grid *grid, GridMode mode)
{
	SheetScan *scan = palloc0(sizeof(SheetScan));

	scan->xml = (XlsxXml){.on_start = on_start, .on_end = on_end};
	scan->grid = (const SheetGrid *) grid;
	scan->mode = mode;
	scan->last_line = scan->grid->skip_lines;
	sparse_row_create(&scan->sparse);
	initStringInfo(&scan->stored.raw);
	initStringInfo(&scan->shown);
	xlsx_xml_start(&scan->xml, scan->grid->sheet->part);
	return scan;
}

static const CellRow *
next_row(void *argument)
{
	SheetScan *scan = argument;

	if (scan->mode == GRID_SAMPLE &&
		grid_sample_is_full(scan->rows_read, scan->bytes_read))
		return NULL;
	while (xlsx_xml_run(&scan->xml))
	{
		CellRow *row =
			sparse_row_finish(&scan->sparse, scan->grid->grid.width);

		if (row->filled == 0)
			continue;
		row->after_gap = row->line > scan->last_line + 1;
		scan->last_line = row->line;
		scan->rows_read++;
		scan->bytes_read += scan->sparse.texts.len + row->count;
		return row;
	}
	return NULL;
}

static void
end_scan(void *argument, FileNotes *notes)
{
	SheetScan *scan = argument;

	if (notes != NULL)
		grid_note_flaw(
			notes, NOTE_WARNING, &scan->uncomputed,
			"a formula has no stored value, and was read as blank; open the workbook in a spreadsheet program and save it");
	xlsx_xml_end(&scan->xml);
	sparse_row_free(&scan->sparse);
	pfree(scan->stored.raw.data);
	pfree(scan->shown.data);
	pfree(scan);
}

/* The least of the rows' blank cells on the left, and their greatest width. */
static void
measure(const SheetGrid *sheet, GridMode mode, int *margin, int *width)
{
	void *scan = start_scan(&sheet->grid, mode);
	const CellRow *row;

	*margin = FORMAT_MAX_COLUMNS;
	*width = 0;
	while ((row = next_row(scan)) != NULL)
	{
		int first = 0;

		while (row->cells[first].length == 0)
			first++;
		*margin = Min(*margin, first);
		*width = Max(*width, row_used_cells(row));
	}
	end_scan(scan, NULL);
}

static void
survey(Grid *grid, int64 skip_lines, FileNotes *notes)
{
	SheetGrid *sheet = (SheetGrid *) grid;
	int margin;
	int width;
	int widest;

	sheet->skip_lines = skip_lines;
	sheet->first_column = grid->width = 0;
	measure(sheet, GRID_SAMPLE, &margin, &width);
	if (width == 0)
		return;

	/* Only the whole sheet can show that a column is blank. */
	if (margin > 0)
		measure(sheet, GRID_ALL, &margin, &widest);
	sheet->first_column = margin;
	grid->width = width - margin;
}

FormatTable *
xlsx_open_table(const XlsxSheet *sheet, const FormatOptions *options)
{
	SheetGrid *grid = palloc0(sizeof(SheetGrid));

	if (sheet->part == NULL)
		file_refuse_damaged("workbook", "the sheet is missing");
	grid->grid = (Grid){.survey = survey,
						.start = start_scan,
						.next = next_row,
						.end = end_scan};
	grid->sheet = sheet;
	return grid_open_table(&grid->grid, options, format_table("xlsx"));
}
