/*
 * reread.c
 *		Whether a file in the catalog has changed, and can be read again.
 */
#include "postgres.h"

#include <unistd.h>

#include "mb/pg_wchar.h"

#include "catalog/source/file/details.h"
#include "catalog/source/file/reread.h"
#include "file/disk.h"

Staleness
file_staleness(const char *name, const char *state)
{
	DiskEntry entry;

	if (state == NULL || !disk_may_read())
		return STALE_UNKNOWN;
	entry = disk_locate(name);
	if (entry.state == NULL)
		return errno == ENOENT ? STALE_MAYBE : STALE_UNKNOWN;
	return details_state_has(state, entry.state) ? STALE_NO : STALE_MAYBE;
}

static const char *
obstacle(int *code, int sqlstate, const char *clause)
{
	if (code != NULL)
		*code = sqlstate;
	return clause;
}

const char *
file_obstacle(const char *name, const char *state, int *code)
{
	DiskEntry entry;

	if (state == NULL)
		return obstacle(code, ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE,
						"it came as bytes, which are not kept");
	if (!disk_may_read())
		return obstacle(code, ERRCODE_INSUFFICIENT_PRIVILEGE,
						"that needs the privileges of pg_read_server_files");
	if (!details_state_has_options(state))
		return obstacle(
			code, ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE,
			"another release sketched it, and its folder must be sketched again");
	entry = disk_locate(name);
	if (entry.state != NULL && access(entry.path, R_OK) == 0)
		return NULL;
	if (errno == ENOENT)
		return obstacle(code, ERRCODE_UNDEFINED_FILE,
						"it is gone from the server's disk");
	return obstacle(code, ERRCODE_IO_ERROR,
					psprintf("the server cannot open it (%m)"));
}

/* Long names often differ only at their ends. */
char *
file_column_identifier(const char *column_name, int column_number)
{
	int length = (int) strlen(column_name);
	char *suffix;

	if (length < NAMEDATALEN)
		return pstrdup(column_name);
	suffix = psprintf("_%d", column_number);
	return psprintf("%.*s%s",
					pg_mbcliplen(column_name, length,
								 NAMEDATALEN - 1 - (int) strlen(suffix)),
					column_name, suffix);
}
