/*
 * workbook.c
 *		An .xlsx workbook: its sheets, and what they share.
 *
 * workbook.xml lists the sheets, and its relationships say which member of the
 * archive holds each.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "format/xlsx/workbook.h"

#define FOLDER "xl/"
#define WORKBOOK_PART FOLDER "workbook.xml"
#define RELATIONSHIPS_PART FOLDER "_rels/workbook.xml.rels"

#define MAX_SHEETS 10000

typedef struct ListedSheet
{
	XlsxSheet sheet;
	char *id;
	bool is_chart;
} ListedSheet;

typedef struct Listing
{
	XlsxXml xml;
	const FileArchive *archive;
	bool from_1904;
	int count;
	ListedSheet *sheets;
	const ArchiveMember *strings;
	const ArchiveMember *styles;
} Listing;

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
xlsx_is_part(const char *name)
{
	return has_prefix(name, FOLDER) &&
		   (has_suffix(name, ".xml") || has_suffix(name, ".rels")) &&
		   !has_prefix(name, FOLDER "calcChain") &&
		   !has_prefix(name, FOLDER "pivotCache/");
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

/* A target starts at the top of the archive, or at the workbook's folder. */
static const ArchiveMember *
find_target(const Listing *listing, const char **attributes)
{
	const char *target = xlsx_xml_attribute(attributes, "Target");

	return find_part(listing->archive, *target == '/'
										   ? target + 1
										   : psprintf(FOLDER "%s", target));
}

static void
add_sheet(Listing *listing, const char **attributes)
{
	StringInfoData name;

	if (listing->count == MAX_SHEETS)
		ereport(ERROR, (errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
						errmsg("workbook has more than the limit of %d sheets",
							   MAX_SHEETS)));
	initStringInfo(&name);
	xlsx_append_unescaped(&name, xlsx_xml_attribute(attributes, "name"));
	if (name.len == 0)
		appendStringInfo(&name, "Sheet%d", listing->count + 1);
	listing->sheets =
		repalloc(listing->sheets, (listing->count + 1) * sizeof(ListedSheet));
	listing->sheets[listing->count++] =
		(ListedSheet){.sheet.name = name.data,
					  .id = pstrdup(xlsx_xml_attribute(attributes, "id"))};
}

static void
on_workbook_element(XlsxXml *xml, const char *name, const char **attributes)
{
	Listing *listing = (Listing *) xml;

	/* An extension, deeper down, has a workbookPr of its own. */
	if (xml->depth == 2 && strcmp(name, "workbookPr") == 0)
	{
		const char *value = xlsx_xml_attribute(attributes, "date1904");

		listing->from_1904 =
			strcmp(value, "1") == 0 || strcmp(value, "true") == 0;
	}
	else if (xml->depth == 3 && strcmp(name, "sheet") == 0)
		add_sheet(listing, attributes);
}

static void
on_relationship(XlsxXml *xml, const char *name, const char **attributes)
{
	Listing *listing = (Listing *) xml;
	const char *type = xlsx_xml_attribute(attributes, "Type");
	const char *id = xlsx_xml_attribute(attributes, "Id");

	if (strcmp(name, "Relationship") != 0)
		return;
	if (has_suffix(type, "/sharedStrings"))
		listing->strings = find_target(listing, attributes);
	else if (has_suffix(type, "/styles"))
	{
		/* Without them, dates would pass for numbers. */
		listing->styles = find_target(listing, attributes);
		if (listing->styles == NULL)
			file_refuse_damaged("workbook", "its styles are missing");
	}
	for (int i = 0; i < listing->count; i++)
	{
		if (strcmp(listing->sheets[i].id, id) == 0)
		{
			listing->sheets[i].sheet.part = find_target(listing, attributes);
			listing->sheets[i].is_chart = !has_suffix(type, "/worksheet");
			break;
		}
	}
}

XlsxWorkbook *
xlsx_open_workbook(const FileArchive *archive)
{
	const ArchiveMember *book = find_part(archive, WORKBOOK_PART);
	const ArchiveMember *relationships =
		find_part(archive, RELATIONSHIPS_PART);
	Listing listing = {.archive = archive};
	XlsxWorkbook *workbook;

	if (book == NULL && relationships == NULL)
		return NULL;
	if (book == NULL || relationships == NULL)
		file_refuse_damaged("workbook", "its list of sheets is missing");

	listing.sheets = palloc(0);
	listing.xml = (XlsxXml){.on_start = on_workbook_element};
	xlsx_xml_read(&listing.xml, book);
	listing.xml = (XlsxXml){.on_start = on_relationship};
	xlsx_xml_read(&listing.xml, relationships);

	workbook = palloc0(sizeof(XlsxWorkbook));
	workbook->styles = xlsx_styles_read(listing.styles, listing.from_1904);
	workbook->strings = xlsx_strings_read(listing.strings);
	workbook->sheets = palloc(listing.count * sizeof(XlsxSheet));
	for (int i = 0; i < listing.count; i++)
	{
		listing.sheets[i].sheet.workbook = workbook;
		if (!listing.sheets[i].is_chart)
			workbook->sheets[workbook->sheet_count++] =
				listing.sheets[i].sheet;
	}
	return workbook;
}

void
xlsx_close_workbook(XlsxWorkbook *workbook)
{
	xlsx_strings_close(workbook->strings);
}
