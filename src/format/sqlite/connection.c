/*
 * connection.c
 *		A connection to an SQLite database that can only read it.
 *
 * SQLite gets the bytes through a file system of our own, which has no way to
 * write, to lock or to name another file.  So a database may come from the
 * disk, from an archive or as bytea, and nothing is ever left beside it.
 */
#include "postgres.h"

#include "mb/pg_wchar.h"
#include "miscadmin.h"

#include "format/sqlite/connection.h"
#include "format/table.h"

#define FILE_SYSTEM_NAME "lshensemble"
#define MAX_PATH_BYTES 64
#define STEPS_BETWEEN_CHECKS 10000

/*
 * With the lock held for good, SQLite reads a write-ahead log without shared
 * memory.
 */
#define SETTINGS                                                              \
	"PRAGMA locking_mode = EXCLUSIVE; PRAGMA temp_store = MEMORY; PRAGMA cell_size_check = ON; PRAGMA query_only = ON; SELECT 1 FROM sqlite_master LIMIT 1"

struct SqliteConnection
{
	sqlite3 *database;
	FileGuard *guard;
	FileInput content;
	FileInput log;
	bool has_error; /* one of ours, that is yet to be thrown again */
};

typedef struct SqliteFile
{
	sqlite3_file base;
	SqliteConnection *connection;
	const FileInput *input;
} SqliteFile;

/* SQLite opens its files within sqlite_connect(). */
static SqliteConnection *connecting = NULL;

/*
 * Reads, or with no length only heeds a request to cancel.  An error waits
 * until SQLite has returned, and freed what it holds.
 */
static bool
try_read(SqliteConnection *connection, const FileInput *input, int64 offset,
		 char *buffer, int length)
{
	if (connection->has_error)
		return false;
	PG_TRY();
	{
		file_read(input, offset, buffer, length);
	}
	PG_CATCH();
	{
		connection->has_error = true;
	}
	PG_END_TRY();
	return !connection->has_error;
}

static int
on_progress(void *argument)
{
	SqliteConnection *connection = argument;

	return !try_read(connection, &connection->content, 0, NULL, 0);
}

static int
on_read(sqlite3_file *handle, void *buffer, int length, sqlite3_int64 offset)
{
	const SqliteFile *file = (SqliteFile *) handle;
	int present = (int) Max(0, Min(length, file->input->size - offset));

	if (present > 0 &&
		!try_read(file->connection, file->input, offset, buffer, present))
		return SQLITE_IOERR_READ;
	memset((char *) buffer + present, 0, length - present);
	return present == length ? SQLITE_OK : SQLITE_IOERR_SHORT_READ;
}

static int
on_write(sqlite3_file *handle, const void *buffer, int length,
		 sqlite3_int64 offset)
{
	return SQLITE_READONLY;
}

static int
on_truncate(sqlite3_file *handle, sqlite3_int64 size)
{
	return SQLITE_READONLY;
}

static int
on_size(sqlite3_file *handle, sqlite3_int64 *size)
{
	*size = ((SqliteFile *) handle)->input->size;
	return SQLITE_OK;
}

/* Also says that the device has no special traits. */
static int
on_close(sqlite3_file *handle)
{
	return SQLITE_OK;
}

static int
on_lock_or_sync(sqlite3_file *handle, int level)
{
	return SQLITE_OK;
}

static int
on_reserved(sqlite3_file *handle, int *reserved)
{
	*reserved = false;
	return SQLITE_OK;
}

static int
on_control(sqlite3_file *handle, int operation, void *argument)
{
	return SQLITE_NOTFOUND;
}

static const sqlite3_io_methods file_methods = {
	.iVersion = 1,
	.xClose = on_close,
	.xRead = on_read,
	.xWrite = on_write,
	.xTruncate = on_truncate,
	.xSync = on_lock_or_sync,
	.xFileSize = on_size,
	.xLock = on_lock_or_sync,
	.xUnlock = on_lock_or_sync,
	.xCheckReservedLock = on_reserved,
	.xFileControl = on_control,
	.xDeviceCharacteristics = on_close};

static int
on_open(sqlite3_vfs *system, const char *name, sqlite3_file *handle, int flags,
		int *granted)
{
	handle->pMethods = NULL;
	if (connecting == NULL ||
		(flags & (SQLITE_OPEN_MAIN_DB | SQLITE_OPEN_WAL)) == 0)
		return SQLITE_CANTOPEN;
	*(SqliteFile *) handle = (SqliteFile){
		{&file_methods},
		connecting,
		flags & SQLITE_OPEN_WAL ? &connecting->log : &connecting->content};
	if (granted != NULL)
		*granted = SQLITE_OPEN_READONLY;
	return SQLITE_OK;
}

static int
on_delete(sqlite3_vfs *system, const char *name, int sync)
{
	return SQLITE_IOERR_DELETE;
}

/* The database's own header says whether to open a log. */
static int
on_access(sqlite3_vfs *system, const char *name, int flags, int *exists)
{
	*exists = false;
	return SQLITE_OK;
}

static int
on_full_name(sqlite3_vfs *system, const char *name, int capacity, char *out)
{
	strlcpy(out, name, capacity);
	return SQLITE_OK;
}

