/*
 * connection.h
 *		A connection to an SQLite database that can only read it.
 */
#ifndef LSHENSEMBLE_FORMAT_SQLITE_CONNECTION_H
#define LSHENSEMBLE_FORMAT_SQLITE_CONNECTION_H

#include <sqlite3.h>

#include "file/guard.h"
#include "file/input.h"

typedef struct SqliteConnection SqliteConnection;

typedef struct SqliteQuery
{
	SqliteConnection *connection;
	sqlite3_stmt *statement;
	FileGuard *guard;
} SqliteQuery;

/* Each raises an error if the database is damaged or passes a limit. */
extern SqliteConnection *sqlite_connect(const FileInput *input);
extern void sqlite_disconnect(SqliteConnection *connection);

/* `argument` is for ?1, or NULL.  It must outlast the query. */
extern SqliteQuery sqlite_query(SqliteConnection *connection, const char *sql,
								const char *argument);

/* Moves to the next row.  False at the end. */
extern bool sqlite_step(const SqliteQuery *query);

/* A copy of a name in that row, or NULL if it is null. */
extern char *sqlite_name_at(const SqliteQuery *query, int column);
extern void sqlite_end_query(const SqliteQuery *query);

#endif /* LSHENSEMBLE_FORMAT_SQLITE_CONNECTION_H */
