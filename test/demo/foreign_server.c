/*
 * foreign_server.c
 *		Prints the SQL for a postgres_fdw server that reaches database DB.
 *
 * postgres_fdw takes no connection string, and runs as the server's user.  So
 * this connects as the caller, and passes on what libpq made of the string, of
 * the caller's password file and of their service file.
 */
#include <libpq-fe.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static bool
is_passed_on(const PQconninfoOption *option)
{
	/* Already resolved, written separately, or not for postgres_fdw. */
	static const char *const left_out[] = {
		"host",		"hostaddr", "port",	   "user",
		"password", "passfile", "service", "client_encoding"};

	for (size_t i = 0; i < sizeof(left_out) / sizeof(*left_out); i++)
	{
		if (strcmp(option->keyword, left_out[i]) == 0)
			return false;
	}
	return option->val != NULL && *option->dispchar == '\0' &&
		   strstr(option->keyword, "application_name") == NULL &&
		   (option->compiled == NULL ||
			strcmp(option->val, option->compiled) != 0);
}

static void
print_option(PGconn *connection, const char *name, const char *value)
{
	char *literal;

	if (*value == '\0')
		return;
	literal = PQescapeLiteral(connection, value, strlen(value));
	if (literal == NULL)
	{
		fprintf(stderr, "make demo: the %s in DB is not UTF-8\n", name);
		exit(EXIT_FAILURE);
	}
	printf("%s %s, ", name, literal);
	PQfreemem(literal);
}

static void
print_server(PGconn *connection)
{
	PQconninfoOption *options = PQconninfo(connection);

	printf("CREATE SERVER remote FOREIGN DATA WRAPPER postgres_fdw OPTIONS (");
	print_option(connection, "host", PQhost(connection));
	print_option(connection, "hostaddr", PQhostaddr(connection));
	print_option(connection, "port", PQport(connection));
	for (const PQconninfoOption *o = options; o && o->keyword != NULL; o++)
	{
		if (is_passed_on(o))
			print_option(connection, o->keyword, o->val);
	}
	printf("updatable 'false', fetch_size '10000');\n");
	PQconninfoFree(options);

	printf("CREATE USER MAPPING FOR CURRENT_USER SERVER remote OPTIONS (");
	print_option(connection, "user", PQuser(connection));
	print_option(connection, "password", PQpass(connection));
	printf("password_required 'false');\n");
}

int
main(void)
{
	const char *keywords[] = {"dbname", "client_encoding", NULL};
	const char *values[] = {getenv("DB"), "UTF8", NULL};
	PQconninfoOption *parsed =
		values[0] ? PQconninfoParse(values[0], NULL) : NULL;
	PGconn *connection;
	bool connected;

	/* libpq's own complaint would quote the string, password and all. */
	if (parsed == NULL)
	{
		fprintf(stderr, "make demo: DB is not a connection string, such as "
						"'host=HOST dbname=NAME user=USER' or "
						"'postgresql://USER@HOST/NAME'\n");
		return EXIT_FAILURE;
	}
	PQconninfoFree(parsed);

	connection = PQconnectdbParams(keywords, values, true);
	connected = PQstatus(connection) == CONNECTION_OK;
	if (connected)
		print_server(connection);
	else
		fprintf(stderr, "make demo: %s", PQerrorMessage(connection));
	PQfinish(connection);
	return connected ? EXIT_SUCCESS : EXIT_FAILURE;
}
