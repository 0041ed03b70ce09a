/*
 * schema.h
 *		What an SQLite database declares of one of its tables.
 */
#ifndef LSHENSEMBLE_FORMAT_SQLITE_SCHEMA_H
#define LSHENSEMBLE_FORMAT_SQLITE_SCHEMA_H

#include "format/columns.h"
#include "format/sqlite/connection.h"
#include "format/table.h"

/*
 * Returns its columns, and gives `table` their types and its keys.  Appends to
 * `sql` the query for its rows.
 */
extern NamedColumns *sqlite_describe(SqliteConnection *connection,
									 const char *name, FormatTable *table,
									 StringInfo sql);

#endif /* LSHENSEMBLE_FORMAT_SQLITE_SCHEMA_H */
