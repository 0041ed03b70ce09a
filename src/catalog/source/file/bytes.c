/*
 * bytes.c
 *		sketch_file: a file that is passed as bytes.
 */
#include "postgres.h"

#include "utils/builtins.h"

#include "catalog/source/file/notes.h"
#include "catalog/source/file/paths.h"
#include "catalog/source/file/sketch.h"
#include "catalog/store/arguments.h"
#include "catalog/store/run.h"
#include "catalog/store/writer.h"
#include "compat.h"

PG_FUNCTION_INFO_V1(lshensemble_sketch_file);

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

Datum
lshensemble_sketch_file(PG_FUNCTION_ARGS)
{
	char *name = PG_ARGISNULL(ARG_NAME)
					 ? ""
					 : text_to_cstring(PG_GETARG_TEXT_PP(ARG_NAME));
	bytea *content;
	FileRun files = {.unread.context = CurrentMemoryContext};
	ErrorContextCallback context;
	FormatPart file;
	CatalogRun *run;

	if (*name == '\0' || PG_ARGISNULL(ARG_CONTENT) ||
		PG_ARGISNULL(ARG_CATALOG))
		ereport(ERROR,
				(errcode(ERRCODE_INVALID_PARAMETER_VALUE),
				 errmsg("a file needs a name, its content and a catalog"),
				 errhint("None may be NULL, nor the name empty.")));
	content = PG_GETARG_BYTEA_PP(ARG_CONTENT);
	file = format_file(name, file_from_memory(VARDATA_ANY(content),
											  VARSIZE_ANY_EXHDR(content)));
	run = run_begin(fcinfo, text_to_cstring(PG_GETARG_TEXT_PP(ARG_CATALOG)),
					false);
	files.catalog = run->catalog;
	files.options = *added_paths_options(
		added_paths_load(run->catalog, jsonb_argument(fcinfo, ARG_OPTIONS)),
		name);

	/* This reads the whole catalog, which a plain file is spared. */
	if (file_kind_by_content(&file.content) != NULL)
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
	PG_RETURN_INT32((int) Min(files.tally.columns, PG_INT32_MAX));
}
