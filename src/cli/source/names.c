/*
 * names.c
 *		Between the paths that a user types and reads, and the catalog's names.
 */
#include <errno.h>
#include <string.h>
#include <unistd.h>

#include "cli/base/message.h"
#include "cli/base/output.h"
#include "cli/base/path.h"
#include "cli/base/session.h"
#include "cli/source/database.h"
#include "cli/source/files.h"
#include "cli/source/names.h"
#include "cli/store/folder.h"
#include "cli/store/layout.h"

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

static bool
is_folder_of_parts(const char *given)
{
	return session_is_store && access(given, F_OK) == 0 &&
		   query_bool("SELECT lshensemble_file_state($1) IS NOT NULL",
					  PARAMETERS(full_name(given)));
}

const char *
names_source(const char *given, const Options *options)
{
	const char *holder = holder_of(given);

	if (holder == NULL && is_folder_of_parts(given))
		holder = given;
	if (holder == NULL)
		return path_to_name(path_from_name(given));

	files_refresh(path_absolute(holder), options);
	return full_name(given);
}

/* NULL if the extension knows nothing by that name. */
static const char *
if_known(const char *name)
{
	return query_unless("42P01", "SELECT FROM sketched_sources($1) LIMIT 1",
						PARAMETERS(name)) != NULL
			   ? name
			   : NULL;
}

/* A database's name comes before a folder's, which is then ./NAME. */
static const char *
known_name(const char *given)
{
	const char *name = path_to_name(path_from_name(given));
	const char *path = *given != '\0' && !database_is_added(name)
						   ? if_known(full_name(given))
						   : NULL;

	return path != NULL ? path : if_known(name);
}

bool
names_is_known(const char *given)
{
	return known_name(given) != NULL;
}

const char *
names_added(const char *given)
{
	const char *name = known_name(given);

	if (name == NULL)
		fail("\"lshensemble status\" lists what has been.",
			 "nothing named \"%s\" has been added", given);
	return name;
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
	const PGresult *folders;

	names_make_relative(rows, column);
	if (!session_is_store)
		return;
	folders = query(
		"SELECT substring(name, '^(.*)/') FROM column_catalog_paths GROUP BY 1 ORDER BY min(length(name))",
		NO_PARAMETERS);
	for (int i = 0; i < PQntuples(folders); i++)
		strip_folder(rows, column, result_text(folders, i, 0));
}

static bool
is_same_file(const struct stat *output, const char *given)
{
	const char *holder = holder_of(given);
	struct stat status;

	return holder != NULL && stat(holder, &status) == 0 &&
		   status.st_dev == output->st_dev && status.st_ino == output->st_ino;
}

/* By what is on the disk, so that no link or other spelling hides it. */
static bool
is_input(const struct stat *output)
{
	const PGresult *files =
		!session_has_catalog()
			? NULL
			: query(
				  "SELECT DISTINCT table_name FROM column_catalog WHERE source_kind = 'file'",
				  NO_PARAMETERS);

	for (int i = 0; i < PQntuples(files); i++)
		if (*result_text(files, i, 0) == '/' &&
			is_same_file(output, path_from_name(result_text(files, i, 0))))
			return true;
	return session_is_store && is_same_file(output, folder_path(NOTES_FILE));
}

void
names_check_output(const char *path)
{
	struct stat status;

	if (path != NULL && !text_equal(path, "-") && stat(path, &status) == 0 &&
		S_ISREG(status.st_mode) && is_input(&status))
		fail("Name another file, or remove that one first.",
			 "the output would replace \"%s\", which is one of the sources",
			 path);
}

FILE *
names_open_output(const Options *options)
{
	names_check_output(options->output);
	return output_open(options->output);
}
