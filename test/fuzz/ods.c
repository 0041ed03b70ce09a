/*
 * ods.c
 *		Fuzzes the reading of .ods workbooks.  An input is one's content.xml.
 */
#include "postgres.h"

#include "format/ods/ods.h"
#include "shim/fuzz.h"
#include "shim/tables.h"

void
fuzz_one(const uint8 *data, size_t size)
{
	static const char type[] =
		"application/vnd.oasis.opendocument.spreadsheet";
	ArchiveMember members[] = {
		{.name = "mimetype",
		 .content = file_from_memory(type, sizeof(type) - 1)},
		{.name = "content.xml",
		 .content = file_from_memory((const char *) data, (int64) size)}};
	FileArchive archive = {.count = lengthof(members), .members = members};

	check_book(ods_open_workbook(&archive, &(UnpackBudget){0}));
}
