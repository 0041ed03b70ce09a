/*
 * csv.c
 *		The functions with which release 1.0's script reads CSV files.
 */
#include "postgres.h"

#include "executor/executor.h"
#include "utils/builtins.h"

#include "catalog/source/file/csv.h"
#include "catalog/source/file/notes.h"
#include "catalog/source/file/options.h"
#include "compat.h"
#include "file/disk.h"
#include "file/encoding.h"
#include "format/format.h"

PG_FUNCTION_INFO_V1(lshensemble_csv_check);
PG_FUNCTION_INFO_V1(lshensemble_csv_inspect);
PG_FUNCTION_INFO_V1(lshensemble_csv_read_bytes);
PG_FUNCTION_INFO_V1(lshensemble_csv_read_file);
PG_FUNCTION_INFO_V1(lshensemble_csv_root);
PG_FUNCTION_INFO_V1(lshensemble_csv_list);

/* The fields of lshensemble_csv_part, after those of minhash_csv. */
typedef enum PartField
{
	PART_MIN_VALUE = CSV_COLUMN_FIELDS,
	PART_MAX_VALUE,
	PART_DELIMITER,
	PART_QUOTE,
	PART_ESCAPE,
	PART_ENCODING,
	PART_HEADER_LINE,
	PART_FIRST_LINE,
	PART_WARNINGS,
	PART_NOTICES,
	PART_FIELDS
} PartField;

/* One call of a function that takes a name, bytes or a path, and options. */
typedef struct CsvCall
{
	ReturnSetInfo *result;
	const char *name; /* of the file, or NULL */
	FormatOptions options;
	bool quiet; /* notices are returned, but not raised */

	Datum values[PART_FIELDS];
	bool nulls[PART_FIELDS];
} CsvCall;

/* Takes a lshensemble_csv_options. */
static FormatOptions
options_of(HeapTupleHeader row)
{
	NullableDatum given[FILE_OPTION_COUNT];

	for (int i = 0; i < FILE_OPTION_COUNT; i++)
		given[i].value =
			GetAttributeByNum(row, (AttrNumber) (i + 1), &given[i].isnull);
	return csv_plain_options(given);
}

static CsvCall
start_call(FunctionCallInfo fcinfo, bool quiet)
{
	char *name = text_to_cstring(PG_GETARG_TEXT_PP(0));
	CsvCall call = {.result = (ReturnSetInfo *) fcinfo->resultinfo,
					.name = *name != '\0' ? name : NULL,
					.options = options_of(compat_row_argument(2)),
					.quiet = quiet};

	InitMaterializedSRF(fcinfo, 0);
	memset(call.nulls, true, sizeof(call.nulls));
	return call;
}

static void
set(CsvCall *call, int field, Datum value)
{
	call->values[field] = value;
	call->nulls[field] = false;
}

static void
set_bound(CsvCall *call, int field, const NumberBound *bound)
{
	set(call, field,
		DirectFunctionCall3(numeric_in,
							CStringGetDatum(number_bound_text(bound)),
							ObjectIdGetDatum(InvalidOid), Int32GetDatum(-1)));
}

static void
return_part(CsvCall *call, const FileNotes *notes)
{
	notes_raise(notes, call->name, call->quiet);
	set(call, PART_WARNINGS, notes_array(notes, NULL, NOTE_WARNING));
	set(call, PART_NOTICES, notes_array(notes, NULL, NOTE_NOTICE));
	tuplestore_putvalues(call->result->setResult, call->result->setDesc,
						 call->values, call->nulls);
	memset(call->nulls, true, sizeof(call->nulls));
}

/* Column 0 stands for the file. */
static void
return_file(CsvCall *call, const FormatTable *table)
{
	set(call, 0, Int32GetDatum(0));
	set(call, PART_DELIMITER, csv_character(table->delimiter));
	set(call, PART_QUOTE, csv_character(table->quote));
	set(call, PART_ESCAPE, csv_character(table->escape));
	set(call, PART_ENCODING,
		CStringGetTextDatum(file_encoding_name(table->encoding)));
	set(call, PART_HEADER_LINE, Int64GetDatum(table->header_line));
	set(call, PART_FIRST_LINE, Int64GetDatum(table->first_line));
	return_part(call, &table->notes);
}

static void
return_sketch(CsvCall *call, const FileInput *input)
{
	FormatTable *table = format_open_csv(input, &call->options);
	const CellTable *cells =
		profile_rows(&table->rows, &call->options.cells, &table->notes);

	return_file(call, table);
	for (int i = 0; i < cells->column_count; i++)
	{
		const CellColumn *column = &cells->columns[i];

		CHECK_FOR_INTERRUPTS();
		csv_describe_column(cells, i, call->values, call->nulls);
		if (column->reading.kind == CELL_NUMBER && column->summary != NULL &&
			column->summary->counts.numbers > 0)
		{
			set_bound(call, PART_MIN_VALUE, &column->summary->least);
			set_bound(call, PART_MAX_VALUE, &column->summary->greatest);
		}
		return_part(call, &column->notes);
	}
}

Datum
lshensemble_csv_check(PG_FUNCTION_ARGS)
{
	options_of(compat_row_argument(0));
	PG_RETURN_VOID();
}

Datum
lshensemble_csv_inspect(PG_FUNCTION_ARGS)
{
	CsvCall call = start_call(fcinfo, true);
	FileInput input = csv_argument_content(fcinfo, 1);

	return_file(&call, format_open_csv(&input, &call.options));
	return (Datum) 0;
}

Datum
lshensemble_csv_read_bytes(PG_FUNCTION_ARGS)
{
	CsvCall call = start_call(fcinfo, false);
	FileInput input = csv_argument_content(fcinfo, 1);

	return_sketch(&call, &input);
	return (Datum) 0;
}

Datum
lshensemble_csv_read_file(PG_FUNCTION_ARGS)
{
	CsvCall call = start_call(fcinfo, true);
	FileInput input = disk_open(text_to_cstring(PG_GETARG_BYTEA_PP(1)), true);

	return_sketch(&call, &input);
	disk_close(&input);
	return (Datum) 0;
}

Datum
lshensemble_csv_root(PG_FUNCTION_ARGS)
{
	PG_RETURN_TEXT_P(
		cstring_to_text(disk_root(text_to_cstring(PG_GETARG_TEXT_PP(0)))));
}

Datum
lshensemble_csv_list(PG_FUNCTION_ARGS)
{
	ReturnSetInfo *result = (ReturnSetInfo *) fcinfo->resultinfo;
	List *entries = disk_list(text_to_cstring(PG_GETARG_TEXT_PP(0)));
	ListCell *cell;

	InitMaterializedSRF(fcinfo, 0);
	foreach(cell, entries)
	{
		const DiskEntry *entry = lfirst(cell);
		const char *texts[] = {entry->name, entry->path, entry->state,
							   entry->problem};
		Datum values[lengthof(texts)];
		bool nulls[lengthof(texts)];

		for (size_t i = 0; i < lengthof(texts); i++)
		{
			nulls[i] = texts[i] == NULL;
			values[i] = nulls[i] ? 0 : CStringGetTextDatum(texts[i]);
		}
		tuplestore_putvalues(result->setResult, result->setDesc, values,
							 nulls);
	}
	return (Datum) 0;
}
