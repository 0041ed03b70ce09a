/*
 * json.c
 *		Fuzzes the reading of JSON.  An input that starts with "!" is JSON
 *		Lines.
 */
#include "postgres.h"

#include "shim/fuzz.h"
#include "shim/tables.h"

void
fuzz_one(const uint8 *data, size_t size)
{
	bool lines = size > 0 && data[0] == '!';
	FormatOptions options = usual_options();
	FormatPart file = format_file(
		lines ? "a.jsonl" : "a.json",
		file_from_memory((const char *) data + lines, (int64) size - lines));

	check_file(&file, &options);
}
