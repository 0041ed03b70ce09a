/*
 * workbook.c
 *		An .xlsx workbook: its sheets, and what they share.
 *
 * The package's relationships name its main part, which lists the sheets. That
 * part's own relationships say which member of the archive holds each.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "format/memory.h"
#include "format/sheet/table.h"
#include "format/xlsx/sheet.h"
#include "format/xlsx/workbook.h"

#define PACKAGE_RELATIONSHIPS "_rels/.rels"
#define USUAL_FOLDER "xl/"

/* The main part of a text document or a slide show is in one of these. */
static const char *const other_documents[] = {"word/", "ppt/", "visio/"};

typedef struct XlsxSheet
{
	char *id;
	const ArchiveMember *part; /* NULL if it is missing */
	bool is_chart;
} XlsxSheet;

typedef struct XlsxBook
{
	FormatBook book;
	XlsxSheet *sheets;
	SheetStrings *strings;
	SheetStyles *styles;
	UnpackBudget *budget;
} XlsxBook;

typedef struct BookParser
{
	SheetXml xml;
	XlsxBook *xlsx;
	const FileArchive *archive;
	const char *main_part;
	char *folder; /* of that, with its slash */
	const ArchiveMember *strings;
	const ArchiveMember *styles;
	bool in_formats;
	bool in_styles;
} BookParser;

static bool
has_prefix(const char *name, const char *prefix)
{
	return pg_strncasecmp(name, prefix, strlen(prefix)) == 0;
}

static bool
has_suffix(const char *name, const char *suffix)
{
	return strlen(name) >= strlen(suffix) &&
		   pg_strcasecmp(name + strlen(name) - strlen(suffix), suffix) == 0;
}

/* The two that are left out can be as large as the sheets. */
bool
xlsx_may_be_part(const char *name)
{
	return (has_suffix(name, ".xml") || has_suffix(name, ".rels")) &&
		   !has_suffix(name, "calcChain.xml") &&
		   strstr(name, "pivotCache/") == NULL;
}

bool
xlsx_is_usual_part(const char *name)
{
	return pg_strcasecmp(name, PACKAGE_RELATIONSHIPS) == 0 ||
		   (has_prefix(name, USUAL_FOLDER) && xlsx_may_be_part(name));
}

static const ArchiveMember *
find_part(const FileArchive *archive, const char *name)
{
	CHECK_FOR_INTERRUPTS();
	for (int i = 0; i < archive->count; i++)
	{
		if (archive->members[i].wanted &&
			pg_strcasecmp(archive->members[i].name, name) == 0)
			return &archive->members[i];
	}
	return NULL;
}

/* A target starts at the top of the archive, or in its source's folder. */
static char *
target_name(const char *folder, const char **attributes)
{
	const char *target = sheet_xml_attribute(attributes, "Target");
	int kept = *target == '/' ? 0 : (int) strlen(folder);

	for (target += *target == '/'; strncmp(target, "../", 3) == 0; target += 3)
	{
		for (kept = Max(kept - 1, 0); kept > 0 && folder[kept - 1] != '/';)
			kept--;
	}
	return psprintf("%.*s%s", kept, folder,
					target + (strncmp(target, "./", 2) == 0 ? 2 : 0));
}

static void
on_package_relationship(SheetXml *xml, const char *name,
						const char **attributes)
{
	if (has_suffix(sheet_xml_attribute(attributes, "Type"), "/officeDocument"))
		((BookParser *) xml)->main_part = target_name("", attributes);
}

/* NULL for an Office document of another kind. */
static const char *
main_part_name(const FileArchive *archive)
{
	const ArchiveMember *part = find_part(archive, PACKAGE_RELATIONSHIPS);
	BookParser parser = {.xml.on_start = on_package_relationship,
						 .main_part = USUAL_FOLDER "workbook.xml"};

	if (part != NULL)
		sheet_xml_read(&parser.xml, part);
	for (size_t i = 0; i < lengthof(other_documents); i++)
	{
		if (has_prefix(parser.main_part, other_documents[i]))
			return NULL;
	}
	return xlsx_may_be_part(parser.main_part) ? parser.main_part : NULL;
}

bool
xlsx_needs_more_parts(const FileArchive *archive)
{
	const char *name = main_part_name(archive);

	return name != NULL && !xlsx_is_usual_part(name);
}

static void
add_sheet(XlsxBook *xlsx, const char **attributes)
{
	StringInfoData name;

	initStringInfo(&name);
	xlsx_append_unescaped(&name, sheet_xml_attribute(attributes, "name"));
	xlsx->sheets =
		format_grow(xlsx->sheets, xlsx->book.count, sizeof(XlsxSheet));
	xlsx->sheets[book_add_table(&xlsx->book, name.data)] =
		(XlsxSheet){.id = pstrdup(sheet_xml_attribute(attributes, "id"))};
	pfree(name.data);
}

