/*
 * names.c
 *		Finds what a name means, and shortens names for showing.
 *
 * A table is named as it is shown, without SQL's quotes, which a shell would
 * take away.  A file is named by its path, or by the end of it.
 */
#include <errno.h>
#include <string.h>
#include <unistd.h>

#include "cli/base/message.h"
#include "cli/base/path.h"
#include "cli/base/session.h"
#include "cli/source/files.h"
#include "cli/source/names.h"

#define MEANINGS_SHOWN 5

/* The start of the name that is a file's path, or NULL. */
static char *
holder_of(const char *given)
{
	char *path = text_format("%s", given);
	struct stat status;

	while (stat(path, &status) < 0)
	{
		char *slash = strrchr(path, '/');

		if (errno != ENOTDIR || slash == NULL)
			return NULL;
		*slash = '\0';
	}
	return S_ISDIR(status.st_mode) ? NULL : path;
}

bool
names_is_file(const char *given)
{
	return holder_of(given) != NULL;
}

static _Noreturn void
refuse_ambiguous(const char *given, PGresult *meanings)
{
	int count = PQntuples(meanings);
	const char *shown = "";

	names_make_relative(meanings, 0);
	for (int i = 0; i < count && i < MEANINGS_SHOWN; i++)
		shown = text_format("%s%s\"%s\"", shown, i > 0 ? ", " : "",
							result_text(meanings, i, 0));
	fail(text_format("Name one in full%s %s.",
					 count > MEANINGS_SHOWN ? ", such as" : ":", shown),
		 "\"%s\" stands for %d tables or files", given, count);
}

/* A workbook or an archive with just one table stands for that. */
static const char *
only_table_in(const char *name, const char *given)
{
	PGresult *parts;

	if (query_bool(
			"SELECT true FROM column_catalog WHERE relation IS NULL AND table_name = $1 LIMIT 1",
			PARAMETERS(name)))
		return name;
	parts = query(
		"SELECT DISTINCT table_name FROM column_catalog WHERE relation IS NULL "
		"AND starts_with(table_name, $1 || '/') AND column_name IS NOT NULL ORDER BY 1",
		PARAMETERS(name));
	if (PQntuples(parts) > 1)
		refuse_ambiguous(given, parts);
	return PQntuples(parts) == 1 ? result_text(parts, 0, 0) : name;
}

/* The one file that names_shorten shows so.  Else the name as it is. */
static const char *
lengthened(const char *name)
{
	if (!session_is_store)
		return name;
	return query_text(
		"SELECT CASE count(DISTINCT path) WHEN 1 THEN min(path) ELSE $1 END "
		"FROM lshensemble_store.paths, concat(substring(name, '^.*/'), $1::text) path "
		"WHERE EXISTS (SELECT FROM column_catalog WHERE relation IS NULL AND table_name = path)",
		PARAMETERS(name));
}

const char *
names_source(const char *given, const Options *options)
{
	const char *holder = holder_of(given);
	const char *path;

	if (holder == NULL)
		return query_text(
			"SELECT coalesce(min(format('%I.%I', nspname, relname)), $1) "
			"FROM pg_catalog.pg_class c JOIN pg_catalog.pg_namespace n ON n.oid = relnamespace "
			"WHERE starts_with($1, nspname || '.') AND relname = substr($1, length(nspname) + 2)::name",
			PARAMETERS(lengthened(path_to_name(path_from_name(given)))));
	path = path_absolute(holder);
	files_refresh(path, options);
	return only_table_in(
		path_to_name(text_format("%s%s", path, given + strlen(holder))),
		given);
}

/* What has been deleted can still be named by the path that it had. */
static const char *
full_name(const char *given)
{
	const char *holder = holder_of(given);
	const char *folder = getcwd(NULL, 0);

	if (holder != NULL)
		return path_to_name(text_format("%s%s", path_absolute(holder),
										given + strlen(holder)));
	if (access(given, F_OK) == 0)
		return path_to_name(path_absolute(given));
	if (text_starts(given, "./"))
		given += strlen("./");
	return path_to_name(*given == '/' || folder == NULL
							? given
							: text_format("%s/%s", folder, given));
}

