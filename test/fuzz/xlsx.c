/*
 * xlsx.c
 *		Fuzzes the reading of workbooks, past the zip archive's checksums.
 *
 * An input is the parts that are named below, with a form feed after each.
 */
#include "postgres.h"

#include "format/xlsx/workbook.h"
#include "shim/fuzz.h"
#include "shim/tables.h"

static char *const part_names[] = {
	"xl/workbook.xml", "xl/_rels/workbook.xml.rels",
	"xl/styles.xml",   "xl/strings.xml",
	"xl/1.xml",		   "xl/2.xml"};

void
fuzz_one(const uint8 *data, size_t size)
{
	ArchiveMember members[lengthof(part_names)];
	FileArchive archive = {.members = members};

	for (size_t at = 0; at < size && archive.count < (int) lengthof(members);
		 archive.count++)
	{
		const uint8 *end = memchr(data + at, '\f', size - at);
		size_t length = end != NULL ? (size_t) (end - data) - at : size - at;

		members[archive.count] =
			(ArchiveMember){.name = part_names[archive.count],
							.wanted = true,
							.content = file_from_memory(
								(const char *) data + at, (int64) length)};
		at += length + 1;
	}

	check_book(xlsx_open_workbook(&archive, &(UnpackBudget){0}));
}
