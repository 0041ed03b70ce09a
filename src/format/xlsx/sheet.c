/*
 * sheet.c
 *		The cells of one sheet of an .xlsx workbook.
 */
#include "postgres.h"

#include "format/table.h"
#include "format/xlsx/sheet.h"

typedef enum XlsxType
{
	TYPE_NUMBER,
	TYPE_SHARED,
	TYPE_TEXT, /* inline, or a formula's */
	TYPE_BOOLEAN,
	TYPE_DATE, /* in ISO 8601 */
	TYPE_ERROR
} XlsxType;

typedef struct SheetParser
{
	SheetXml xml;
	SheetStrings *strings;
	const SheetStyles *styles;
	SheetCells *cells;
	bool in_data;
	bool in_row;
	int64 line;

	/* The cell being read. */
	int column;
	int style;
	XlsxType type;
	bool has_formula;
	bool has_value; /* be it empty */
	XlsxRichText stored;
	StringInfoData shown;
} SheetParser;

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

static int64
line_of(const char *reference)
{
	return strtoll(reference + strcspn(reference, "0123456789"), NULL, 10);
}

static XlsxType
type_of(const char *name)
{
	static const char *const names[] = {
		[TYPE_NUMBER] = "n",  [TYPE_SHARED] = "s", [TYPE_TEXT] = "str",
		[TYPE_BOOLEAN] = "b", [TYPE_DATE] = "d",   [TYPE_ERROR] = "e"};

	for (size_t i = 0; i < lengthof(names); i++)
	{
		if (strcmp(name, names[i]) == 0)
			return (XlsxType) i;
	}
	return *name == '\0' ? TYPE_NUMBER : TYPE_TEXT;
}

/* A cell or a row without a reference follows the one before. */
static void
start_cell(SheetParser *parser, const char **attributes)
{
	int column = -1;

	parser->style = 0;
	parser->type = TYPE_NUMBER;
	parser->has_formula = parser->has_value = false;
	resetStringInfo(&parser->stored.raw);
	for (; *attributes != NULL; attributes += 2)
	{
		if (strcmp(attributes[0], "r") == 0)
			column = column_of(attributes[1]);
		else if (strcmp(attributes[0], "s") == 0)
			parser->style = sheet_xml_integer(attributes[1]);
		else if (strcmp(attributes[0], "t") == 0)
			parser->type = type_of(attributes[1]);
	}
	parser->column = column >= 0 ? column : parser->column + 1;
	if (parser->column >= FORMAT_MAX_COLUMNS)
		format_refuse_wide_row(parser->line);
}

static void
start_row(SheetParser *parser, const char **attributes)
{
	int line = sheet_xml_integer(sheet_xml_attribute(attributes, "r"));

	parser->line = Max(line, parser->line + 1);
	parser->column = -1;
	parser->in_row = true;
}

static CellStatement
append_value(const SheetParser *parser, const char *stored, StringInfo out)
{
	switch (parser->type)
	{
		case TYPE_NUMBER:
			return sheet_append_number(parser->styles, parser->style, stored,
									   out);
		case TYPE_SHARED:
			sheet_strings_append(parser->strings, sheet_xml_integer(stored),
								 out);
			return STATED_ENTRY;
		case TYPE_BOOLEAN:
			appendStringInfoString(
				out, *stored == '1' || *stored == 't' ? "true" : "false");
			return STATED_NOTHING;
		default:
			xlsx_append_unescaped(out, stored);
			return parser->type == TYPE_TEXT	? STATED_ENTRY
				   : parser->type == TYPE_ERROR ? STATED_ERROR
												: STATED_NOTHING;
	}
}

static void
end_cell(SheetParser *parser)
{
	StringInfo shown = &parser->shown;
	CellStatement stated;

	if (parser->stored.raw.len == 0)
	{
		/* Only text can be computed, and yet empty. */
		if (parser->has_formula &&
			(parser->type != TYPE_TEXT || !parser->has_value))
			grid_count_flaw(&parser->cells->uncomputed, parser->line);
		return;
	}
	resetStringInfo(shown);
	stated = append_value(parser, parser->stored.raw.data, shown);
	if (parser->column >= 0)
		sheet_cells_add(parser->cells, parser->line, parser->column,
						(Cell){shown->data, shown->len, stated});
}

/* The range is such as A2:B5. */
static void
add_merge(SheetParser *parser, const char *range)
{
	const char *colon = strchr(range, ':');

	if (colon != NULL)
		sheet_cells_merge(
			parser->cells,
			(SheetMerge){line_of(range), line_of(colon), column_of(range)});
}

static void
on_start(SheetXml *xml, const char *name, const char **attributes)
{
	SheetParser *parser = (SheetParser *) xml;

	if (!parser->in_row)
	{
		if (parser->in_data && strcmp(name, "row") == 0)
			start_row(parser, attributes);
		else if (strcmp(name, "mergeCell") == 0)
			add_merge(parser, sheet_xml_attribute(attributes, "ref"));
		parser->in_data |= strcmp(name, "sheetData") == 0;
	}
	else if (strcmp(name, "c") == 0)
		start_cell(parser, attributes);
	else if (strcmp(name, "v") == 0)
	{
		xml->text = &parser->stored.raw;
		parser->has_value = true;
	}
	else if (strcmp(name, "f") == 0)
		parser->has_formula = true;
	else if (strcmp(name, "is") == 0)
	{
		/* Some writers give an inline string a <v> as well. */
		resetStringInfo(&parser->stored.raw);
		parser->has_value = true;
	}
	else
		xlsx_rich_text_start(&parser->stored, xml, name);
}

static void
on_end(SheetXml *xml, const char *name)
{
	SheetParser *parser = (SheetParser *) xml;

	xlsx_rich_text_end(&parser->stored, xml, name);
	if (!parser->in_row)
		parser->in_data &= strcmp(name, "sheetData") != 0;
	else if (strcmp(name, "c") == 0)
		end_cell(parser);
	else if (strcmp(name, "row") == 0)
		parser->in_row = false;
}

void
xlsx_read_sheet(const ArchiveMember *part, SheetStrings *strings,
				const SheetStyles *styles, SheetCells *cells)
{
	SheetParser parser = {.xml = {.on_start = on_start, .on_end = on_end},
						  .strings = strings,
						  .styles = styles,
						  .cells = cells};

	initStringInfo(&parser.stored.raw);
	initStringInfo(&parser.shown);
	sheet_xml_read(&parser.xml, part);
	sheet_cells_finish(cells);
	pfree(parser.stored.raw.data);
	pfree(parser.shown.data);
}
