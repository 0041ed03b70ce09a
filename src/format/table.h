/*
 * table.h
 *		One table of a file, in whatever format.
 */
#ifndef LSHENSEMBLE_FORMAT_TABLE_H
#define LSHENSEMBLE_FORMAT_TABLE_H

#include "file/input.h"
#include "format/options.h"
#include "profile/rows.h"

/* A spreadsheet stops at 16,384 columns, and at 32,767 characters a cell. */
#define FORMAT_MAX_COLUMNS 32768
#define FORMAT_MAX_CELL_BYTES (16 * MEGABYTE)
#define FORMAT_MAX_ROW_BYTES (64 * MEGABYTE)

/* A longer heading is a paragraph, and is cut. */
#define FORMAT_MAX_NAME_BYTES 1000

/* Each format's own struct starts with this one. */
typedef struct FormatTable
{
	RowSource rows;
	FileNotes notes; /* on the table as a whole */

	/* What was found or given, or OPTION_GUESS if the format has no such. */
	const char *format;
	int encoding;
	int delimiter;
	int quote;
	int escape;
	int64 header_line; /* 0 without a header */
	int64 first_line;
} FormatTable;

static inline FormatTable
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

#endif /* LSHENSEMBLE_FORMAT_TABLE_H */
