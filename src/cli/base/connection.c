/*
 * connection.c
 *		Connects as psql would, and never shows a password.
 *
 * libpq quotes a string that it cannot parse, and the parts of one that it
 * parsed otherwise than was meant.  So neither kind reaches a connection.
 */
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "cli/base/connection.h"
#include "cli/base/message.h"
#include "cli/base/process.h"

#define CONNECT_SECONDS "15"

#define PASSWORD_VARIABLES "PGPASSWORD PGPASSFILE PGSERVICEFILE PGSYSCONFDIR"
#define PATH_SETTINGS "sslcert sslkey sslrootcert sslcrl sslcrldir passfile"

/* Whether some word of it, taken alone, is a setting of libpq's. */
static bool
has_setting(const char *text)
{
	for (const char *word = text; *word != '\0';
		 word += strspn(word, " \t\n;"))
	{
		size_t length = strcspn(word, "= \t\n;");

		if (word[length + strspn(word + length, " \t\n")] == '=' &&
			PQconninfoParse(text_format("%.*s=x", (int) length, word), NULL) !=
				NULL)
			return true;
		word += strcspn(word, " \t\n;");
	}
	return false;
}

/* In a string that libpq cannot parse, a mistyped keyword may be anything. */
bool
connection_is_secret(const char *text)
{
	const char *word = strcasestr(text, "password");

	return strstr(text, "://") != NULL ||
		   (word != NULL && strchr(word, '=') != NULL) ||
		   (has_setting(text) && PQconninfoParse(text, NULL) == NULL);
}

bool
connection_is_meant(const char *text)
{
	return text_equal(text, "-") || connection_is_secret(text) ||
		   has_setting(text);
}

const char *
connection_setting(const char *string, const char *keyword)
{
	const PQconninfoOption *option = PQconninfoParse(string, NULL);

	for (; option != NULL && option->keyword != NULL; option++)
		if (text_equal(option->keyword, keyword))
			return option->val;
	return NULL;
}

/* An @ or a / in a URI's password leaves the rest of it in other settings. */
static bool
has_spilled(const char *uri)
{
	const char *user = strstr(uri, "://") + strlen("://");
	const char *host = user + strcspn(user, "@/");
	const char *port = connection_setting(uri, "port");
	const char *path = strchr(user, '/');

	return (*host == '@' && host[1 + strcspn(host + 1, "@/?")] == '@') ||
		   (port != NULL && port[strspn(port, "0123456789,")] != '\0') ||
		   (path != NULL && path[strcspn(path, "@?")] == '@');
}

const char *
connection_string(const char *given)
{
	char *line = NULL;
	size_t room = 0;

	if (text_equal(given, "-"))
	{
		if (getdelim(&line, &room, '\0', stdin) <= 0)
			fail(CONNECTION_HINT, "standard input has no connection string");
		if (text_ends(line, "\n"))
			line[strlen(line) - 1] = '\0';
		given = text_format("%s", line);
		free(line);
	}
	if (PQconninfoParse(given, NULL) == NULL)
		fail("Check the spelling of each keyword. " CONNECTION_HINT,
			 "that is not a connection string");
	if ((text_starts(given, "postgres://") ||
		 text_starts(given, "postgresql://")) &&
		has_spilled(given))
		fail("In a password, write @ as %40 and / as %2F.",
			 "that is not a connection string");
	return given;
}

/* The string overrides what is before "dbname", and yields to the rest. */
static PGconn *
attempt(const char *string, const char *password)
{
	static const char *const keywords[] = {
		"connect_timeout", "fallback_application_name", "dbname",
		"password",		   "client_encoding",			NULL};
	const char *values[] = {
		getenv("PGCONNECT_TIMEOUT") == NULL ? CONNECT_SECONDS : NULL,
		"lshensemble",
		string,
		password,
		"UTF8",
		NULL};

	return PQconnectdbParams(keywords, values, true);
}

PGconn *
connection_try(const char *string, const char *password,
			   const char *kept_variables)
{
	char **own = environ;
	PGconn *connection;

	environ = (char **) process_environment(kept_variables).items;
	connection = attempt(string, password);
	environ = own;
	return connection;
}

/* NULL if none is lacking, or there is nobody to ask. */
static const char *
ask_password(PGconn *connection)
{
	if (PQstatus(connection) == CONNECTION_OK ||
		!PQconnectionNeedsPassword(connection) || !isatty(STDIN_FILENO) ||
		!isatty(STDERR_FILENO))
		return NULL;
	message_end_progress();
	return getpass(text_harmless(
		text_format("Password for user %s of %s: ", PQuser(connection),
					PQdb(connection)),
		""));
}

const char *
connection_hint(const PGconn *connection)
{
	return PQconnectionUsedPassword(connection)
			   ? "Give the password in ~/.pgpass, in PGPASSWORD or in the connection string. It is never stored."
			   : "Check the host, port, dbname and user, and that the server is running.";
}

PGconn *
connection_open(const char *string)
{
	PGconn *connection = attempt(string, NULL);
	const char *password = ask_password(connection);

	if (password != NULL)
		connection = attempt(string, password);
	if (PQstatus(connection) != CONNECTION_OK)
		fail(connection_hint(connection), "%s",
			 message_one_line(PQerrorMessage(connection)));
	return connection;
}

PGconn *
connection_reopen(const char *description, const char *earlier_password)
{
	PGconn *connection =
		connection_try(description, earlier_password, PASSWORD_VARIABLES);
	const char *password;

	if (earlier_password != NULL && PQstatus(connection) != CONNECTION_OK &&
		PQconnectionUsedPassword(connection))
		connection = connection_try(description, NULL, PASSWORD_VARIABLES);
	password = ask_password(connection);
	return password == NULL
			   ? connection
			   : connection_try(description, password, PASSWORD_VARIABLES);
}

static char *
connection_with(const char *string, const char *keyword, const char *value)
{
	TextStream longer;
	FILE *out = text_begin(&longer);

	fprintf(out, "%s%s%s='", string, *string != '\0' ? " " : "", keyword);
	for (; *value != '\0'; value++)
	{
		if (*value == '\'' || *value == '\\')
			fputc('\\', out);
		fputc(*value, out);
	}
	fputc('\'', out);
	return text_end(&longer);
}

/* Of several hosts, this has the one that answered.  NULL leaves it out. */
static const char *
described_value(PGconn *connection, const PQconninfoOption *option,
				const char *given)
{
	const char *keyword = option->keyword;
	const char *value = option->val;

	if (text_equal(keyword, "host"))
		return PQhost(connection);
	if (text_equal(keyword, "port"))
		return PQport(connection);
	if (value == NULL || *option->dispchar != '\0' ||
		text_equal(value, option->compiled) ||
		text_among(keyword, "client_encoding fallback_application_name") ||
		(text_equal(keyword, "passfile") &&
		 connection_setting(given, keyword) == NULL))
		return NULL;
	if (text_equal(keyword, "hostaddr"))
		return PQhostaddr(connection);
	if (text_among(keyword, PATH_SETTINGS) && *value != '/' &&
		*value != '\0' && access(value, F_OK) == 0)
		return realpath(value, NULL);
	return value;
}

char *
connection_describe(PGconn *connection, const char *given,
					const char *left_out)
{
	const PQconninfoOption *option = PQconninfo(connection);
	char *description = "";

	for (; option != NULL && option->keyword != NULL; option++)
	{
		const char *value = described_value(connection, option, given);

		if (value != NULL && *value != '\0' &&
			!text_among(option->keyword, left_out))
			description = connection_with(description, option->keyword, value);
	}
	return description;
}
