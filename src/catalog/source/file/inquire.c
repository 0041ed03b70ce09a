/*
 * inquire.c
 *		What a client needs to know in order to have only some files sketched.
 */
#include "postgres.h"

#include <unistd.h>

#include "utils/builtins.h"

#include "file/disk.h"
#include "format/format.h"

PG_FUNCTION_INFO_V1(lshensemble_file_state);
PG_FUNCTION_INFO_V1(lshensemble_file_is_known);

Datum
lshensemble_file_state(PG_FUNCTION_ARGS)
{
	DiskEntry entry;

	if (!disk_may_read())
		PG_RETURN_NULL();
	entry = disk_locate(text_to_cstring(PG_GETARG_TEXT_PP(0)));
	if (entry.state == NULL || access(entry.path, R_OK) < 0)
		PG_RETURN_NULL();
	PG_RETURN_TEXT_P(cstring_to_text(entry.state));
}

Datum
lshensemble_file_is_known(PG_FUNCTION_ARGS)
{
	PG_RETURN_BOOL(format_is_known(text_to_cstring(PG_GETARG_TEXT_PP(0))));
}
