/*
 * paths.c
 *		The files and folders that a person has added, and their options.
 */
#include "postgres.h"

#include <unistd.h>

#include "utils/builtins.h"
#include "utils/fmgrprotos.h"
#include "utils/memutils.h"

#include "catalog/source/file/details.h"
#include "catalog/source/file/paths.h"
#include "catalog/store/companion.h"
#include "file/disk.h"

PG_FUNCTION_INFO_V1(lshensemble_path_exists);
PG_FUNCTION_INFO_V1(lshensemble_file_is_current);

typedef struct AddedPath
{
	const char *name; /* without a last slash, so the root's is empty */
	Jsonb *stored;
	FileOptions options; /* once they are asked for */
} AddedPath;

struct AddedPaths
{
	Jsonb *given;
	FileOptions otherwise;
	int count;
	int capacity;
	AddedPath *paths;
};

int
path_compare(const void *a, const void *b)
{
	return strcmp(*(const char *const *) a, *(const char *const *) b);
}

void *
path_find_enclosing(const char *name, const void *items, int count,
					size_t size)
{
	char *start = pstrdup(name);
	char *slash;
	void *item;

	while ((item = bsearch(&start, items, count, size, path_compare)) ==
			   NULL &&
		   (slash = strrchr(start, '/')) != NULL)
		*slash = '\0';
	pfree(start);
	return item;
}

static void
take_path(TupleTableSlot *row, void *state)
{
	AddedPaths *paths = state;

	if (paths->count == paths->capacity)
	{
		paths->capacity *= 2;
		paths->paths =
			repalloc(paths->paths, paths->capacity * sizeof(AddedPath));
	}
	paths->paths[paths->count++] =
		(AddedPath){.name = row_text(row, 0),
					.stored = DatumGetJsonbPCopy(row->tts_values[1])};
}

AddedPaths *
added_paths_load(const Catalog *catalog, Jsonb *given)
{
	AddedPaths *paths = palloc(sizeof(AddedPaths));
	Oid table = companion_find(catalog, COMPANION_PATHS, WARNING);
	CatalogQuery query = {
		.flags = QUERY_VOLATILE, .handler = take_path, .state = paths};

	*paths = (AddedPaths){.given = given,
						  .otherwise = file_options_from_json(given),
						  .capacity = 1,
						  .paths = palloc(sizeof(AddedPath))};
	if (!OidIsValid(table))
		return paths;
	query.sql = psprintf(
		"SELECT rtrim(name::text, '/'), options::jsonb FROM %s WHERE name IS NOT NULL AND options IS NOT NULL",
		qualified_table_name(table));
	query_run(&query);
	qsort(paths->paths, paths->count, sizeof(AddedPath), path_compare);
	return paths;
}

const FileOptions *
added_paths_options(AddedPaths *paths, const char *name)
{
	AddedPath *path = path_find_enclosing(name, paths->paths, paths->count,
										  sizeof(AddedPath));

	if (path != NULL && path->options.json == NULL)
	{
		MemoryContext caller =
			MemoryContextSwitchTo(GetMemoryChunkContext(paths));

		path->options = file_options_from_json(
			paths->given == NULL
				? path->stored
				: DatumGetJsonbP(DirectFunctionCall2(
					  jsonb_concat, JsonbPGetDatum(path->stored),
					  JsonbPGetDatum(paths->given))));
		MemoryContextSwitchTo(caller);
	}
	return path != NULL ? &path->options : &paths->otherwise;
}

Datum
lshensemble_path_exists(PG_FUNCTION_ARGS)
{
	DiskEntry entry = disk_locate(text_to_cstring(PG_GETARG_TEXT_PP(0)));

	PG_RETURN_BOOL(access(entry.path, F_OK) == 0);
}

/*
 * (name, catalog): whether a file was sketched as it is now, and by the
 * options that it has now.  A workbook or an archive has rows only under
 * longer names.
 */
Datum
lshensemble_file_is_current(PG_FUNCTION_ARGS)
{
	const char *name = text_to_cstring(PG_GETARG_TEXT_PP(0));
	const Catalog *catalog =
		catalog_find(text_to_cstring(PG_GETARG_TEXT_PP(1)));
	const char *on_disk = disk_may_read() ? disk_locate(name).state : NULL;
	CatalogQuery query = {
		.sql = psprintf(
			"(SELECT source_state FROM %1$s WHERE relation IS NULL AND table_name = $1 AND column_name IS NOT NULL) UNION ALL "
			"(SELECT source_state FROM %1$s WHERE relation IS NULL AND starts_with(table_name, $1 || '/') AND column_name IS NOT NULL) LIMIT 1",
			catalog->name),
		.flags = QUERY_LOOKUP};
	int pin = query_pin();
	const char *sketched;
	bool is_current;

	query_add_text(&query, name);
	sketched = query_text(&query);
	is_current =
		on_disk != NULL && sketched != NULL &&
		strcmp(sketched,
			   details_state(on_disk,
							 added_paths_options(
								 added_paths_load(catalog, NULL), name))) == 0;
	query_unpin(pin);
	PG_RETURN_BOOL(is_current);
}
