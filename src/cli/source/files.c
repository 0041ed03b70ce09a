/*
 * files.c
 *		Has the server remember and sketch some paths.
 */
#include <stdlib.h>
#include <unistd.h>

#include "cli/base/message.h"
#include "cli/base/path.h"
#include "cli/base/session.h"
#include "cli/source/files.h"
#include "cli/source/parquet.h"
#include "cli/source/upload.h"
#include "cli/store/store.h"

/* NULL if there are none.  A value is a string unless it can only be JSON. */
static const char *
settings_as_json(const Options *options)
{
	if (options->settings.count == 0)
		return NULL;
	return query_text(
		"SELECT jsonb_object_agg(m[1], CASE WHEN m[2] ~ '^([0-9]+|true|false|null|[[].*[]])$' "
		"                                   THEN m[2]::jsonb ELSE to_jsonb(m[2]) END) "
		"FROM unnest($1::text[]) s, regexp_match(s, '^([^=]*)=(.*)$') m",
		PARAMETERS(text_array(options->settings)));
}

static const char *
names_of(TextList paths)
{
	TextList names = {0};

	for (int i = 0; i < paths.count; i++)
		text_append(&names, path_to_name(paths.items[i]));
	return text_array(names);
}

/* Each file is read by the options that are remembered for it. */
static void
sketch(TextList paths, bool has_new_options)
{
	TextList visible = {0};

	for (int i = 0; i < paths.count; i++)
	{
		if (session_is_store)
			parquet_convert(paths.items[i]);
		if (session_is_store || upload_is_needless(paths.items[i]))
			text_append(&visible, paths.items[i]);
		else
			upload_path(paths.items[i], has_new_options);
	}

	/* A file that a crash takes back is sketched by the next run. */
	if (session_is_store)
		query_script("SET synchronous_commit = off");
	if (visible.count > 0)
		session_call("sketch_files", "$1", PARAMETERS(names_of(visible)));
	if (session_is_store)
	{
		query_script("RESET synchronous_commit");
		parquet_tidy();
	}
	session_check_disk();
}

/*
 * A warning has given the reason, unless it was skipped on an earlier run.
 * Such a file is forgotten again, unless it has options to lose.
 */
static void
require_columns(TextList files)
{
	const PGresult *unread = query(
		"WITH found AS MATERIALIZED (SELECT lshensemble_enclosing(name) AS name, column_count, skipped FROM sketched_sources() WHERE schema_name IS NULL) "
		"SELECT name, min(skipped) FROM unnest($1::text[]) name FULL JOIN found USING (name) "
		"GROUP BY 1 HAVING sum(column_count) > 0 IS NOT TRUE AND name IN (SELECT unnest($1)) ORDER BY 1",
		PARAMETERS(names_of(files)));

	if (PQntuples(unread) == 0)
		return;
	store_begin_change();
	for (int i = 0; i < PQntuples(unread); i++)
	{
		const char *reason = result_text(unread, i, 1);

		query(
			"SELECT forget_source(name) FROM column_catalog_paths WHERE name = $1 AND options = '{}'",
			PARAMETERS(result_text(unread, i, 0)));
		message("error", "\"%s\" could not be read as a table%s%s",
				result_text(unread, i, 0), reason != NULL ? ": " : "",
				reason != NULL ? reason : "");
	}
	store_commit_change(NULL);
	exit(EXIT_FAILURE);
}

/* They say what the options did, such as naming a column that is not there. */
static void
show_notices(TextList files)
{
	const PGresult *notices = query(
		"SELECT DISTINCT unnest(notices) FROM file_report(), lshensemble_enclosing(file_name) name WHERE name IN (SELECT unnest($1::text[])) ORDER BY 1",
		PARAMETERS(names_of(files)));

	for (int i = 0; i < PQntuples(notices); i++)
		message("note", "%s", result_text(notices, i, 0));
}

void
files_add(TextList paths, const Options *options)
{
	const char *settings = settings_as_json(options);
	TextList files = {0};
	struct stat status;

	for (int i = 0; i < paths.count; i++)
	{
		const char *path = paths.items[i];

		if (stat(path, &status) < 0 || access(path, R_OK) < 0)
			fail_system("could not read \"%s\"", path);
		if (!S_ISDIR(status.st_mode) && !S_ISREG(status.st_mode))
			fail("Save its data in a file.", "\"%s\" is no file or folder",
				 path);
		if (S_ISREG(status.st_mode))
			text_append(&files, path);
	}

	store_begin_change();
	query("SELECT remember_files($1, coalesce($2::jsonb, '{}'))",
		  PARAMETERS(names_of(paths), settings));
	store_commit_change(NULL);
	sketch(paths, settings != NULL);
	if (files.count > 0)
		require_columns(files);
	if (files.count > 0 && settings != NULL)
		show_notices(files);
}

/* Those that are out of reach may come back, and are kept. */
int
files_refresh_all(void)
{
	const PGresult *added = query(
		"SELECT name FROM column_catalog_paths WHERE name NOT IN (SELECT p.name FROM column_catalog_paths p, lshensemble_enclosing(p.name) folder "
		"JOIN column_catalog_paths above ON above.name = folder WHERE folder <> p.name) ORDER BY 1",
		NO_PARAMETERS);
	TextList paths = {0};

	for (int i = 0; i < PQntuples(added); i++)
	{
		const char *path = path_from_name(result_text(added, i, 0));

		if (access(path, R_OK) == 0)
			text_append(&paths, path);
		else
			message("warning", "could not read \"%s\": %m", path);
	}
	sketch(paths, false);
	return PQntuples(added) - paths.count;
}

void
files_refresh(const char *path, const Options *options)
{
	TextList paths = {0};

	if (options->settings.count == 0 && session_has_catalog() &&
		query_bool("SELECT lshensemble_file_is_current($1, 'column_catalog')",
				   PARAMETERS(path_to_name(path))))
		return;
	session_take_turn();
	message_progress("reading %s", path);
	text_append(&paths, path);
	session_mute(true);
	files_add(paths, options);
	session_mute(false);
	session_end_turn();
}

void
files_sketch_for_now(const char *path, const Options *options)
{
	session_mute(true);
	session_call(
		"sketch_directory",
		"$1, commit_each => false, options => coalesce($2::jsonb, '{}')",
		PARAMETERS(path_to_name(path), settings_as_json(options)));
	session_mute(false);
}
