/*
 * schema.c
 *		What an SQLite database declares of one of its tables.
 */
#include "postgres.h"

#include "format/memory.h"
#include "format/sqlite/schema.h"

#define COLUMNS_SQL                                                           \
	"SELECT name, type, hidden = 2 FROM pragma_table_xinfo(?1) ORDER BY cid"

/*
 * Each of these has a row for each column of a key: the key's number, the
 * column's, and for a foreign key the table and the column that it refers to.
 * An index on an expression has a negative column.
 */
#define PRIMARY_SQL                                                           \
	"SELECT 0, cid FROM pragma_table_xinfo(?1) WHERE pk > 0 ORDER BY pk"
#define UNIQUE_SQL                                                                   \
	"SELECT l.seq, i.cid FROM pragma_index_list(?1) l, pragma_index_info(l.name) i " \
	"WHERE l.\"unique\" AND NOT l.partial AND l.origin <> 'pk' ORDER BY l.seq DESC, i.seqno"
#define FOREIGN_SQL                                                                                             \
	"SELECT f.id, c.cid, s.name, t.cid FROM pragma_foreign_key_list(?1) f "                                     \
	"LEFT JOIN pragma_table_xinfo(?1) c ON c.name = f.\"from\" COLLATE NOCASE "                                 \
	"LEFT JOIN sqlite_master s ON s.type = 'table' AND s.rootpage > 0 AND s.name = f.\"table\" COLLATE NOCASE " \
	"LEFT JOIN pragma_table_xinfo(s.name) t "                                                                   \
	"ON CASE WHEN f.\"to\" IS NULL THEN t.pk = f.seq + 1 ELSE t.name = f.\"to\" COLLATE NOCASE END "            \
	"ORDER BY f.id DESC, f.seq"

#define MAX_KEYS 2000

static void
append_identifier(StringInfo sql, const char *name)
{
	appendStringInfoChar(sql, '"');
	for (; *name != '\0'; name++)
		appendBinaryStringInfo(sql, *name == '"' ? "\"\"" : name,
							   *name == '"' ? 2 : 1);
	appendStringInfoChar(sql, '"');
}

/*
 * A column that is computed when it is read is left blank.  One call of a
 * function in it could take any time, and could not be cancelled.
 */
static void
describe_column(const SqliteQuery *query, const char *name, int column,
				FormatTable *table, StringInfo sql)
{
	table->types = format_grow(table->types, column, sizeof(char *));
	table->types[column] = sqlite_name_at(query, 1);
	appendStringInfoString(sql, column > 0 ? ", " : "SELECT ");
	if (sqlite3_column_int(query->statement, 2) == 0)
	{
		append_identifier(sql, name);
		return;
	}
	appendStringInfoString(sql, "NULL");
	file_note(
		&table->notes, NOTE_WARNING,
		psprintf(
			"column \"%s\" is computed and not stored, and was read as blank; copy its values to a plain column",
			name));
}

/* `table` is NULL if only the names are wanted. */
static NamedColumns *
read_columns(SqliteConnection *connection, const char *name,
			 FormatTable *table, StringInfo sql)
{
	SqliteQuery query = sqlite_query(connection, COLUMNS_SQL, name);
	NamedColumns *columns = named_columns_create();

	while (sqlite_step(&query))
	{
		const char *given = sqlite_name_at(&query, 0);
		int column = named_columns_add(columns, given != NULL ? given : "", 1);

		if (table != NULL)
			describe_column(&query, given != NULL ? given : "", column, table,
							sql);
	}
	sqlite_end_query(&query);
	return columns;
}

/* -1 unless the row has the number of one of those columns there. */
static int
column_at(const SqliteQuery *query, int index, const NamedColumns *columns)
{
	int column = sqlite3_column_int(query->statement, index);

	return sqlite3_column_type(query->statement, index) != SQLITE_NULL &&
				   column < named_columns_count(columns)
			   ? Max(column, -1)
			   : -1;
}

/* False if the column, or the one that it refers to, is not there. */
static bool
add_column(FormatKey *key, const SqliteQuery *query,
		   const NamedColumns *columns, const NamedColumns *targets)
{
	int column = column_at(query, 1, columns);
	int target = targets != NULL ? column_at(query, 3, targets) : -1;

	if (column < 0 || (key->kind == FORMAT_KEY_FOREIGN && target < 0))
		return false;
	key->columns = format_grow(key->columns, key->count, sizeof(int));
	key->columns[key->count] = column;
	if (target >= 0)
	{
		key->target_columns =
			format_grow(key->target_columns, key->count, sizeof(char *));
		key->target_columns[key->count] = named_columns_name(targets, target);
	}
	key->count++;
	return true;
}

static void
read_keys(SqliteQuery query, FormatKeyKind kind, const NamedColumns *columns,
		  FormatTable *table)
{
	bool more = sqlite_step(&query);

	while (more)
	{
		int number = sqlite3_column_int(query.statement, 0);
		FormatKey key = {.kind = kind,
						 .target = kind == FORMAT_KEY_FOREIGN
									   ? sqlite_name_at(&query, 2)
									   : NULL};
		const NamedColumns *targets =
			key.target != NULL
				? read_columns(query.connection, key.target, NULL, NULL)
				: NULL;
		bool whole = true;

		for (; more && sqlite3_column_int(query.statement, 0) == number;
			 more = sqlite_step(&query))
			whole = whole && add_column(&key, &query, columns, targets);
		if (!whole && kind == FORMAT_KEY_FOREIGN)
			file_note(
				&table->notes, NOTE_NOTICE,
				"a foreign key refers to a table or a column that is not there, and was left out");
		if (!whole)
			continue;
		if (table->key_count == MAX_KEYS)
			ereport(ERROR, (errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
							errmsg("table has more than the limit of %d keys",
								   MAX_KEYS)));
		table->keys =
			format_grow(table->keys, table->key_count, sizeof(FormatKey));
		table->keys[table->key_count++] = key;
	}
	sqlite_end_query(&query);
}

NamedColumns *
sqlite_describe(SqliteConnection *connection, const char *name,
				FormatTable *table, StringInfo sql)
{
	NamedColumns *columns = read_columns(connection, name, table, sql);

	/* An index that covers the table would give its rows in another order. */
	appendStringInfoString(sql, " FROM main.");
	append_identifier(sql, name);
	appendStringInfoString(sql, " NOT INDEXED");

	read_keys(sqlite_query(connection, PRIMARY_SQL, name), FORMAT_KEY_PRIMARY,
			  columns, table);
	read_keys(sqlite_query(connection, UNIQUE_SQL, name), FORMAT_KEY_UNIQUE,
			  columns, table);
	read_keys(sqlite_query(connection, FOREIGN_SQL, name), FORMAT_KEY_FOREIGN,
			  columns, table);
	return columns;
}
