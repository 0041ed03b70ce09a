/*
 * parquet.c
 *		Fuzzes the reading of the copies that stand in for Parquet files.
 */
#include "postgres.h"

#include "shim/fuzz.h"
#include "shim/tables.h"

void
fuzz_one(const uint8 *data, size_t size)
{
	FileInput input = file_from_memory((const char *) data, (int64) size);

	input.is_converted = true;
	check_bytes(input);
}
