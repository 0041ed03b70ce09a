/*
 * functions.c
 *		The SQL functions that read a CSV file.
 */
#include "postgres.h"

#include "catalog/pg_type.h"
#include "utils/array.h"
#include "utils/builtins.h"

#include "compat.h"
#include "catalog/files/arguments.h"
#include "file/disk.h"
#include "file/encoding.h"
#include "format/csv/csv.h"
#include "profile/profiler.h"
#include "type/minhash.h"

/* The fields of lshensemble_csv_part. */
typedef enum Field
{
	FIELD_COLUMN_NUMBER,
	FIELD_COLUMN_NAME,
	FIELD_SIGNATURE,
	FIELD_VALUE_KIND,
	FIELD_ROW_COUNT,
	FIELD_VALUE_COUNT,
	FIELD_MIN_VALUE,
	FIELD_MAX_VALUE,
	FIELD_DELIMITER,
	FIELD_QUOTE,
	FIELD_ESCAPE,
	FIELD_ENCODING,
	FIELD_HEADER_LINE,
	FIELD_FIRST_LINE,
	FIELD_WARNINGS,
	FIELD_NOTICES,
	FIELD_COUNT
} Field;

typedef struct Part
{
	Datum values[FIELD_COUNT];
	bool nulls[FIELD_COUNT];
} Part;

/* One call of a function. */
typedef struct Call
{
	ReturnSetInfo *result;
	const char *name; /* of the file, or NULL */
	FormatOptions options;
	bool quiet; /* notices are returned, but not raised */
} Call;

static const char *const kind_names[CELL_KINDS] = {
	[CELL_TEXT] = "text",		[CELL_NUMBER] = "number",
	[CELL_DATE] = "datetime",	[CELL_TIME] = "datetime",
	[CELL_BOOLEAN] = "boolean", [CELL_UUID] = "uuid"};

static void
set(Part *part, Field field, Datum value)
{
	part->values[field] = value;
	part->nulls[field] = false;
}

static void
set_text(Part *part, Field field, const char *utf8)
{
	set(part, field, CStringGetTextDatum(file_to_server(utf8)));
}

static void
set_character(Part *part, Field field, char character)
{
	set_text(part, field, (char[]){character, '\0'});
}

static void
set_number(Part *part, Field field, const StringInfoData *number)
{
	if (number->len > 0)
		set(part, field,
			DirectFunctionCall3(numeric_in, CStringGetDatum(number->data),
								ObjectIdGetDatum(InvalidOid),
								Int32GetDatum(-1)));
}

/* Raises the notes of one kind, and returns them as an array. */
static Datum
deliver_notes(const Call *call, const FileNotes *notes, FileNoteKind kind)
{
	ArrayBuildState *array =
		initArrayResult(TEXTOID, CurrentMemoryContext, false);

	for (const FileNote *note = notes->first; note != NULL; note = note->next)
	{
		const char *text;

		if (note->kind != kind)
			continue;
		text = file_to_server(note->text);
		accumArrayResult(array, CStringGetTextDatum(text), false, TEXTOID,
						 CurrentMemoryContext);
		if (call->name != NULL)
			text = psprintf("file \"%s\": %s", call->name, text);
		if (kind == NOTE_WARNING || !call->quiet)
			ereport(kind == NOTE_WARNING ? WARNING : NOTICE,
					(errmsg("%s", text)));
	}
	return makeArrayResult(array, CurrentMemoryContext);
}

static Part
start_part(const Call *call, int column_number, const FileNotes *notes)
{
	Part part = {0};

	memset(part.nulls, true, sizeof(part.nulls));
	set(&part, FIELD_COLUMN_NUMBER, Int32GetDatum(column_number));
	set(&part, FIELD_WARNINGS, deliver_notes(call, notes, NOTE_WARNING));
	set(&part, FIELD_NOTICES, deliver_notes(call, notes, NOTE_NOTICE));
	return part;
}

static void
return_part(const Call *call, Part *part)
{
	tuplestore_putvalues(call->result->setResult, call->result->setDesc,
						 part->values, part->nulls);
}

static void
return_file(const Call *call, const FormatTable *table)
{
	Part part = start_part(call, 0, &table->notes);

	set_character(&part, FIELD_DELIMITER, table->delimiter);
	set_character(&part, FIELD_QUOTE, table->quote);
	set_character(&part, FIELD_ESCAPE, table->escape);
	set_text(&part, FIELD_ENCODING, file_encoding_name(table->encoding));
	set(&part, FIELD_HEADER_LINE, Int64GetDatum(table->header_line));
	set(&part, FIELD_FIRST_LINE, Int64GetDatum(table->first_line));
	return_part(call, &part);
}

