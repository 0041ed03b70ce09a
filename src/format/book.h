/*
 * book.h
 *		A file of several tables: a workbook, or a database.
 */
#ifndef LSHENSEMBLE_FORMAT_BOOK_H
#define LSHENSEMBLE_FORMAT_BOOK_H

#include "format/table.h"

#define BOOK_MAX_TABLES 10000

/* Each format's own struct starts with this one. */
typedef struct FormatBook
{
	int count;
	char **names; /* UTF-8 */

	/* Raises an error if that one table cannot be read. */
	FormatTable *(*open_table)(struct FormatBook *book, int index,
							   const FormatOptions *options);
	void (*close)(struct FormatBook *book);
} FormatBook;

/* Returns the new table's index.  Raises an error past the limit. */
extern int book_add_table(FormatBook *book, const char *name);

#endif /* LSHENSEMBLE_FORMAT_BOOK_H */
