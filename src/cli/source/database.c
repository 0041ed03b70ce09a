/*
 * database.c
 *		Has the store sketch a database.
 *
 * Its server sees nothing of the user's variables and files.  So the command
 * connects first, and passes on what libpq made of them.
 */
#include "cli/base/connection.h"
#include "cli/base/message.h"
#include "cli/base/session.h"
#include "cli/source/database.h"
#include "cli/store/passwords.h"
#include "cli/store/store.h"

/* What only the command can follow, or what no server can use. */
#define CLIENT_KEYWORDS "service servicefile passfile"

/* A check does not trust the statistics to show a change. */
static const char *
is_forced(const Options *options)
{
	return text_equal(options->command, "check") ? "true" : "false";
}

const char *
database_add(PGconn *connection, const char *string, const Options *options)
{
	const char *for_server =
		connection_describe(connection, string, CLIENT_KEYWORDS);
	const char *for_client = connection_describe(connection, string, "");
	const char *chosen = query_text(
		"SELECT jsonb_strip_nulls(jsonb_build_object('schemas', $1::text[], 'exclude', $2::text, 'sample_rows', $3::bigint))",
		PARAMETERS(text_array(options->schemas), options->exclude,
				   options->sample));
	const char *name;

	message_progress("listing the tables of %s", PQdb(connection));
	passwords_lend(connection);
	PQfinish(connection);
	name = result_text(
		session_call("add_database", "$1, $2, force => $3",
					 PARAMETERS(for_server, chosen, is_forced(options))),
		0, 0);
	session_check_disk();

	store_begin_change();
	query(
		"SELECT lshensemble_change_record($1, jsonb_build_object('client_connection', nullif($2::text, $3)))",
		PARAMETERS(name, for_client, for_server));
	store_commit_change(NULL);
	return name;
}

static const char *
connection_of(const char *name)
{
	return !session_is_store
			   ? NULL
			   : query_text(
					 "SELECT " CLIENT_CONNECTION_SQL
					 " FROM lshensemble_databases() WHERE name = $1 AND NOT record ? 'forgotten'",
					 PARAMETERS(name));
}

bool
database_is_added(const char *name)
{
	return connection_of(name) != NULL;
}

bool
database_refresh(const char *name, const Options *options)
{
	const char *description = connection_of(name);
	PGconn *connection = passwords_reconnect(name, description);

	if (connection != NULL)
		database_add(connection, description, options);
	return connection != NULL;
}

void
database_sketch_own(const Options *options)
{
	session_call(
		"sketch_tables",
		"$1, exclude => nullif($2, ''), sample_rows => $3, force => $4",
		PARAMETERS(text_array(options->schemas), options->exclude,
				   options->sample, is_forced(options)));
	query("SELECT keep_counts()", NO_PARAMETERS);
	session_check_disk();
}
