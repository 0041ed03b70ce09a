/*
 * database.c
 *		Lets the store read a database through postgres_fdw, and sketches it.
 *
 * postgres_fdw takes no connection string, and sees nothing of the user's
 * variables and files.  So the command connects first, and passes on what
 * libpq made of them.
 */
#include "cli/base/connection.h"
#include "cli/base/message.h"
#include "cli/base/session.h"
#include "cli/source/database.h"
#include "cli/store/passwords.h"
#include "cli/store/store.h"

#define READ_ONLY "-c default_transaction_read_only=on"

#define SKETCH_TABLES                                                         \
	"CALL sketch_tables($1, exclude => nullif($2, ''), sample_rows => $3)"

/* Some poolers refuse the setting.  Foreign tables still take no writes. */
static const char *
made_read_only(PGconn *connection, const char *description)
{
	const char *own = connection_setting(description, "options");
	const char *stricter = connection_with(
		description, "options",
		own != NULL ? text_format("%s " READ_ONLY, own) : READ_ONLY);
	PGconn *trial = connection_try(stricter, PQpass(connection),
								   "PGSERVICEFILE PGSYSCONFDIR");
	bool accepted = PQstatus(trial) == CONNECTION_OK;

	PQfinish(trial);
	return accepted ? stricter : description;
}

static void
define_server(const char *name, const char *description, const char *user)
{
	const PQconninfoOption *option = PQconninfoParse(description, NULL);
	TextList keywords = {0};
	TextList values = {0};

	for (; option != NULL && option->keyword != NULL; option++)
	{
		if (option->val == NULL || text_starts(option->keyword, "oauth_") ||
			text_among(option->keyword, "user service servicefile passfile"))
			continue;
		text_append(&keywords, option->keyword);
		text_append(&values, option->val);
	}
	query("CALL lshensemble_store.define_server($1, $2, $3, $4)",
		  PARAMETERS(name, text_array(keywords), text_array(values), user));
}

const char *
database_add(PGconn *connection, const char *string, const Options *options)
{
	const char *description = connection_describe(connection, string);
	const char *name;
	const PGresult *wanted;

	message_progress("listing the tables of %s", PQdb(connection));
	passwords_lend(connection);
	query_script("BEGIN");
	name = query_text(
		"SELECT lshensemble_store.record_database(ARRAY[$1, $2, $3], $4, $5, $6, $7, $8)",
		PARAMETERS(PQhost(connection), PQport(connection), PQdb(connection),
				   description,
				   PQconnectionUsedPassword(connection) ? "true" : "false",
				   text_array(options->schemas), options->exclude,
				   options->sample));
	define_server(name, made_read_only(connection, description),
				  PQuser(connection));
	PQfinish(connection);
	wanted = query("SELECT * FROM lshensemble_store.mirror_database($1)",
				   PARAMETERS(name));
	query_script("COMMIT");
	store_save_notes();

	query(SKETCH_TABLES,
		  PARAMETERS(result_text(wanted, 0, 0), result_text(wanted, 0, 1),
					 result_text(wanted, 0, 2)));
	session_check_disk();
	return name;
}

bool
database_refresh(const char *name, const Options *options)
{
	const char *description = query_text(
		"SELECT connection FROM lshensemble_store.databases WHERE name = $1",
		PARAMETERS(name));
	PGconn *connection = passwords_reconnect(name, description);

	if (connection != NULL)
		database_add(connection, description, options);
	return connection != NULL;
}

void
database_sketch_own(const Options *options)
{
	query(SKETCH_TABLES, PARAMETERS(text_array(options->schemas),
									options->exclude, options->sample));
	session_check_disk();
}
