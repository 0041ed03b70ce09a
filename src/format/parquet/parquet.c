/*
 * parquet.c
 *		A Parquet file, or a folder of parts, as a table.
 *
 * What is read is the copy that the command has had DuckDB make: see
 * src/cli/source/parquet.c.  That is CSV with a header.  A null is blank, and
 * any other cell starts with a letter for its type.  One more column, which is
 * never blank, ends each row.
 */
#include "postgres.h"

#include "mb/pg_wchar.h"

#include "file/kind.h"
#include "format/columns.h"
#include "format/csv/reader.h"
#include "format/escape.h"
#include "format/parquet/parquet.h"
#include "format/sparse.h"

#define TYPE_NUMBER 'n'
#define TYPE_STRING 's'
#define TYPE_BYTES 'b' /* with \xE9 for each that is not plain ASCII */

/* How Hive and DuckDB name the folder for a null. */
static const char *const null_folders[] = {"__HIVE_DEFAULT_PARTITION__",
										   "NULL"};

/* A column that a part's path gives, as year=2020 does. */
typedef struct PathCell
{
	int column;
	Cell cell;
} PathCell;

typedef struct ParquetTable
{
	FormatTable table;
	const FileInput *input;
	NamedColumns *columns;

	/* The scan. */
	int next_part;
	int first_width;
	bool parts_differ;
	int64 line;
	SparseRow sparse;
	StringInfoData bytes;
	StringInfoData text;

	/* The part being read, unless `reader` is NULL. */
	FileInput part;
	CsvReader *reader;
	int *positions; /* of each of its columns in the table */
	int width;
	PathCell *path_cells;
	int path_cell_count;
} ParquetTable;

static int
hex_digit(char digit)
{
	static const char digits[] = "0123456789abcdef";
	const char *found =
		digit != '\0' ? strchr(digits, pg_ascii_tolower(digit)) : NULL;

	return found != NULL ? (int) (found - digits) : -1;
}

/*
 * Text in which two hexadecimal digits after `prefix` stand for a byte.  Older
 * writers store strings as plain bytes, so only what is no text stays bytes.
 */
static Cell
unescape(ParquetTable *table, const char *text, const char *prefix)
{
	StringInfo bytes = &table->bytes;
	size_t length = strlen(prefix);
	bool has_controls = false;

	resetStringInfo(bytes);
	while (*text != '\0')
	{
		char byte = *text;

		if (strncmp(text, prefix, length) == 0 &&
			hex_digit(text[length]) >= 0 && hex_digit(text[length + 1]) >= 0)
		{
			byte = (char) (hex_digit(text[length]) * 16 +
						   hex_digit(text[length + 1]));
			text += length + 1;
		}
		text++;
		has_controls |=
			(uint8) byte < ' ' && byte != '\t' && byte != '\n' && byte != '\r';
		appendStringInfoCharMacro(bytes, byte);
	}
	if (!has_controls && pg_encoding_verifymbstr(PG_UTF8, bytes->data,
												 bytes->len) == bytes->len)
		return (Cell){bytes->data, bytes->len, STATED_STRING};
	resetStringInfo(&table->text);
	escape_append_hex(&table->text, bytes->data, bytes->len);
	return (Cell){table->text.data, table->text.len, STATED_STRING};
}

static void
read_path(ParquetTable *table, const char *name)
{
	char *folder = pstrdup(name);
	char *slash;

	table->path_cells =
		repalloc(table->path_cells, strlen(name) * sizeof(PathCell));
	for (; (slash = strchr(folder, '/')) != NULL; folder = slash + 1)
	{
		char *equals = strchr(folder, '=');
		PathCell *path = &table->path_cells[table->path_cell_count++];
		char *value;

		*slash = *equals = '\0';
		path->column = named_columns_find(
			table->columns, unescape(table, folder, "%").text, table->line);
		value = pstrdup(unescape(table, equals + 1, "%").text);
		path->cell = cell_of(value, strcmp(value, null_folders[0]) == 0 ||
											strcmp(value, null_folders[1]) == 0
										? 0
										: (int) strlen(value));
	}
}

static void
read_header(ParquetTable *table)
{
	const CellRow *header = csv_read_row(table->reader);

	if (header == NULL)
		file_refuse_damaged("converted copy", "it has no header");
	table->width = header->count - 1;
	table->positions = repalloc(table->positions, header->count * sizeof(int));
	for (int i = 0; i < table->width; i++)
		table->positions[i] = named_columns_find(
			table->columns, header->written[i].text, table->line);
}

