/*
 * store.c
 *		Connects, and sees that the database is ready for the commands.
 *
 * A store's notes are a copy of the work that cannot be made again, readable
 * without a server.  A store that has lost its data is restored from them, so
 * they are never replaced by less than they hold.
 */
#include <fcntl.h>
#include <limits.h>
#include <stdlib.h>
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

/*
 * Its version, its schema, and how that version compares with this program's.
 */
#define EXTENSION_SQL                                                                                     \
	"SELECT extversion, extnamespace::regnamespace, btarraycmp(string_to_array(extversion, '.')::int[], " \
	"string_to_array('" EXTENSION_VERSION                                                                 \
	"', '.')::int[]) FROM pg_catalog.pg_extension WHERE extname = 'lshensemble'"

#define NOTES_LOCK "pg_catalog.hashtext('lshensemble notes')"

/* The files of these names, which cli.mk turns into C. */
extern const char store_sql[];
extern const char upgrade_sql[];
extern const char ready_sql[];

/* The folder that a store is in.  NULL if its path is too long to tell. */
static const char *
home_name(int descriptor)
{
	char path[PATH_MAX];
	ssize_t length = readlink(process_path(descriptor), path, sizeof(path));

	return length <= 0 ? NULL
					   : path_to_name(path_parent(
							 text_format("%.*s", (int) length, path)));
}

static int
version_order(const PGresult *extension)
{
	return (int) strtol(result_text(extension, 0, 2), NULL, 10);
}

/* Files that have moved along with the store get their new names. */
static const char *
take_notes(const char *notes, const char *home)
{
	const char *taken =
		query_text("SELECT import_work($1)", PARAMETERS(notes));

	query("SELECT move_files($1::jsonb->>'home', $2)",
		  PARAMETERS(notes, home));
	return taken;
}

/* Returns whether it was an upgrade.  Another command may have come first. */
static bool
set_up(void)
{
	const char *notes = folder_read(NOTES_FILE);
	const PGresult *extension;
	bool is_new;

	query_script("BEGIN; SET LOCAL client_min_messages = error; "
				 "LOCK pg_catalog.pg_extension IN SHARE ROW EXCLUSIVE MODE");
	extension = query(EXTENSION_SQL, NO_PARAMETERS);
	is_new = PQntuples(extension) == 0;
	if (!is_new && version_order(extension) >= 0)
	{
		session_commit();
		return false;
	}

	if (!is_new)
		query_script("ALTER EXTENSION lshensemble UPDATE");
	query_script(is_new ? store_sql : upgrade_sql);
	query_script(ready_sql);
	if (is_new && notes != NULL)
	{
		if (query_unless("22P02", "SELECT $1::jsonb", PARAMETERS(notes)) ==
			NULL)
			fail("Mend it or, to start anew, remove it.",
				 "the store has lost its data, and \"%s/" NOTES_FILE
				 "\" is damaged",
				 folder_name);
		message(
			"warning",
			"the store had lost its data; its sources and %s decisions are restored from " NOTES_FILE,
			take_notes(notes, home_name(folder_descriptor)));
		message("hint", "\"lshensemble add\" sketches them again.");
	}
	session_commit();
	return !is_new;
}

