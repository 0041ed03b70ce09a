/*
 * format.h
 *		Opens a file of any format: as a table, or as more files.
 */
#ifndef LSHENSEMBLE_FORMAT_FORMAT_H
#define LSHENSEMBLE_FORMAT_FORMAT_H

#include "file/archive.h"
#include "format/book.h"

/* Raise it when any file would be read otherwise: all are then read again. */
#define FORMAT_READER_VERSION 3

/* A file, a member of an archive, a sheet or a table of a database. */
typedef struct FormatPart
{
	char *name; /* in the database's encoding; a part's extends its parent's */
	bool wanted;
	const char *problem; /* why it has no content, or NULL */
	FileInput content;
	bool has_namesake; /* that came before it, or before what it is in */

	/* In place of the content, unless NULL: a table of that. */
	FormatBook *book;
	int table_index;

	int depth;
	UnpackBudget *budget;
} FormatPart;

typedef struct FormatContent
{
	FormatTable *table; /* or NULL, and then it has parts, or nothing */
	int part_count;
	FormatPart *parts; /* no two of one name */

	/* What format_close() frees. */
	FileSpool *spool;
	FormatBook *book;
} FormatContent;

/* Says by its name whether a member is to be unpacked. */
typedef bool (*FormatFilter)(const char *name, void *argument);

extern FormatPart format_file(char *name, FileInput content);

/* Does the name promise a table or an archive, be it of a kind to convert? */
extern bool format_is_known(const char *name);

/*
 * The content tells the format; the name only settles doubts.  The part and
 * the options must outlast the result, and the result its own parts.
 */
extern FormatContent *format_open(const FormatPart *part,
								  const FormatOptions *options,
								  FormatFilter wants, void *argument);
extern void format_close(FormatContent *content);

/* Raises an error if the file is anything but CSV. */
extern FormatTable *format_open_csv(const FileInput *input,
									const FormatOptions *options);

#endif /* LSHENSEMBLE_FORMAT_FORMAT_H */
