/*
 * table.h
 *		One table of a file, in whatever format.
 */
#ifndef LSHENSEMBLE_FORMAT_TABLE_H
#define LSHENSEMBLE_FORMAT_TABLE_H

#include "file/spool.h"
#include "format/options.h"
#include "profile/rows.h"

/* A spreadsheet stops at 16,384 columns.  One cell may fill a row. */
#define FORMAT_MAX_COLUMNS 32768
#define FORMAT_MAX_ROW_BYTES (64 * MEGABYTE)

/* A longer heading is cut, with a warning. */
#define FORMAT_MAX_NAME_BYTES 32768

typedef enum FormatKeyKind
{
	FORMAT_KEY_PRIMARY,
	FORMAT_KEY_UNIQUE,
	FORMAT_KEY_FOREIGN
} FormatKeyKind;

/* A key that the file declares.  All names are UTF-8. */
typedef struct FormatKey
{
	FormatKeyKind kind;
	int count;
	int *columns;

	/* For a foreign key: a table of the same file, and columns of that. */
	char *target;
	char **target_columns;
	char *target_part; /* that table as a FormatPart is named */
} FormatKey;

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

	/*
	 * What a database declares.  `types` is NULL, or has one for each column.
	 */
	FormatKey *keys; /* the primary one comes first */
	int key_count;
	char **types;

	/* What the table is read from, if it is its own to close; or NULL. */
	FileSpool *spool;
} FormatTable;

/* A table of that format, of which nothing is known yet. */
extern FormatTable format_table(const char *format);

/* Each raises the error for a row past a limit.  The hint may be NULL. */
extern void format_refuse_long_row(int64 line, const char *hint);
extern void format_refuse_wide_row(int64 line);

#endif /* LSHENSEMBLE_FORMAT_TABLE_H */
