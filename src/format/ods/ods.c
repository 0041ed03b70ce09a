/*
 * ods.c
 *		An OpenDocument spreadsheet.
 *
 * One member of the archive has all the sheets, so they are parsed together.
 *
 * libarchive and expat do the parsing.  FreeXL has this format only from 2.0,
 * which Debian 12 lacks, and there drops the zeros of codes and gives booleans
 * as numbers.  liborcus has only a C++ interface.
 */
#include "postgres.h"

#include "format/memory.h"
#include "format/ods/ods.h"
#include "format/ods/value.h"
#include "format/sheet/table.h"
#include "format/sheet/xml.h"

#define MEDIA_TYPE "application/vnd.oasis.opendocument.spreadsheet"

/* Below the document, its body and its spreadsheet. */
#define SHEET_DEPTH 4

typedef struct OdsBook
{
	FormatBook book;
	SheetCells **sheets;
	FileSpool *spool;
} OdsBook;

typedef struct OdsParser
{
	SheetXml xml;
	OdsBook *ods;
	UnpackBudget *budget;
	SheetCells *cells; /* NULL outside a sheet */
	int64 line;
	int row_repeats;
	int64 column;

	/* The cell being read.  Depths are 0 outside their elements. */
	int cell_depth;
	int paragraph_depth;
	int aside_depth; /* of a comment or the like, within a paragraph */
	int paragraphs;
	int repeats;
	bool has_formula;
	OdsValue value;
} OdsParser;

bool
ods_is_part(const char *name)
{
	return strcmp(name, "mimetype") == 0 || strcmp(name, "content.xml") == 0;
}

static int
count_in(const char **attributes, const char *name)
{
	return Max(sheet_xml_integer(sheet_xml_attribute(attributes, name)), 1);
}

static void
start_sheet(OdsParser *parser, const char **attributes)
{
	OdsBook *ods = parser->ods;

	parser->cells = sheet_cells_create(ods->spool, parser->budget);
	parser->line = 1;
	parser->column = 0;
	ods->sheets =
		format_grow(ods->sheets, ods->book.count, sizeof(SheetCells *));
	ods->sheets[book_add_table(
		&ods->book, sheet_xml_attribute(attributes, "name"))] = parser->cells;
}

static void
start_cell(OdsParser *parser, const char **attributes)
{
	int spanned = count_in(attributes, "number-rows-spanned");

	parser->cell_depth = parser->xml.depth;
	parser->paragraphs = 0;
	parser->repeats = count_in(attributes, "number-columns-repeated");
	parser->has_formula = *sheet_xml_attribute(attributes, "formula") != '\0';
	ods_value_start(&parser->value, attributes);
	if (parser->column < FORMAT_MAX_COLUMNS)
		sheet_cells_merge(parser->cells,
						  (SheetMerge){parser->line,
									   parser->line + spanned - 1,
									   (int) parser->column});
}

static void
end_cell(OdsParser *parser)
{
	Cell cell = ods_value_finish(&parser->value);

	if (parser->has_formula && parser->value.type == NULL &&
		parser->paragraphs == 0)
		grid_count_flaw(&parser->cells->uncomputed, parser->line);
	for (int i = 0; cell.length > 0 && i < parser->repeats; i++)
		sheet_cells_add(parser->cells, parser->line, parser->column + i, cell);
	parser->column += parser->repeats;
	parser->cell_depth = 0;
}

static void
append_repeated(OdsParser *parser, char character, int count)
{
	StringInfo shown = &parser->value.shown;

	if (count > FORMAT_MAX_ROW_BYTES - shown->len)
		format_refuse_long_row(parser->line, NULL);
	budget_add_bytes(parser->budget, count);
	enlargeStringInfo(shown, count);
	memset(shown->data + shown->len, character, count);
	shown->data[shown->len += count] = '\0';
}

