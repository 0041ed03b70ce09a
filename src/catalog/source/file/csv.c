/*
 * csv.c
 *		What is behind minhash_csv, and minhash_csv_dialect, which need no
 *		catalog.
 */
#include "postgres.h"

#include "access/htup_details.h"
#include "utils/builtins.h"

#include "catalog/source/file/notes.h"
#include "catalog/source/file/options.h"
#include "catalog/store/arguments.h"
#include "compat.h"
#include "file/encoding.h"
#include "format/format.h"
#include "profile/profiler.h"
#include "profile/role.h"
#include "type/minhash.h"

PG_FUNCTION_INFO_V1(lshensemble_profile_csv);
PG_FUNCTION_INFO_V1(lshensemble_minhash_csv_dialect);

/* From column_number to value_count, as minhash_csv returns them. */
#define CSV_COLUMN_FIELDS 6

static FileInput
csv_argument_content(FunctionCallInfo fcinfo, int argument)
{
	bytea *content = PG_GETARG_BYTEA_PP(argument);

	return file_from_memory(VARDATA_ANY(content), VARSIZE_ANY_EXHDR(content));
}

/* For signatures of just the size that is asked for. */
static FormatOptions
csv_plain_options(Jsonb *given)
{
	FormatOptions options = file_options_from_json(given).format;

	if (options.cells.max_size == 0)
		options.cells.max_size =
			signature_default_max_size(options.cells.size);
	minhash_check_sizes(options.cells.size, options.cells.max_size);
	options.cells.for_catalog = false;
	return options;
}

static void
csv_describe_column(const CellTable *cells, int index, Datum *values,
					bool *nulls)
{
	const CellColumn *column = &cells->columns[index];
	const Summary *summary = column->summary;

	values[0] = Int32GetDatum(index + 1);
	values[1] = CStringGetTextDatum(file_to_server(column->name));
	values[2] =
		summary != NULL ? minhash_pack(builder_finish(summary->exact)) : 0;
	values[3] = CStringGetTextDatum(value_kind_name(cell_column_kind(column)));
	values[4] = Int64GetDatum(cells->row_count);
	values[5] = Int64GetDatum(summary != NULL ? summary->counts.values : 0);
	memset(nulls, false, CSV_COLUMN_FIELDS * sizeof(bool));
	nulls[2] = summary == NULL;
}

/* A text of that character, or of none. */
static Datum
csv_character(int character)
{
	return CStringGetTextDatum(((char[]){(char) character, '\0'}));
}

Datum
lshensemble_profile_csv(PG_FUNCTION_ARGS)
{
	ReturnSetInfo *result = (ReturnSetInfo *) fcinfo->resultinfo;
	FormatOptions options = csv_plain_options(jsonb_argument(fcinfo, 1));
	FileInput input;
	FormatTable *table;
	const CellTable *cells;

	InitMaterializedSRF(fcinfo, 0);
	if (PG_ARGISNULL(0))
		return (Datum) 0;
	input = csv_argument_content(fcinfo, 0);
	table = format_open_csv(&input, &options);
	cells = profile_rows(&table->rows, &options.cells, &table->notes);

	notes_raise(&table->notes, NULL, false);
	for (int i = 0; i < cells->column_count; i++)
	{
		const FileNotes *own = &cells->columns[i].notes;
		Datum values[CSV_COLUMN_FIELDS + 2];
		bool nulls[CSV_COLUMN_FIELDS + 2] = {0};

		CHECK_FOR_INTERRUPTS();
		notes_raise(own, NULL, false);
		csv_describe_column(cells, i, values, nulls);
		values[CSV_COLUMN_FIELDS] =
			notes_array(&table->notes, own, NOTE_WARNING);
		values[CSV_COLUMN_FIELDS + 1] =
			notes_array(&table->notes, own, NOTE_NOTICE);
		tuplestore_putvalues(result->setResult, result->setDesc, values,
							 nulls);
	}
	return (Datum) 0;
}

Datum
lshensemble_minhash_csv_dialect(PG_FUNCTION_ARGS)
{
	FormatOptions options = file_options_from_json(NULL).format;
	FileInput input = csv_argument_content(fcinfo, 0);
	const FormatTable *table = format_open_csv(&input, &options);
	Datum values[] = {csv_character(table->delimiter),
					  csv_character(table->quote),
					  CStringGetTextDatum(file_encoding_name(table->encoding)),
					  Int32GetDatum((int32) table->header_line),
					  csv_character(table->escape),
					  Int32GetDatum((int32) table->first_line),
					  notes_array(&table->notes, NULL, NOTE_WARNING),
					  notes_array(&table->notes, NULL, NOTE_NOTICE)};
	bool nulls[lengthof(values)] = {0};
	TupleDesc row;

	if (get_call_result_type(fcinfo, NULL, &row) != TYPEFUNC_COMPOSITE)
		elog(ERROR, "return type must be a row type");
	notes_raise(&table->notes, NULL, true);
	PG_RETURN_DATUM(HeapTupleGetDatum(
		heap_form_tuple(BlessTupleDesc(row), values, nulls)));
}