static bool
open_own_store(const Options *options, bool create)
{
	const PGresult *extension;
	const char *home;
	bool was_upgraded = false;

	if (!folder_open(options->store, create))
		fail(
			"Begin with \"lshensemble add FOLDER\" or \"lshensemble map CONNECTION\", "
			"or name a store with --store.",
			"there is no store \"%s\"", options->store);
	session_is_store = true;
	session_begin(cluster_connect(options->idle_seconds));
	extension = query(EXTENSION_SQL, NO_PARAMETERS);
	if (PQntuples(extension) > 0 && version_order(extension) > 0)
		fail(
			"Use that release, or name another store with --store.",
			"the store \"%s\" is from the later release %s, and this program is " EXTENSION_VERSION,
			options->store, result_text(extension, 0, 0));
	if (PQntuples(extension) == 0 || version_order(extension) < 0)
		was_upgraded = set_up();

	home = home_name(folder_descriptor);
	if (was_upgraded ||
		query_bool("SELECT folder <> $1 FROM lshensemble_store.home",
				   PARAMETERS(home)))
	{
		store_begin_change();
		query(
			"SELECT move_files(folder, $1) FROM lshensemble_store.home WHERE folder NOT IN ('', $1)",
			PARAMETERS(home));
		query(
			"UPDATE lshensemble_store.home SET folder = coalesce($1, folder)",
			PARAMETERS(home));
		store_commit_change(NULL);
	}
	return was_upgraded;
}

static void
open_server(const Options *options, bool create)
{
	const PGresult *extension;
	const char *schema;
	const char *prelude;
	const char *catalog;

	session_begin(connection_open(connection_string(options->server)));
	extension = query(EXTENSION_SQL, NO_PARAMETERS);
	if (PQntuples(extension) == 0)
		fail(
			"Run CREATE EXTENSION lshensemble there. Or do without it: lshensemble map CONNECTION",
			"database \"%s\" does not have the extension", PQdb(session));
	if (version_order(extension) < 0)
		fail(
			"Run ALTER EXTENSION lshensemble UPDATE there.",
			"database \"%s\" has version %s of the extension, and this program needs " EXTENSION_VERSION,
			PQdb(session), result_text(extension, 0, 0));

	schema = result_text(extension, 0, 1);
	prelude = query_text(
		"SELECT format('SELECT set_config(''search_path'', %L, true)', concat_ws(', ', nullif(current_setting('search_path'), ''), $1::text)) "
		"WHERE $1::regnamespace <> ALL (SELECT oid FROM pg_namespace WHERE nspname = ANY (current_schemas(true)))",
		PARAMETERS(schema));
	session_prepare_each(prelude, schema, "column_catalog");
	catalog = query_text(
		"SELECT relnamespace::regnamespace || '.column_catalog' FROM pg_class WHERE oid = to_regclass('column_catalog')",
		NO_PARAMETERS);
	if (catalog != NULL)
		session_prepare_each(prelude, schema, catalog);
	else if (!create)
		fail("\"lshensemble --server CONNECTION add\" sketches its tables.",
			 "database \"%s\" has no column_catalog", PQdb(session));
}

bool
store_open(const Options *options, bool create)
{
	if (options->server == NULL)
		return open_own_store(options, create);
	open_server(options, create);
	return false;
}

void
store_begin_change(void)
{
	session_start_work();
}

static void
commit(const char *report)
{
	if (report != NULL && (puts(report) == EOF || fflush(stdout) != 0))
		fail_system("could not write to standard output");
	session_commit();
}

/*
 * The notes are on the disk before the commit, and get their name after it.
 * The lock keeps an older state from being named last.
 */
void
store_commit_change(const char *report)
{
	const char *notes;

	if (!session_is_store)
	{
		commit(report);
		return;
	}
	query_script("SELECT pg_advisory_lock(" NOTES_LOCK ")");
	notes = query_text(
		"SELECT jsonb_pretty(export_work() || jsonb_build_object('home', folder)) FROM lshensemble_store.home",
		NO_PARAMETERS);
	fprintf(output_open(folder_path(NOTES_FILE)), "%s\n", notes);
	output_settle();
	commit(report);
	output_close();
	query_script("SELECT pg_advisory_unlock(" NOTES_LOCK ")");
}

void
store_save_notes(void)
{
	store_begin_change();
	store_commit_change(NULL);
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

const char *
store_take_notes(const char *notes, const char *path)
{
	const char *taken;

	store_begin_change();
	taken = take_notes(notes, home_name(open(path, O_RDONLY | O_CLOEXEC)));
	store_commit_change(NULL);
	return taken;
}