/* Comments and drawings have paragraphs too, but deeper down. */
static void
start_in_cell(OdsParser *parser, const char *name, const char **attributes)
{
	SheetXml *xml = &parser->xml;

	if (xml->depth == parser->cell_depth + 1 &&
		(strcmp(name, "p") == 0 || strcmp(name, "h") == 0))
	{
		append_repeated(parser, '\n', parser->paragraphs++ > 0);
		parser->paragraph_depth = xml->depth;
		xml->text = &parser->value.shown;
	}
	else if (xml->text == NULL)
		return;
	else if (strcmp(name, "s") == 0)
		append_repeated(parser, ' ', count_in(attributes, "c"));
	else if (strcmp(name, "tab") == 0)
		append_repeated(parser, '\t', 1);
	else if (strcmp(name, "line-break") == 0)
		append_repeated(parser, '\n', 1);
	else if (strcmp(name, "annotation") == 0 || strcmp(name, "ruby-text") == 0)
	{
		parser->aside_depth = xml->depth;
		xml->text = NULL;
	}
}

static void
on_start(SheetXml *xml, const char *name, const char **attributes)
{
	OdsParser *parser = (OdsParser *) xml;

	if (parser->cell_depth > 0)
		start_in_cell(parser, name, attributes);
	else if (xml->depth == SHEET_DEPTH && strcmp(name, "table") == 0)
		start_sheet(parser, attributes);
	else if (parser->cells == NULL)
		return;
	else if (strcmp(name, "table-row") == 0)
		parser->row_repeats = count_in(attributes, "number-rows-repeated");
	else if (strcmp(name, "table-cell") == 0)
		start_cell(parser, attributes);
	else if (strcmp(name, "covered-table-cell") == 0)
		parser->column += count_in(attributes, "number-columns-repeated");
}

static void
on_end(SheetXml *xml, const char *name)
{
	OdsParser *parser = (OdsParser *) xml;
	int depth = xml->depth + 1;

	if (depth == parser->aside_depth)
	{
		parser->aside_depth = 0;
		xml->text = &parser->value.shown;
	}
	else if (depth == parser->paragraph_depth)
	{
		parser->paragraph_depth = 0;
		xml->text = NULL;
	}
	else if (depth == parser->cell_depth)
		end_cell(parser);
	else if (parser->cell_depth > 0 || parser->cells == NULL)
		return;
	else if (depth == SHEET_DEPTH)
	{
		sheet_cells_finish(parser->cells);
		parser->cells = NULL;
	}
	else if (strcmp(name, "table-row") == 0)
	{
		sheet_cells_repeat(parser->cells, parser->line,
						   parser->row_repeats - 1);
		parser->line += parser->row_repeats;
		parser->column = 0;
	}
}

static FormatTable *
open_sheet(FormatBook *book, int index, const FormatOptions *options)
{
	return sheet_open_table(((OdsBook *) book)->sheets[index], "ods", options);
}

static void
close_workbook(FormatBook *book)
{
	file_spool_close(((OdsBook *) book)->spool);
}

static bool
names_spreadsheet(const ArchiveMember *part)
{
	char type[sizeof(MEDIA_TYPE)] = "";

	file_read(&part->content, 0, type, (int) strlen(MEDIA_TYPE));
	return strcmp(type, MEDIA_TYPE) == 0;
}

FormatBook *
ods_open_workbook(const FileArchive *archive, UnpackBudget *budget)
{
	OdsParser parser = {.xml = {.on_start = on_start, .on_end = on_end},
						.budget = budget};
	const ArchiveMember *content = NULL;
	bool is_spreadsheet = false;

	for (int i = 0; i < archive->count; i++)
	{
		const ArchiveMember *member = &archive->members[i];

		if (strcmp(member->name, "mimetype") == 0)
			is_spreadsheet = names_spreadsheet(member);
		else if (ods_is_part(member->name))
			content = member;
	}
	if (!is_spreadsheet)
		return NULL;
	if (content == NULL)
		file_refuse_damaged("workbook",
							"its sheets are missing, or it has a password");

	parser.ods = palloc(sizeof(OdsBook));
	*parser.ods =
		(OdsBook){.book = {.open_table = open_sheet, .close = close_workbook},
				  .spool = file_spool_create()};
	ods_value_create(&parser.value);
	sheet_xml_read(&parser.xml, content);
	return &parser.ods->book;
}
