/*
 * session.c
 *		Runs SQL, and turns the server's messages into the command's.
 */
#include <ctype.h>
#include <errno.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>

#include "cli/base/message.h"
#include "cli/base/output.h"
#include "cli/base/session.h"

#define NO_COLUMN " no column \""

#define TURN_LOCK "pg_catalog.hashtext('lshensemble command')"

PGconn *session;
bool session_is_store;

static PGcancel *volatile cancel;
static bool met_full_disk;
static bool is_muted;
static const char *prelude;
static const char *extension_schema = "lshensemble";
static const char *catalog_literal = "'column_catalog'";

/* The extension's hints speak of its routines.  These speak of the command. */
static const struct
{
	const char *states;
	const char *sign; /* in the message; "" for any */
	const char *hint;
} hints[] = {
	{"53100", "", HINT_DISK_FULL},
	{"42702", "to join on",
	 "Name them with --on, or run \"lshensemble confirm\"."},
	{"55000", "none of the keys",
	 "Name other columns or add --on, or see what \"lshensemble find\" lists."},
	{"22P02", "cannot take the",
	 "If it stands for no value, list it with \"lshensemble add FILE --set 'null_values=[...]'\". Or leave it out with --columns or --where."},
	{"22000", "cannot take the",
	 "Keep the rows of one unit with --where, or leave the column out with --columns."},
	{"42804", "cannot take the",
	 "Name the columns that you want with --columns."},
	{"42P01", "sketched file",
	 "Give a file's path, or a table's name. \"lshensemble status NAME\" lists those of a folder or a database."},
	{"42P01 55000", "column catalog",
	 "\"lshensemble add\" sketches what is new."},
	{"42703", NO_COLUMN,
	 "Spell it as it is there. If it is new, run \"lshensemble add\"."},
	{"58P01", "cannot be read again",
	 "Put it back, or run \"lshensemble forget NAME\"."},
	{"55000", "came as bytes",
	 "The server cannot see this file. Put it where the server can, or leave out --server."},
	{"2201B", "", "Write a regular expression, such as '^(old|tmp)_'."},
	{"08001", "",
	 "\"lshensemble add CONNECTION\" connects to it anew, and \"lshensemble forget NAME\" does without it."},
	{"58P01 0A000", "extension", "Run \"make install\"."},
	{"42P09", "tables or files", "Name one in full."},
	{"55000", "holds no table",
	 "\"lshensemble status NAME\" gives the reasons."},
};

static void
end_by_signal(int number)
{
	char reason[256];

	output_abandon(); /* NOLINT: signal-safe */
	if (cancel != NULL)
		PQcancel(cancel, reason, sizeof(reason)); /* NOLINT: signal-safe */
	signal(number, SIG_DFL);
	raise(number);
}

void
session_handle_signals(void)
{
	static const int endings[] = {SIGINT, SIGTERM, SIGHUP, SIGPIPE};

	for (int i = 0; i < COUNT_OF(endings); i++)
		if (signal(endings[i], end_by_signal) == SIG_IGN)
			signal(endings[i], SIG_IGN);

	/* The write then fails, and says why. */
	signal(SIGXFSZ, SIG_IGN);
	signal(SIGCHLD, SIG_DFL);
}

static void
tell_field(const PGresult *result, int field, const char *label)
{
	const char *text = PQresultErrorField(result, field);

	if (text != NULL)
		message(label, "%s", message_one_line(text));
}

/* Sketching reports each table as "3 of 9, name: ...", and some files. */
static void
take_notice(void *unused, const PGresult *result)
{
	const char *text = PQresultErrorField(result, PG_DIAG_MESSAGE_PRIMARY);
	const char *level =
		PQresultErrorField(result, PG_DIAG_SEVERITY_NONLOCALIZED);
	bool is_of_table;

	if (text == NULL)
		return;
	is_of_table = isdigit((unsigned char) *text) && strstr(text, ", ") != NULL;
	met_full_disk |= strstr(text, strerror(ENOSPC)) != NULL;
	if (!text_equal(level, "NOTICE"))
	{
		message("warning", "%s", text);
		tell_field(result, PG_DIAG_MESSAGE_HINT, "hint");
	}
	else if (is_of_table && strstr(text, ": skipped: ") != NULL)
		message("warning", "%s", strstr(text, ", ") + 2);
	else if (is_of_table || text_starts(text, "reading file "))
		message_progress("%s", text);
	else if (!is_muted)
		message("note", "%s", text);

	/* An empty answer comes with its reason. */
	if (text_equal(PQresultErrorField(result, PG_DIAG_SQLSTATE), "02000"))
	{
		tell_field(result, PG_DIAG_MESSAGE_DETAIL, "detail");
		tell_field(result, PG_DIAG_MESSAGE_HINT, "hint");
	}
}

void
session_begin(PGconn *connection)
{
	session = connection;
	cancel = PQgetCancel(connection);
	PQsetNoticeReceiver(connection, take_notice, NULL);
}

