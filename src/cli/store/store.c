/*
 * store.c
 *		Connects, and sees that the database is ready for the commands.
 */
#include <fcntl.h>
#include <limits.h>
#include <unistd.h>

#include "cli/base/connection.h"
#include "cli/base/message.h"
#include "cli/base/output.h"
#include "cli/base/path.h"
#include "cli/base/process.h"
#include "cli/base/session.h"
#include "cli/store/cluster.h"
#include "cli/store/folder.h"
#include "cli/store/layout.h"
#include "cli/store/store.h"

#define VERSION_SQL                                                           \
	"SELECT extversion FROM pg_catalog.pg_extension WHERE extname = 'lshensemble'"

/* store.sql, which cli.mk turns into C. */
extern const char store_sql[];

static void
set_up(void)
{
	const char *version;

	query_script("BEGIN; SET LOCAL client_min_messages = warning; "
				 "LOCK pg_catalog.pg_extension IN SHARE ROW EXCLUSIVE MODE");
	version = query_text(VERSION_SQL, NO_PARAMETERS);
	query_script(version == NULL ? store_sql
								 : "ALTER EXTENSION lshensemble UPDATE");
	query_script("COMMIT");
}

/* The folder that the store is in.  NULL if its path is too long to tell. */
static const char *
home_name(void)
{
	char path[PATH_MAX];
	ssize_t length =
		readlink(process_path(folder_descriptor), path, sizeof(path));

	return length <= 0 ? NULL
					   : path_to_name(path_parent(
							 text_format("%.*s", (int) length, path)));
}

static void
open_own_store(const Options *options, bool create)
{
	const char *home;

	if (!folder_open(options->store, create))
		fail(
			"Begin with \"lshensemble add FOLDER\" or \"lshensemble map CONNECTION\", "
			"or name a store with --store.",
			"there is no store \"%s\"", options->store);
	session_is_store = true;
	session_begin(cluster_connect(options->idle_seconds));
	if (!text_equal(query_text(VERSION_SQL, NO_PARAMETERS), EXTENSION_VERSION))
		set_up();
	home = home_name();
	if (query_bool("SELECT folder <> $1 FROM lshensemble_store.home",
				   PARAMETERS(home)))
	{
		query("SELECT lshensemble_store.follow_move($1)", PARAMETERS(home));
		store_save_notes();
	}
}

static void
open_server(const Options *options, bool create)
{
	const PGresult *extension;

	session_begin(connection_open(connection_string(options->server)));
	extension = query(
		"SELECT extversion, extnamespace::regnamespace, "
		"       string_to_array(extversion, '.')::int[] < string_to_array($1, '.')::int[] "
		"FROM pg_catalog.pg_extension WHERE extname = 'lshensemble'",
		PARAMETERS(EXTENSION_VERSION));
	if (PQntuples(extension) == 0)
		fail(
			"Run CREATE EXTENSION lshensemble there. Or do without it: lshensemble map CONNECTION",
			"database \"%s\" does not have the extension", PQdb(session));
	if (text_equal(result_text(extension, 0, 2), "t"))
		fail(
			"Run ALTER EXTENSION lshensemble UPDATE there.",
			"database \"%s\" has version %s of the extension, and this program needs " EXTENSION_VERSION,
			PQdb(session), result_text(extension, 0, 0));
	query(
		"SELECT set_config('search_path', "
		"concat_ws(', ', nullif(current_setting('search_path'), ''), $1::text), false)",
		PARAMETERS(result_text(extension, 0, 1)));
	if (!create && !session_has_catalog())
		fail("\"lshensemble --server CONNECTION add\" sketches its tables.",
			 "database \"%s\" has no column_catalog", PQdb(session));
}

void
store_open(const Options *options, bool create)
{
	if (options->server != NULL)
		open_server(options, create);
	else
		open_own_store(options, create);
}

/* The lock keeps an older state from being written last. */
void
store_save_notes(void)
{
	const char *notes;

	if (!session_is_store)
		return;
	query_script("BEGIN; LOCK lshensemble_store.home IN EXCLUSIVE MODE");
	notes = query_text("SELECT jsonb_pretty(lshensemble_store.notes())",
					   NO_PARAMETERS);
	fprintf(output_open(folder_path(NOTES_FILE)), "%s\n", notes);
	output_close();
	query_script("COMMIT");
}

const char *
store_read_notes(const char *path)
{
	int file = open(text_format("%s/" NOTES_FILE, path), O_RDONLY | O_CLOEXEC);

	if (file < 0)
		fail(
			"--from takes the folder of a store to which something was added.",
			"could not open \"%s/" NOTES_FILE "\": %m", path);
	return process_read(file);
}