/* False after the last. */
static bool
open_part(ParquetTable *table)
{
	static const CsvDialect dialect = {
		.encoding = PG_UTF8, .delimiter = ',', .quote = '"', .escape = '"'};
	const FileFolder *folder = table->input->folder;
	int part = table->next_part;

	if (part == (folder != NULL ? folder->count : 1))
		return false;
	table->next_part++;
	table->part = folder != NULL ? folder->open(psprintf("%s/%s", folder->path,
														 folder->names[part]),
												false)
								 : *table->input;

	/* The next run may find it converted, though the folder is unchanged. */
	if (!table->part.is_converted)
		ereport(
			ERROR,
			(errcode(ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE),
			 errmsg("folder has a Parquet file that has not been converted"),
			 errhint(FILE_HINT_PARQUET)));
	table->reader = csv_reader_start(&table->part, &dialect, GRID_ALL);
	table->path_cell_count = 0;
	read_header(table);
	if (folder != NULL)
		read_path(table, folder->names[part]);
	if (part == 0)
		table->first_width = named_columns_count(table->columns);
	table->parts_differ |=
		named_columns_count(table->columns) > table->first_width ||
		table->width + table->path_cell_count < table->first_width;
	table->table.rows.named_columns = named_columns_count(table->columns);
	return true;
}

static void
close_part(ParquetTable *table)
{
	if (table->reader == NULL)
		return;
	csv_reader_end(table->reader, NULL);
	table->reader = NULL;
	if (table->input->folder != NULL)
		table->input->folder->close(&table->part);
}

static void
start_rows(RowSource *source)
{
	ParquetTable *table = (ParquetTable *) source;

	table->next_part = 0;
	table->line = 0;
	table->positions = palloc(0);
	table->path_cells = palloc(0);
	sparse_row_create(&table->sparse);
	initStringInfo(&table->bytes);
	initStringInfo(&table->text);
}

static Cell
typed_cell(ParquetTable *table, Cell cell)
{
	char type = cell.text[0];

	if (cell.length == 0)
		return cell;
	if (IS_HIGHBIT_SET(type))
		file_refuse_damaged("converted copy", "a cell has no type");
	if (type == TYPE_BYTES)
		return unescape(table, cell.text + 1, "\\x");
	return (Cell){cell.text + 1, cell.length - 1,
				  type == TYPE_NUMBER	? STATED_NUMBER
				  : type == TYPE_STRING ? STATED_STRING
										: STATED_NOTHING};
}

static const CellRow *
next_row(RowSource *source)
{
	ParquetTable *table = (ParquetTable *) source;
	const CellRow *row;

	while (table->reader == NULL ||
		   (row = csv_read_row(table->reader)) == NULL)
	{
		close_part(table);
		if (!open_part(table))
			return NULL;
	}
	if (row->count != table->width + 1)
		file_refuse_damaged("converted copy",
							"a row is not as wide as the header");

	/* A part may have the column of its path too, and then knows better. */
	sparse_row_start(&table->sparse, ++table->line);
	for (int i = 0; i < table->path_cell_count; i++)
		sparse_row_set(&table->sparse, table->path_cells[i].column,
					   table->path_cells[i].cell);
	for (int i = 0; i < table->width; i++)
		sparse_row_set(&table->sparse, table->positions[i],
					   typed_cell(table, row->written[i]));
	return sparse_row_finish(&table->sparse, 0);
}

static void
end_rows(RowSource *source, FileNotes *notes)
{
	ParquetTable *table = (ParquetTable *) source;

	if (notes != NULL && table->parts_differ)
		file_note(
			notes, NOTE_WARNING,
			"the parts differ in their columns, and each is blank in those that it lacks; if they are several tables, name the files one by one");
	close_part(table);
	sparse_row_free(&table->sparse);
	pfree(table->bytes.data);
	pfree(table->text.data);
}

static char *
column_name(RowSource *source, int column)
{
	return named_columns_name(((ParquetTable *) source)->columns, column);
}

FormatTable *
parquet_open_table(const FileInput *input)
{
	ParquetTable *table = palloc(sizeof(ParquetTable));

	*table = (ParquetTable){.table = format_table("parquet"),
							.input = input,
							.columns = named_columns_create()};
	table->table.rows = (RowSource){.start = start_rows,
									.next = next_row,
									.end = end_rows,
									.column_name = column_name};
	return &table->table;
}