static void
on_workbook_element(SheetXml *xml, const char *name, const char **attributes)
{
	XlsxBook *xlsx = ((BookParser *) xml)->xlsx;

	/* An extension, deeper down, has a workbookPr of its own. */
	if (xml->depth == 2 && strcmp(name, "workbookPr") == 0)
	{
		const char *value = sheet_xml_attribute(attributes, "date1904");

		if (strcmp(value, "1") == 0 || strcmp(value, "true") == 0)
			sheet_styles_count_from_1904(xlsx->styles);
	}
	else if (xml->depth == 3 && strcmp(name, "sheet") == 0)
		add_sheet(xlsx, attributes);
}

static const ArchiveMember *
find_target(const BookParser *parser, const char **attributes)
{
	return find_part(parser->archive, target_name(parser->folder, attributes));
}

static void
on_relationship(SheetXml *xml, const char *name, const char **attributes)
{
	BookParser *parser = (BookParser *) xml;
	XlsxBook *xlsx = parser->xlsx;
	const char *type = sheet_xml_attribute(attributes, "Type");
	const char *id = sheet_xml_attribute(attributes, "Id");

	if (strcmp(name, "Relationship") != 0)
		return;
	if (has_suffix(type, "/sharedStrings"))
		parser->strings = find_target(parser, attributes);
	else if (has_suffix(type, "/styles"))
	{
		/* Without them, dates would pass for numbers. */
		parser->styles = find_target(parser, attributes);
		if (parser->styles == NULL)
			file_refuse_damaged("workbook", "its styles are missing");
	}
	for (int i = 0; i < xlsx->book.count; i++)
	{
		if (strcmp(xlsx->sheets[i].id, id) == 0)
		{
			xlsx->sheets[i].part = find_target(parser, attributes);
			xlsx->sheets[i].is_chart = !has_suffix(type, "/worksheet");
			break;
		}
	}
}

static void
on_style(SheetXml *xml, const char *name, const char **attributes)
{
	BookParser *parser = (BookParser *) xml;
	int id = sheet_xml_integer(sheet_xml_attribute(attributes, "numFmtId"));

	/* Conditional formats and named styles have such elements too. */
	if (xml->depth == 2)
	{
		parser->in_formats = strcmp(name, "numFmts") == 0;
		parser->in_styles = strcmp(name, "cellXfs") == 0;
	}
	else if (parser->in_formats && strcmp(name, "numFmt") == 0)
		sheet_styles_add_format(parser->xlsx->styles, id,
								sheet_xml_attribute(attributes, "formatCode"));
	else if (parser->in_styles && strcmp(name, "xf") == 0)
		sheet_styles_add_style(parser->xlsx->styles, id);
}

static void
drop_charts(XlsxBook *xlsx)
{
	int kept = 0;

	for (int i = 0; i < xlsx->book.count; i++)
	{
		xlsx->book.names[kept] = xlsx->book.names[i];
		xlsx->sheets[kept] = xlsx->sheets[i];
		kept += !xlsx->sheets[i].is_chart;
	}
	xlsx->book.count = kept;
}

static FormatTable *
open_sheet(FormatBook *book, int index, const FormatOptions *options)
{
	XlsxBook *xlsx = (XlsxBook *) book;
	SheetCells *cells;
	FormatTable *table;

	if (xlsx->sheets[index].part == NULL)
		file_refuse_damaged("workbook", "the sheet is missing");
	cells = sheet_cells_create(file_spool_create(), xlsx->budget);
	xlsx_read_sheet(xlsx->sheets[index].part, xlsx->strings, xlsx->styles,
					cells);
	table = sheet_open_table(cells, "xlsx", options);
	table->spool = cells->spool;
	return table;
}

static void
close_workbook(FormatBook *book)
{
	sheet_strings_close(((XlsxBook *) book)->strings);
}

static void
read_part(BookParser *parser, const ArchiveMember *part,
		  void (*on_start)(SheetXml *, const char *, const char **))
{
	parser->xml = (SheetXml){.on_start = on_start};
	sheet_xml_read(&parser->xml, part);
}

FormatBook *
xlsx_open_workbook(const FileArchive *archive, UnpackBudget *budget)
{
	const char *name = main_part_name(archive);
	BookParser parser = {.archive = archive};
	const ArchiveMember *main_part;
	const ArchiveMember *relationships;
	const char *base;

	if (name == NULL)
		return NULL;
	base = strrchr(name, '/') != NULL ? strrchr(name, '/') + 1 : name;
	parser.folder = psprintf("%.*s", (int) (base - name), name);
	main_part = find_part(archive, name);
	relationships =
		find_part(archive, psprintf("%s_rels/%s.rels", parser.folder, base));
	if (main_part == NULL && relationships == NULL)
		return NULL;
	if (main_part == NULL || relationships == NULL)
		file_refuse_damaged("workbook", "its list of sheets is missing");

	parser.xlsx = palloc(sizeof(XlsxBook));
	*parser.xlsx =
		(XlsxBook){.book = {.open_table = open_sheet, .close = close_workbook},
				   .styles = sheet_styles_create(),
				   .budget = budget};
	read_part(&parser, main_part, on_workbook_element);
	read_part(&parser, relationships, on_relationship);
	if (parser.styles != NULL)
		read_part(&parser, parser.styles, on_style);
	parser.xlsx->strings = xlsx_read_strings(parser.strings);
	drop_charts(parser.xlsx);
	return &parser.xlsx->book;
}
