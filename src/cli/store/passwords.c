/*
 * passwords.c
 *		Lends passwords to the server for as long as it runs.
 *
 * A user mapping would put them in the data files and the WAL.  Instead the
 * server's PGPASSFILE is a file in memory, which the keeper made.  It has no
 * name on any disk, and ends with them.
 */
#include <fcntl.h>
#include <pg_config_manual.h>
#include <string.h>
#include <sys/file.h>
#include <unistd.h>

#include "cli/base/connection.h"
#include "cli/base/message.h"
#include "cli/base/process.h"
#include "cli/base/session.h"
#include "cli/store/keeper.h"
#include "cli/store/layout.h"
#include "cli/store/passwords.h"

static char *
field(const char *value)
{
	TextStream escaped;
	FILE *out = text_begin(&escaped);

	for (; *value != '\0'; value++)
	{
		if (*value == ':' || *value == '\\' || *value == '#')
			fputc('\\', out);
		fputc(*value, out);
	}
	return text_end(&escaped);
}

/* libpq looks up the default socket as localhost. */
static char *
line_start(const char *host, const char *port, const char *database,
		   const char *user)
{
	return text_format("\n%s:%s:%s:%s:",
					   text_equal(host, DEFAULT_PGSOCKET_DIR) ? "localhost"
															  : field(host),
					   field(port), field(database), field(user));
}

/* Closing it unlocks it. */
static int
open_locked(void)
{
	int file = open(text_format("/proc/%d/fd/%d", (int) keeper_find(),
								PASSWORDS_DESCRIPTOR),
					O_RDWR | O_CLOEXEC);

	if (file < 0 || flock(file, LOCK_EX) < 0)
		fail("Run \"lshensemble stop\", and then the command again.",
			 "could not pass a password to the store's server: %m");
	return file;
}

/* The first line that matches counts, so a new one goes in front. */
void
passwords_lend(PGconn *connection)
{
	char *line = text_format("%s%s\n",
							 line_start(PQhost(connection), PQport(connection),
										PQdb(connection), PQuser(connection)),
							 field(PQpass(connection)));
	int file;
	char *lines;

	if (!PQconnectionUsedPassword(connection))
		return;
	if (strpbrk(PQpass(connection), "\r\n") != NULL)
		fail("Use a role with another password.",
			 "a password with a line break cannot be passed to the store");
	file = open_locked();
	lines = process_read(file);
	if (!text_starts(lines, line))
		lines = text_format("%s%s", line, lines);
	if (pwrite(file, lines, strlen(lines), 0) < 0)
		fail_system("could not pass a password to the store's server");
	close(file);
}

/* NULL if the server has none for this connection. */
static char *
lent_password(const char *description)
{
	char *start = line_start(connection_setting(description, "host"),
							 connection_setting(description, "port"),
							 connection_setting(description, "dbname"),
							 connection_setting(description, "user"));
	int file = open_locked();
	const char *at = strstr(process_read(file), start);
	TextStream password;
	FILE *out;

	close(file);
	if (at == NULL)
		return NULL;
	out = text_begin(&password);
	for (at += strlen(start); *at != '\n'; at++)
	{
		at += *at == '\\';
		fputc(*at, out);
	}
	return text_end(&password);
}

PGconn *
passwords_reconnect(const char *database, const char *description)
{
	PGconn *connection =
		connection_reopen(description, lent_password(description));

	if (PQstatus(connection) == CONNECTION_OK)
		return connection;
	message("warning", "database %s: %s", database,
			message_one_line(PQerrorMessage(connection)));
	message("hint", "%s", connection_hint(connection));
	PQfinish(connection);
	return NULL;
}

void
passwords_lend_missing(const char *database)
{
	const PGresult *databases;

	if (!session_is_store)
		return;
	databases = query(
		"SELECT name, " CLIENT_CONNECTION_SQL " FROM lshensemble_databases() "
		"WHERE record->'needs_password' = 'true' AND NOT record ? 'forgotten' AND name = coalesce($1, name)",
		PARAMETERS(database));
	for (int i = 0; i < PQntuples(databases); i++)
	{
		const char *description = result_text(databases, i, 1);
		PGconn *connection =
			lent_password(description) == NULL
				? passwords_reconnect(result_text(databases, i, 0),
									  description)
				: NULL;

		if (connection != NULL)
			passwords_lend(connection);
		PQfinish(connection);
	}
}
