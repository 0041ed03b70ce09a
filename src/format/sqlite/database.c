/*
 * database.c
 *		An SQLite database as a file of tables.
 *
 * A view holds no rows of its own, and reading one would run what the file
 * says.
 */
#include "postgres.h"

#include "common/shortest_dec.h"
#include "mb/pg_wchar.h"

#include "format/escape.h"
#include "format/grid/flaw.h"
#include "format/memory.h"
#include "format/sparse.h"
#include "format/sqlite/database.h"
#include "format/sqlite/schema.h"

#define TABLES_SQL                                                            \
	"SELECT name, rootpage = 0 FROM sqlite_master WHERE type = 'table' AND name NOT LIKE 'sqlite\\_%' ESCAPE '\\' AND name <> ''"

/* The byte of the header that is 2 if changes go to a log first. */
#define LOG_VERSION_AT 19

/* What a row counts as, however short, so that endless rows pass the limit. */
#define LEAST_ROW_BYTES 8

typedef struct SqliteBook
{
	FormatBook book;
	SqliteConnection *connection;
	bool *is_virtual;
	int64 size;
	bool lacks_log;
} SqliteBook;

typedef struct SqliteTable
{
	FormatTable table;
	const SqliteBook *database;
	NamedColumns *columns;
	StringInfoData sql;

	/* The scan. */
	SqliteQuery query;
	int64 line;
	int64 bytes_read;
	SparseRow sparse;
	StringInfoData text;
	GridFlaw invalid;
} SqliteTable;

static void
start_rows(RowSource *source)
{
	SqliteTable *table = (SqliteTable *) source;

	table->query =
		sqlite_query(table->database->connection, table->sql.data, NULL);
	if (sqlite3_column_count(table->query.statement) != source->named_columns)
		file_refuse_damaged("database",
							"a table's columns are not as its schema says");
	table->line = table->bytes_read = 0;
	table->invalid = (GridFlaw){0};
	sparse_row_create(&table->sparse);
	initStringInfo(&table->text);
}

/* Its text is good until the next cell is read. */
static Cell
read_cell(SqliteTable *table, int column)
{
	sqlite3_stmt *row = table->query.statement;
	int type = sqlite3_column_type(row, column);
	StringInfo text = &table->text;
	char *bytes;
	int length;

	resetStringInfo(text);
	if (type == SQLITE_NULL)
		return cell_of("", 0);
	if (type == SQLITE_FLOAT)
		return (Cell){text->data,
					  double_to_shortest_decimal_buf(
						  sqlite3_column_double(row, column), text->data),
					  STATED_NUMBER};

	bytes = type == SQLITE_BLOB ? (char *) sqlite3_column_blob(row, column)
								: (char *) sqlite3_column_text(row, column);
	length = bytes != NULL ? sqlite3_column_bytes(row, column) : 0;
	if (type == SQLITE_INTEGER)
		return (Cell){bytes, length, STATED_NUMBER};
	if (type == SQLITE_TEXT &&
		pg_encoding_verifymbstr(PG_UTF8, bytes, length) == length)
		return (Cell){length > 0 ? bytes : "", length, STATED_STRING};

	if (type == SQLITE_TEXT)
		grid_count_flaw(&table->invalid, table->line);
	escape_append_hex(text, bytes, length);
	return (Cell){text->data, text->len, STATED_STRING};
}

/* Defaults, and pages that are used twice, can make much of a small file. */
static const CellRow *
next_row(RowSource *source)
{
	SqliteTable *table = (SqliteTable *) source;

	if (!sqlite_step(&table->query))
		return NULL;
	sparse_row_start(&table->sparse, ++table->line);
	for (int i = 0; i < source->named_columns; i++)
		sparse_row_set(&table->sparse, i, read_cell(table, i));
	table->bytes_read += table->sparse.texts.len + LEAST_ROW_BYTES;
	budget_check_ratio(table->database->size, table->bytes_read);
	return sparse_row_finish(&table->sparse, 0);
}

static void
end_rows(RowSource *source, FileNotes *notes)
{
	SqliteTable *table = (SqliteTable *) source;

	if (notes != NULL)
		grid_note_flaw(
			notes, NOTE_WARNING, &table->invalid,
			"a text is not valid, and was read as its bytes in hexadecimal");
	sqlite_end_query(&table->query);
	sparse_row_free(&table->sparse);
	pfree(table->text.data);
}

static char *
column_name(RowSource *source, int column)
{
	return named_columns_name(((SqliteTable *) source)->columns, column);
}

static FormatTable *
open_table(FormatBook *book, int index, const FormatOptions *options)
{
	const SqliteBook *database = (SqliteBook *) book;
	SqliteTable *table = palloc(sizeof(SqliteTable));

	if (database->is_virtual[index])
		ereport(
			ERROR,
			(errcode(ERRCODE_BAD_COPY_FILE_FORMAT),
			 errmsg("table is virtual, and has no rows of its own"),
			 errhint(
				 "Those of a full-text index are in the table whose name ends in _content.")));
	*table =
		(SqliteTable){.table = format_table("sqlite"), .database = database};
	initStringInfo(&table->sql);
	table->columns = sqlite_describe(database->connection, book->names[index],
									 &table->table, &table->sql);
	table->table.rows =
		(RowSource){.start = start_rows,
					.next = next_row,
					.end = end_rows,
					.column_name = column_name,
					.named_columns = named_columns_count(table->columns)};
	if (database->lacks_log)
		file_note(
			&table->table.notes, NOTE_WARNING,
			"the database came without its -wal file, which has its last changes if it was open when it was copied; copy it with VACUUM INTO");
	return &table->table;
}

static void
close_database(FormatBook *book)
{
	sqlite_disconnect(((SqliteBook *) book)->connection);
}

FormatBook *
sqlite_open_database(const FileInput *input, UnpackBudget *budget)
{
	SqliteBook *database = palloc(sizeof(SqliteBook));
	char header[LOG_VERSION_AT + 1] = "";
	SqliteQuery query;

	file_read(input, 0, header, sizeof(header));
	*database = (SqliteBook){
		.book = {.open_table = open_table, .close = close_database},
		.connection = sqlite_connect(input),
		.size =
			budget->file_size + (input->log != NULL ? input->log->size : 0),
		.lacks_log = header[LOG_VERSION_AT] == 2 && input->log == NULL};

	query = sqlite_query(database->connection, TABLES_SQL, NULL);
	while (sqlite_step(&query))
	{
		database->is_virtual = format_grow(database->is_virtual,
										   database->book.count, sizeof(bool));
		database->is_virtual[book_add_table(&database->book,
											sqlite_name_at(&query, 0))] =
			sqlite3_column_int(query.statement, 1);
	}
	sqlite_end_query(&query);
	return &database->book;
}