static void
return_column(const Call *call, const CellTable *sketch, int index)
{
	const CellColumn *column = &sketch->columns[index];
	Part part = start_part(call, index + 1, &column->notes);
	CellKind kind = column->reading.kind;

	set_text(&part, FIELD_COLUMN_NAME, column->name);
	if (column->builder != NULL)
		set(&part, FIELD_SIGNATURE,
			minhash_pack(builder_finish(column->builder)));
	set_text(&part, FIELD_VALUE_KIND,
			 kind == CELL_NUMBER && !column->range.has_fractions
				 ? "integer"
				 : kind_names[kind]);
	set(&part, FIELD_ROW_COUNT, Int64GetDatum(sketch->row_count));
	set(&part, FIELD_VALUE_COUNT, Int64GetDatum(column->value_count));
	set_number(&part, FIELD_MIN_VALUE, &column->range.least.text);
	set_number(&part, FIELD_MAX_VALUE, &column->range.greatest.text);
	return_part(call, &part);
}

static void
return_sketch(const Call *call, const FormatTable *table,
			  const CellTable *sketch)
{
	return_file(call, table);
	for (int i = 0; i < sketch->column_count; i++)
	{
		CHECK_FOR_INTERRUPTS();
		return_column(call, sketch, i);
	}
}

/* Every reader takes the file's name, its bytes or path, and the options. */
static Call
start_call(FunctionCallInfo fcinfo)
{
	Call call = {.result = (ReturnSetInfo *) fcinfo->resultinfo,
				 .name = text_to_cstring(PG_GETARG_TEXT_PP(0)),
				 .options = csv_unpack_options(compat_row_argument(2))};

	InitMaterializedSRF(fcinfo, 0);
	if (call.name[0] == '\0')
		call.name = NULL;
	return call;
}

static FileInput
content_of(FunctionCallInfo fcinfo)
{
	bytea *content = PG_GETARG_BYTEA_PP(1);

	return file_from_memory(VARDATA_ANY(content), VARSIZE_ANY_EXHDR(content));
}

static void
name_the_file(void *argument)
{
	const Call *call = argument;

	if (call->name != NULL)
		errcontext("CSV file \"%s\"", call->name);
}

PG_FUNCTION_INFO_V1(lshensemble_csv_check);

Datum
lshensemble_csv_check(PG_FUNCTION_ARGS)
{
	csv_unpack_options(compat_row_argument(0));
	PG_RETURN_VOID();
}

PG_FUNCTION_INFO_V1(lshensemble_csv_inspect);

Datum
lshensemble_csv_inspect(PG_FUNCTION_ARGS)
{
	Call call = start_call(fcinfo);
	FileInput input = content_of(fcinfo);

	call.quiet = true;
	return_file(&call, csv_open_table(&input, &call.options));
	return (Datum) 0;
}

PG_FUNCTION_INFO_V1(lshensemble_csv_read_bytes);

Datum
lshensemble_csv_read_bytes(PG_FUNCTION_ARGS)
{
	Call call = start_call(fcinfo);
	FileInput input = content_of(fcinfo);
	ErrorContextCallback context = {.previous = error_context_stack,
									.callback = name_the_file,
									.arg = &call};
	FormatTable *table;
	const CellTable *sketch;

	error_context_stack = &context;
	table = csv_open_table(&input, &call.options);
	sketch = profile_rows(&table->rows, &call.options.cells, &table->notes);
	error_context_stack = context.previous;
	return_sketch(&call, table, sketch);
	return (Datum) 0;
}

PG_FUNCTION_INFO_V1(lshensemble_csv_read_file);

Datum
lshensemble_csv_read_file(PG_FUNCTION_ARGS)
{
	Call call = start_call(fcinfo);
	FileInput input = disk_open(text_to_cstring(PG_GETARG_BYTEA_PP(1)));
	FormatTable *table = csv_open_table(&input, &call.options);
	const CellTable *sketch =
		profile_rows(&table->rows, &call.options.cells, &table->notes);

	disk_close(&input);
	call.quiet = true;
	return_sketch(&call, table, sketch);
	return (Datum) 0;
}
