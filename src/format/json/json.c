/*
 * json.c
 *		A JSON file as a table.
 *
 * Each record is a row.  A nested object gives dotted names, and an array is
 * one cell of JSON text.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "format/columns.h"
#include "format/json/json.h"
#include "format/json/records.h"
#include "format/json/walk.h"
#include "format/sparse.h"

typedef struct JsonTable
{
	FormatTable table;
	const FileInput *input;
	JsonLayout layout;
	NamedColumns *keys;

	/* The scan. */
	JsonRecords records;
	SparseRow sparse;
	StringInfoData path;
	StringInfoData value;
	int64 repeat_line; /* of the first record to have a key twice, or 0 */
	int repeat_column;
} JsonTable;

static void
read_value(JsonTable *json, int column, int depth)
{
	JsonTokens *tokens = &json->records.tokens;
	int64 line = json->sparse.row.line;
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
	cell.stated = type == JSON_TOKEN_NUMBER	  ? STATED_NUMBER
				  : type == JSON_TOKEN_STRING ? STATED_STRING
											  : STATED_NOTHING;
	if (sparse_row_set(&json->sparse, column, cell) && json->repeat_line == 0)
	{
		json->repeat_line = line;
		json->repeat_column = column;
	}
}

static void
read_cell(JsonTable *json, int depth)
{
	read_value(
		json,
		named_columns_find(json->keys, json->path.data, json->sparse.row.line),
		depth);
}

static void
read_array(JsonTable *json)
{
	JsonTokens *tokens = &json->records.tokens;

	for (int i = 0; json_walk_element(tokens, i == 0); i++)
	{
		if (i == json->layout.name_count)
			json_tokens_refuse(tokens,
							   "no more values than there are columns");
		read_value(json, i, 1);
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
		bool properties =
			strcmp(json->path.data, json->layout.kind == RECORD_ESRI
										? "attributes"
										: "properties") == 0;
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

static const CellRow *
next_row(RowSource *source)
{
	JsonTable *json = (JsonTable *) source;

	if (!json_records_next(&json->records))
		return NULL;
	CHECK_FOR_INTERRUPTS();
	sparse_row_start(&json->sparse, json_tokens_line(&json->records.tokens));
	if (json->layout.kind == RECORD_OBJECT)
		read_object(json, 0);
	else if (json->layout.kind == RECORD_ARRAY)
		read_array(json);
	else
		read_feature(json);
	source->named_columns = named_columns_count(json->keys);
	return sparse_row_finish(&json->sparse, 0);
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
				named_columns_name(json->keys, json->repeat_column)));
	json_tokens_end(&json->records.tokens);
	sparse_row_free(&json->sparse);
	pfree(json->path.data);
	pfree(json->value.data);
}

static char *
column_name(RowSource *source, int column)
{
	return named_columns_name(((JsonTable *) source)->keys, column);
}

FormatTable *
json_open_table(const FileText *text, bool lines)
{
	JsonTable *json = palloc0(sizeof(JsonTable));
	FileNotes notes = text->notes;

	json->input = text->input;
	json->layout =
		json_find_records(text->input, text->encoding, lines, &notes);
	json->keys = named_columns_create();
	for (int i = 0; i < json->layout.name_count; i++)
		named_columns_add(
			json->keys,
			json->layout.names[i] != NULL ? json->layout.names[i] : "", 1);
	json->table =
		format_table(json->layout.kind == RECORD_GEOJSON ? "geojson" : "json");
	json->table.encoding = text->encoding;
	json->table.notes = notes;
	json->table.rows = (RowSource){.start = start_rows,
								   .next = next_row,
								   .end = end_rows,
								   .column_name = column_name};
	return &json->table;
}
