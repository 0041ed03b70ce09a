/*
 * archive.c
 *		Fuzzes the unpacking of archives, and the reading of what they hold.
 */
#include "postgres.h"

#include "shim/fuzz.h"
#include "shim/tables.h"

void
fuzz_one(const uint8 *data, size_t size)
{
	check_bytes(file_from_memory((const char *) data, (int64) size));
}
