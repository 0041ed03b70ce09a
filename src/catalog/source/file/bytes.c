/*
 * bytes.c
 *		sketch_file and sketch_csv: a file that is passed as bytes.
 */
#include "postgres.h"

#include "utils/builtins.h"

#include "catalog/source/file/csv.h"
#include "catalog/source/file/notes.h"
#include "catalog/source/file/sketch.h"
#include "catalog/store/run.h"
#include "catalog/store/writer.h"
#include "compat.h"

PG_FUNCTION_INFO_V1(lshensemble_sketch_file);
PG_FUNCTION_INFO_V1(lshensemble_sketch_csv);

enum
{
	ARG_NAME,
	ARG_CONTENT,
	ARG_CATALOG,
	ARG_OPTIONS
};

/* Removes what an earlier archive or workbook of this name held. */
static void
forget_parts(const Catalog *catalog, const char *name)
{
	CatalogQuery query = {
		.sql = psprintf(
			"DELETE FROM %s WHERE relation IS NULL AND starts_with(table_name, $1 || '/') AND details ->> 'in' = $1",
			catalog->name),
		.flags = QUERY_VOLATILE};

	query_add_text(&query, name);
	query_run(&query);
	catalog_forget(catalog, InvalidOid, name);
}

static int
sketch_bytes(FunctionCallInfo fcinfo, FileOptions options)
{
	char *name = PG_ARGISNULL(ARG_NAME)
					 ? ""
					 : text_to_cstring(PG_GETARG_TEXT_PP(ARG_NAME));
	FileRun files = {.options = options,
					 .unread.context = CurrentMemoryContext};
	ErrorContextCallback context;
	FormatPart file;
	CatalogRun *run;

	if (*name == '\0' || PG_ARGISNULL(ARG_CONTENT) ||
		PG_ARGISNULL(ARG_CATALOG))
		ereport(ERROR,
				(errcode(ERRCODE_INVALID_PARAMETER_VALUE),
				 errmsg("a file needs a name, its content and a catalog"),
				 errhint("None may be NULL, nor the name empty.")));
	file = format_file(name, csv_argument_content(fcinfo, ARG_CONTENT));
	run = run_begin(fcinfo, text_to_cstring(PG_GETARG_TEXT_PP(ARG_CATALOG)),
					false);
	files.catalog = run->catalog;

	/* This reads the whole catalog, which a plain file is spared. */
	if (!options.format.csv_only &&
		file_kind_by_content(&file.content) != NULL)
	{
		files.container = name;
		forget_parts(run->catalog, name);
	}
	notes_name_errors(&context, name);
	file_run_sketch(&files, &file);
	error_context_stack = context.previous;

	unread_tell(&files.unread,
				"Only members whose names promise a table are read.");
	file_run_compare_normalize(&files, name);
	run_end(run);
	return (int) Min(files.tally.columns, PG_INT32_MAX);
}

Datum
lshensemble_sketch_file(PG_FUNCTION_ARGS)
{
	PG_RETURN_INT32(sketch_bytes(
		fcinfo, file_options_from_json(PG_ARGISNULL(ARG_OPTIONS)
										   ? NULL
										   : PG_GETARG_JSONB_P(ARG_OPTIONS))));
}

Datum
lshensemble_sketch_csv(PG_FUNCTION_ARGS)
{
	FileOptions options =
		file_options_from_arguments(&fcinfo->args[ARG_OPTIONS]);

	options.format.csv_only = true;
	PG_RETURN_INT32(sketch_bytes(fcinfo, options));
}
