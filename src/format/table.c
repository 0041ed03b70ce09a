/*
 * table.c
 *		One table of a file, in whatever format.
 */
#include "postgres.h"

#include "format/table.h"

FormatTable
format_table(const char *format)
{
	return (FormatTable){.format = format,
						 .encoding = OPTION_GUESS,
						 .delimiter = OPTION_GUESS,
						 .quote = OPTION_GUESS,
						 .escape = OPTION_GUESS,
						 .header_line = OPTION_GUESS,
						 .first_line = OPTION_GUESS};
}

void
format_refuse_long_row(int64 line, const char *hint)
{
	ereport(ERROR,
			(errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
			 errmsg("row at line %lld is longer than the limit of %d MB",
					(long long) line, FORMAT_MAX_ROW_BYTES / MEGABYTE),
			 hint != NULL ? errhint("%s", hint) : 0));
}

void
format_refuse_wide_row(int64 line)
{
	ereport(ERROR,
			(errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
			 errmsg("row at line %lld has more than the limit of %d columns",
					(long long) line, FORMAT_MAX_COLUMNS),
			 errhint("Split or transpose the table, or set delimiter.")));
}
