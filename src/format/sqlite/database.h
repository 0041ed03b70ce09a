/*
 * database.h
 *		An SQLite database as a file of tables.
 */
#ifndef LSHENSEMBLE_FORMAT_SQLITE_DATABASE_H
#define LSHENSEMBLE_FORMAT_SQLITE_DATABASE_H

#include "file/budget.h"
#include "format/book.h"

/* The input must outlast the result. */
extern FormatBook *sqlite_open_database(const FileInput *input,
										UnpackBudget *budget);

#endif /* LSHENSEMBLE_FORMAT_SQLITE_DATABASE_H */
