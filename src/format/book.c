/*
 * book.c
 *		A file of several tables: a workbook, or a database.
 */
#include "postgres.h"

#include "format/book.h"
#include "format/memory.h"

int
book_add_table(FormatBook *book, const char *name)
{
	if (book->count == BOOK_MAX_TABLES)
		ereport(ERROR,
				(errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
				 errmsg("file has more than the limit of %d sheets or tables",
						BOOK_MAX_TABLES)));
	book->names = format_grow(book->names, book->count, sizeof(char *));
	book->names[book->count] =
		*name != '\0' ? pstrdup(name) : psprintf("Sheet%d", book->count + 1);
	return book->count++;
}
