/*
 * files.c
 *		Has the server sketch a path, and keeps the store's record of it.
 */
#include <unistd.h>

#include "cli/base/message.h"
#include "cli/base/path.h"
#include "cli/base/session.h"
#include "cli/source/files.h"
#include "cli/source/parquet.h"
#include "cli/source/upload.h"
#include "cli/store/store.h"

#define SKETCH_DIRECTORY                                                      \
	"CALL sketch_directory($1, options => coalesce($2::jsonb, '{}'))"
#define RECORD_PATH                                                           \
	"SELECT lshensemble_store.record_path($1, jsonb_strip_nulls($2))"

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

/*
 * The path is recorded first, so that an interrupted run shows.  New options
 * join the recorded ones last, once the extension has accepted them.
 */
static void
add_to_store(const char *path, const char *settings)
{
	const char *name = path_to_name(path);
	const char *recorded = query_text(RECORD_PATH, PARAMETERS(name, NULL));
	const char *chosen =
		query_text("SELECT $1::jsonb || coalesce($2::jsonb, '{}')",
				   PARAMETERS(recorded, settings));
	const PGresult *exceptions;

	store_save_notes();
	parquet_convert(path);

	/* A file that a crash takes back is sketched by the next run. */
	query_script("SET synchronous_commit = off");
	query(SKETCH_DIRECTORY, PARAMETERS(name, chosen));
	query_script("RESET synchronous_commit");
	query(RECORD_PATH, PARAMETERS(name, chosen));

	exceptions = query(
		"SELECT name, options FROM lshensemble_store.paths "
		"WHERE name <> $1 AND lshensemble_store.is_below(name, $1) ORDER BY 1",
		PARAMETERS(name));
	for (int i = 0; i < PQntuples(exceptions); i++)
		if (access(path_from_name(result_text(exceptions, i, 0)), F_OK) == 0)
			query(SKETCH_DIRECTORY, PARAMETERS(result_text(exceptions, i, 0),
											   result_text(exceptions, i, 1)));
	parquet_tidy();
	store_save_notes();
}

/* A warning has given the reason, unless it was skipped on an earlier run. */
static void
require_columns(const char *path)
{
	const char *name = path_to_name(path);
	const PGresult *found = query(
		"SELECT bool_or(column_name IS NOT NULL), min(skipped) FROM column_catalog "
		"WHERE source_kind = 'file' AND starts_with(table_name || '/', $1 || '/')",
		PARAMETERS(name));
	const char *reason = result_text(found, 0, 1);

	if (text_equal(result_text(found, 0, 0), "t"))
		return;
	if (session_is_store &&
		query_bool("SELECT true FROM lshensemble_store.paths WHERE name = $1",
				   PARAMETERS(name)))
		files_forget(name);
	fail(NULL, "\"%s\" could not be read as a table%s%s", path,
		 reason != NULL ? ": " : "", reason != NULL ? reason : "");
}

/* They say what the options did, such as naming a column that is not there. */
static void
show_notices(const char *path)
{
	const PGresult *notices = query(
		"SELECT DISTINCT unnest(notices) FROM file_report() WHERE starts_with(file_name || '/', $1 || '/') ORDER BY 1",
		PARAMETERS(path_to_name(path)));

	for (int i = 0; i < PQntuples(notices); i++)
		message("note", "%s", result_text(notices, i, 0));
}

void
files_add(const char *path, const Options *options)
{
	const char *settings = settings_as_json(options);
	struct stat status;

	if (stat(path, &status) < 0 || access(path, R_OK) < 0)
		fail_system("could not read \"%s\"", path);
	if (!S_ISDIR(status.st_mode) && !S_ISREG(status.st_mode))
		fail("Save its data in a file.", "\"%s\" is no file or folder", path);

	if (session_is_store)
		add_to_store(path, settings);
	else if (upload_is_needless(path))
		query(SKETCH_DIRECTORY, PARAMETERS(path_to_name(path), settings));
	else
		upload_path(path, settings);
	session_check_disk();
	if (!S_ISREG(status.st_mode))
		return;
	require_columns(path);
	if (settings != NULL)
		show_notices(path);
}

/* A workbook or an archive has rows only under longer names. */
static bool
is_current(const char *path)
{
	return session_has_catalog() &&
		   query_bool(
			   "SELECT starts_with(coalesce("
			   "    (SELECT source_state FROM column_catalog "
			   "     WHERE relation IS NULL AND table_name = $1 AND column_name IS NOT NULL LIMIT 1), "
			   "    (SELECT source_state FROM column_catalog "
			   "     WHERE relation IS NULL AND starts_with(table_name, $1 || '/') AND column_name IS NOT NULL LIMIT 1)), "
			   "  lshensemble_file_state($1) || ' ')",
			   PARAMETERS(path_to_name(path)));
}

void
files_refresh(const char *path, const Options *options)
{
	if (options->settings.count == 0 && is_current(path))
		return;
	session_take_turn();
	message_progress("reading %s", path);
	query_script("SET client_min_messages = warning");
	files_add(path, options);
	query_script("RESET client_min_messages");
	session_end_turn();
}

void
files_forget(const char *name)
{
	query("DELETE FROM column_catalog WHERE source_kind = 'file' "
		  "AND starts_with(table_name || '/', rtrim($1, '/') || '/')",
		  PARAMETERS(name));
	if (!session_is_store)
		return;
	query(
		"DELETE FROM lshensemble_store.paths WHERE lshensemble_store.is_below(name, $1)",
		PARAMETERS(name));
	parquet_tidy();
	store_save_notes();
}
