/*
 * xls.c
 *		Fuzzes the reading of .xls workbooks.
 */
#include "postgres.h"

#include "format/xls/workbook.h"
#include "shim/fuzz.h"
#include "shim/tables.h"

void
fuzz_one(const uint8 *data, size_t size)
{
	FileInput input = file_from_memory((const char *) data, (int64) size);

	check_book(xls_open_workbook(&input, &(UnpackBudget){0}));
}
