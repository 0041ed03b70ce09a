/*
 * json.c
 *		A JSON file as a table.
 *
 * Each record is a row.  A nested object gives dotted names, and an array is
 * one cell of JSON text.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "format/json/json.h"
#include "format/json/keys.h"
#include "format/json/records.h"
#include "format/json/walk.h"
#include "format/sparse.h"

typedef struct JsonTable
{
	FormatTable table;
	const FileInput *input;
	JsonLayout layout;
	JsonKeys *keys;

	/* The scan. */
	JsonRecords records;
	SparseRow sparse;
	StringInfoData path;
	StringInfoData value;
	int64 repeat_line; /* of the first record to have a key twice, or 0 */
	int repeat_column;
} JsonTable;

static void
read_cell(JsonTable *json, int depth)
{
	JsonTokens *tokens = &json->records.tokens;
	int64 line = json->sparse.row.line;
	int column = json_keys_column(json->keys, &json->path, line);
	JsonTokenType type = tokens->type;
	Cell cell;

	resetStringInfo(&json->value);
	if (type == JSON_TOKEN_STRING)
		json_tokens_append_string(tokens, &json->value);
	json_walk_value(tokens, depth,
					type == JSON_TOKEN_STRING || type == JSON_TOKEN_NULL
						? NULL
						: &json->value);

	cell = cell_of(json->value.data, json->value.len);
	cell.is_number = type == JSON_TOKEN_NUMBER;
	if (sparse_row_set(&json->sparse, column, cell) && json->repeat_line == 0)
	{
		json->repeat_line = line;
		json->repeat_column = column;
	}
}

static void
read_object(JsonTable *json, int depth)
{
	JsonTokens *tokens = &json->records.tokens;
	StringInfo path = &json->path;
	int length = path->len;

	json_walk_check_depth(tokens, depth + 1);
	for (bool first = true; json_walk_member(tokens, first, path);
		 first = false)
	{
		if (path->len > JSON_MAX_PATH_BYTES)
			ereport(
				ERROR,
				(errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
				 errmsg(
					 "key at line %lld is longer than the limit of %d bytes",
					 (long long) json_tokens_line(tokens),
					 JSON_MAX_PATH_BYTES)));
		if (tokens->type == JSON_TOKEN_OBJECT_START)
		{
			appendStringInfoChar(path, '.');
			read_object(json, depth + 1);
		}
		else
			read_cell(json, depth + 1);
		path->data[path->len = length] = '\0';
	}
}

static void
read_feature(JsonTable *json)
{
	JsonTokens *tokens = &json->records.tokens;

	for (bool first = true; json_walk_member(tokens, first, &json->path);
		 first = false)
	{
		bool properties = strcmp(json->path.data, "properties") == 0;
		bool id = strcmp(json->path.data, "id") == 0;

		resetStringInfo(&json->path);
		if (properties && tokens->type == JSON_TOKEN_OBJECT_START)
			read_object(json, 1);
		else if (id)
		{
			/* The properties often have an id of their own. */
			appendStringInfoString(&json->path, "feature.id");
			read_cell(json, 1);
			resetStringInfo(&json->path);
		}
		else
			json_walk_value(tokens, 1, NULL);
	}
}

static void
start_rows(RowSource *source)
{
	JsonTable *json = (JsonTable *) source;

	json_records_start(&json->records, json->input, &json->layout);
	sparse_row_create(&json->sparse);
	initStringInfo(&json->path);
	initStringInfo(&json->value);
}

/* As in every format, a row of blanks is left out. */
static const CellRow *
next_row(RowSource *source)
{
	JsonTable *json = (JsonTable *) source;

	while (json_records_next(&json->records))
	{
		const CellRow *row;

		CHECK_FOR_INTERRUPTS();
		sparse_row_start(&json->sparse,
						 json_tokens_line(&json->records.tokens));
		if (json->layout.features)
			read_feature(json);
		else
			read_object(json, 0);
		source->named_columns = json_keys_count(json->keys);
		row = sparse_row_finish(&json->sparse, 0);
		if (row->filled > 0)
			return row;
	}
	return NULL;
}

static void
end_rows(RowSource *source, FileNotes *notes)
{
	JsonTable *json = (JsonTable *) source;

	if (notes != NULL && json->repeat_line > 0)
		file_note(
			notes, NOTE_WARNING,
			psprintf(
				"line %lld: the record has \"%s\" twice, and its last value was read",
				(long long) json->repeat_line,
				json_keys_name(json->keys, json->repeat_column)));
	json_tokens_end(&json->records.tokens);
	sparse_row_free(&json->sparse);
	pfree(json->path.data);
	pfree(json->value.data);
}

static char *
column_name(RowSource *source, int column)
{
	return json_keys_name(((JsonTable *) source)->keys, column);
}

FormatTable *
json_open_table(const FileText *text, bool lines)
{
	JsonTable *json = palloc0(sizeof(JsonTable));
	FileNotes notes = text->notes;

	json->input = text->input;
	json->layout =
		json_find_records(text->input, text->encoding, lines, &notes);
	json->keys = json_keys_create();
	json->table = format_table(json->layout.features ? "geojson" : "json");
	json->table.encoding = text->encoding;
	json->table.notes = notes;
	json->table.rows = (RowSource){.start = start_rows,
								   .next = next_row,
								   .end = end_rows,
								   .column_name = column_name};
	return &json->table;
}