void
session_fail(void)
{
	const char *text = message_one_line(PQerrorMessage(session));

	if (met_full_disk || strstr(text, strerror(ENOSPC)) != NULL)
		fail(HINT_DISK_FULL, "the disk is full: %s", text);
	fail(PQstatus(session) == CONNECTION_BAD
			 ? "Run the command again. What was finished is kept."
			 : NULL,
		 "%s", text);
}

PGresult *
query_check(PGresult *result)
{
	ExecStatusType status = PQresultStatus(result);
	const char *state = PQresultErrorField(result, PG_DIAG_SQLSTATE);
	const char *text = PQresultErrorField(result, PG_DIAG_MESSAGE_PRIMARY);

	if (status != PGRES_FATAL_ERROR && status != PGRES_BAD_RESPONSE)
		return result;
	if (state == NULL || text == NULL || PQstatus(session) == CONNECTION_BAD)
		session_fail();
	if (text_starts(text, "column catalog ") &&
		strstr(text, NO_COLUMN) != NULL)
		text = text_format("there is%s", strstr(text, NO_COLUMN));
	message("error", "%s", text);
	tell_field(result, PG_DIAG_MESSAGE_DETAIL, "detail");
	for (int i = 0; i < COUNT_OF(hints); i++)
	{
		if (text_among(state, hints[i].states) &&
			strstr(text, hints[i].sign) != NULL)
		{
			message("hint", "%s", hints[i].hint);
			exit(EXIT_FAILURE);
		}
	}
	tell_field(result, PG_DIAG_MESSAGE_HINT, "hint");
	exit(EXIT_FAILURE);
}

void
session_prepare_each(const char *statement, const char *schema,
					 const char *catalog)
{
	prelude = statement;
	extension_schema = schema;
	catalog_literal = PQescapeLiteral(session, catalog, strlen(catalog));
}

void
session_prepare_for_good(void)
{
	if (prelude != NULL)
		query_script(text_format(
			"BEGIN; %s; SELECT set_config('search_path', current_setting('search_path'), false); COMMIT",
			prelude));
}

void
session_start_work(void)
{
	query_script(text_format("BEGIN; %s", prelude != NULL ? prelude : ""));
}

void
session_commit(void)
{
	query_script("COMMIT");
}

void
session_mute(bool mutes)
{
	is_muted = mutes;
}

static PGresult *
send_query(const char *sql, Parameters parameters)
{
	return PQexecParams(session, sql, parameters.count, NULL,
						parameters.values, NULL, NULL, 0);
}

PGresult *
session_call(const char *procedure, const char *arguments,
			 Parameters parameters)
{
	return query_check(send_query(text_format("CALL %s.%s(%s, catalog => %s)",
											  extension_schema, procedure,
											  arguments, catalog_literal),
								  parameters));
}

PGresult *
query_unless(const char *sqlstate, const char *sql, Parameters parameters)
{
	bool wraps =
		prelude != NULL && PQtransactionStatus(session) == PQTRANS_IDLE;
	PGresult *result;

	if (wraps)
		session_start_work();
	result = send_query(sql, parameters);
	if (sqlstate != NULL &&
		text_equal(PQresultErrorField(result, PG_DIAG_SQLSTATE), sqlstate))
		result = NULL;
	else
		query_check(result);
	if (wraps)
		session_commit();
	return result;
}

PGresult *
query(const char *sql, Parameters parameters)
{
	return query_unless(NULL, sql, parameters);
}

void
query_script(const char *sql)
{
	PQclear(query_check(PQexec(session, sql)));
}

const char *
result_text(const PGresult *result, int row, int column)
{
	return row >= PQntuples(result) || PQgetisnull(result, row, column)
			   ? NULL
			   : PQgetvalue(result, row, column);
}

const char *
query_text(const char *sql, Parameters parameters)
{
	PGresult *result = query(sql, parameters);
	const char *value = result_text(result, 0, 0);

	value = value != NULL ? text_format("%s", value) : NULL;
	PQclear(result);
	return value;
}

bool
query_bool(const char *sql, Parameters parameters)
{
	return text_equal(query_text(sql, parameters), "t");
}

bool
session_has_catalog(void)
{
	return session_is_store ||
		   query_bool("SELECT to_regclass('column_catalog') IS NOT NULL",
					  NO_PARAMETERS);
}

void
session_take_turn(void)
{
	if (!session_is_store ||
		query_bool("SELECT pg_try_advisory_lock(" TURN_LOCK ")",
				   NO_PARAMETERS))
		return;
	message_progress("waiting for another command to finish");
	query_script("SELECT pg_advisory_lock(" TURN_LOCK ")");
	message_end_progress();
}

void
session_end_turn(void)
{
	if (session_is_store)
		query_script("SELECT pg_advisory_unlock(" TURN_LOCK ")");
}

void
session_check_disk(void)
{
	if (met_full_disk)
		fail(HINT_DISK_FULL, "the disk is full");
}