/* Of a server's own tables, a schema stands where a database would. */
static bool
select_database(const char *name, Selection *selection)
{
	selection->schemas = query_text(
		session_is_store
			? "SELECT ARRAY(SELECT name FROM lshensemble_store.schemas WHERE database = $1) "
			  "FROM lshensemble_store.databases WHERE name = $1"
			: "SELECT ARRAY[schema_name] FROM column_catalog WHERE schema_name = $1 LIMIT 1",
		PARAMETERS(name));
	if (selection->schemas != NULL && session_is_store)
		selection->database = name;
	return selection->schemas != NULL;
}

static bool
select_path(const char *name, Selection *selection)
{
	Selection wanted = {.path = name};

	if (!query_bool("SELECT true FROM column_catalog WHERE " SELECTED_SQL
					" LIMIT 1",
					SELECTED(wanted)) &&
		!(session_is_store &&
		  query_bool(
			  "SELECT true FROM lshensemble_store.paths WHERE name = rtrim($1, '/')",
			  PARAMETERS(name))))
		return false;
	selection->path = name;
	return true;
}

/* Some folders of a path can be left out at its start, and some at its end. */
static PGresult *
meanings_by_part(const char *name)
{
	return query(
		"SELECT DISTINCT " SHOWN_NAME_SQL
		", ARRAY[schema_name], table_name FROM column_catalog "
		"WHERE $1 IN (table_name, " SHOWN_NAME_SQL
		", quote_ident(table_name), "
		"             quote_ident(schema_name) || '.' || quote_ident(table_name)) AND source_kind <> 'file' "
		"UNION "
		"SELECT left(table_name, length(table_name) - place + 1), NULL, NULL "
		"FROM column_catalog, strpos(reverse('/' || table_name || '/'), reverse('/' || $1 || '/')) place "
		"WHERE source_kind = 'file' AND place > 0 ORDER BY 1",
		PARAMETERS(name));
}

static bool
select_by_part(const char *name, Selection *selection)
{
	PGresult *meanings = meanings_by_part(name);

	if (PQntuples(meanings) > 1)
		refuse_ambiguous(name, meanings);
	selection->schemas = result_text(meanings, 0, 1);
	selection->table = result_text(meanings, 0, 2);
	if (selection->table == NULL)
		selection->path = result_text(meanings, 0, 0);
	return PQntuples(meanings) == 1;
}

bool
names_is_known(const char *given)
{
	return *given != '\0' &&
		   (select_path(full_name(given), &(Selection){0}) ||
			PQntuples(meanings_by_part(path_to_name(path_from_name(given)))) >
				0);
}

Selection
names_select(const char *given)
{
	const char *name = path_to_name(path_from_name(given));
	Selection selection = {0};

	if (*given == '\0' || !(select_database(name, &selection) ||
							select_path(full_name(given), &selection) ||
							select_by_part(name, &selection)))
		fail("\"lshensemble status\" lists what has been.",
			 "nothing named \"%s\" has been added", given);
	return selection;
}

static void
strip_folder(PGresult *rows, int column, const char *folder)
{
	char *prefix = text_format("%s/", folder);

	for (int row = 0; row < PQntuples(rows); row++)
	{
		char *name = PQgetvalue(rows, row, column);
		char *rest = text_equal(name, folder)	 ? "."
					 : text_starts(name, prefix) ? name + strlen(prefix)
												 : NULL;

		if (rest != NULL)
			PQsetvalue(rows, row, column, rest, (int) strlen(rest));
	}
}

void
names_make_relative(PGresult *rows, int column)
{
	const char *folder = getcwd(NULL, 0);

	if (folder != NULL)
		strip_folder(rows, column, path_to_name(folder));
}

void
names_shorten(PGresult *rows, int column)
{
	const PGresult *paths;

	names_make_relative(rows, column);
	if (!session_is_store)
		return;
	paths =
		query("SELECT name FROM lshensemble_store.paths ORDER BY length(name)",
			  NO_PARAMETERS);
	for (int i = 0; i < PQntuples(paths); i++)
		strip_folder(rows, column, path_parent(result_text(paths, i, 0)));
}
