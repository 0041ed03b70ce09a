/*
 * sqlite.c
 *		Fuzzes the reading of SQLite databases.
 */
#include "postgres.h"

#include "format/sqlite/database.h"
#include "shim/fuzz.h"
#include "shim/tables.h"

void
fuzz_one(const uint8 *data, size_t size)
{
	FileInput input = file_from_memory((const char *) data, (int64) size);

	check_book(sqlite_open_database(&input, &(UnpackBudget){0}));
}