/* The clock and chance are the system's own. */
static void
register_file_system(void)
{
	static sqlite3_vfs own;
	const sqlite3_vfs *usual = sqlite3_vfs_find(NULL);

	if (own.zName != NULL || usual == NULL)
		return;
	own = (sqlite3_vfs){.iVersion = 1,
						.szOsFile = sizeof(SqliteFile),
						.mxPathname = MAX_PATH_BYTES,
						.zName = FILE_SYSTEM_NAME,
						.xOpen = on_open,
						.xDelete = on_delete,
						.xAccess = on_access,
						.xFullPathname = on_full_name,
						.xRandomness = usual->xRandomness,
						.xSleep = usual->xSleep,
						.xCurrentTime = usual->xCurrentTime};
	sqlite3_vfs_register(&own, false);
}

/* SQLite's message may quote any bytes of the schema. */
static void
check(const SqliteConnection *connection, int status)
{
	char *problem;

	if (connection->has_error)
		PG_RE_THROW();
	if (status == SQLITE_OK || status == SQLITE_ROW || status == SQLITE_DONE)
		return;
	if (status == SQLITE_NOMEM)
		ereport(ERROR,
				(errcode(ERRCODE_OUT_OF_MEMORY), errmsg("out of memory")));
	if (status == SQLITE_TOOBIG)
		ereport(ERROR,
				(errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
				 errmsg("database has a value longer than the limit of %d MB",
						FORMAT_MAX_ROW_BYTES / MEGABYTE)));
	problem = file_plain_reason(sqlite3_errmsg(connection->database));
	if (status != SQLITE_ERROR)
		file_refuse_damaged("database", problem);
	ereport(
		ERROR,
		(errcode(ERRCODE_BAD_COPY_FILE_FORMAT),
		 errmsg("SQLite cannot read it: %s", problem),
		 errhint(
			 "If it needs an extension of SQLite, copy its rows to a plain table.")));
}

static void
close_database(void *database)
{
	sqlite3_close_v2(database);
}

/* Nothing that the schema declares may run. */
static void
distrust_schema(sqlite3 *database)
{
	sqlite3_db_config(database, SQLITE_DBCONFIG_DEFENSIVE, 1, NULL);
	sqlite3_db_config(database, SQLITE_DBCONFIG_ENABLE_VIEW, 0, NULL);
	sqlite3_db_config(database, SQLITE_DBCONFIG_ENABLE_TRIGGER, 0, NULL);
	sqlite3_db_config(database, SQLITE_DBCONFIG_DQS_DML, 0, NULL);
	sqlite3_db_config(database, SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, 1, NULL);
	sqlite3_limit(database, SQLITE_LIMIT_LENGTH, FORMAT_MAX_ROW_BYTES);
	sqlite3_drop_modules(database, NULL);
}

SqliteConnection *
sqlite_connect(const FileInput *input)
{
	SqliteConnection *connection = palloc(sizeof(SqliteConnection));
	int status;

	*connection = (SqliteConnection){
		.guard = guard_create(close_database),
		.content = *input,
		.log = input->log != NULL ? *input->log : file_from_memory("", 0)};
	register_file_system();
	connecting = connection;
	status = sqlite3_open_v2("database", &connection->database,
							 SQLITE_OPEN_READONLY | SQLITE_OPEN_NOMUTEX,
							 FILE_SYSTEM_NAME);
	guard_hold(connection->guard, connection->database);
	if (status == SQLITE_OK)
	{
		distrust_schema(connection->database);
		sqlite3_progress_handler(connection->database, STEPS_BETWEEN_CHECKS,
								 on_progress, connection);
		status =
			sqlite3_exec(connection->database, SETTINGS, NULL, NULL, NULL);

		/*
		 * Loading the schema has run nothing.  With this set, SQLite 3.40
		 * takes one that mentions a function on JSON for damaged.
		 */
		sqlite3_db_config(connection->database, SQLITE_DBCONFIG_TRUSTED_SCHEMA,
						  0, NULL);
	}
	connecting = NULL;
	check(connection, status);
	return connection;
}

void
sqlite_disconnect(SqliteConnection *connection)
{
	guard_release(connection->guard);
}

static void
finalize(void *statement)
{
	sqlite3_finalize(statement);
}

SqliteQuery
sqlite_query(SqliteConnection *connection, const char *sql,
			 const char *argument)
{
	SqliteQuery query = {.connection = connection,
						 .guard = guard_create(finalize)};

	/* An earlier query's error has been thrown. */
	connection->has_error = false;
	check(connection, sqlite3_prepare_v2(connection->database, sql, -1,
										 &query.statement, NULL));
	guard_hold(query.guard, query.statement);
	if (argument != NULL)
		check(connection, sqlite3_bind_text(query.statement, 1, argument, -1,
											SQLITE_STATIC));
	return query;
}

bool
sqlite_step(const SqliteQuery *query)
{
	int status = sqlite3_step(query->statement);

	check(query->connection, status);
	CHECK_FOR_INTERRUPTS();
	return status == SQLITE_ROW;
}

char *
sqlite_name_at(const SqliteQuery *query, int column)
{
	const char *name =
		(const char *) sqlite3_column_text(query->statement, column);
	int length = name != NULL ? (int) strlen(name) : 0;

	if (name == NULL)
		return NULL;
	if (pg_encoding_verifymbstr(PG_UTF8, name, length) != length)
		file_refuse_damaged("database",
							"a name in its schema is not valid text");
	return pstrdup(name);
}

void
sqlite_end_query(const SqliteQuery *query)
{
	guard_release(query->guard);
}
