/*
 * connection.c
 *		Queries on other databases, where we are a guest.
 *
 * As with dblink, only a superuser may connect with what the server's own user
 * has, such as a password file.  Any other role has to give a password, and
 * the other server has to ask for it.
 */
#include "postgres.h"

#include "access/htup_details.h"
#include "access/xact.h"
#include "catalog/pg_foreign_server.h"
#include "commands/defrem.h"
#include "foreign/foreign.h"
#include "funcapi.h"
#include "mb/pg_wchar.h"
#include "miscadmin.h"
#include "nodes/makefuncs.h"
#include "pgstat.h"
#include "storage/fd.h"
#include "storage/ipc.h"
#include "storage/latch.h"
#include "storage/proc.h"
#include "utils/builtins.h"
#include "utils/fmgrprotos.h"
#include "utils/lsyscache.h"
#include "utils/memutils.h"
#include "utils/syscache.h"
#include "utils/timestamp.h"

#include "catalog/source/remote/connection.h"
#include "catalog/store/document.h"
#include "compat.h"

PG_FUNCTION_INFO_V1(lshensemble_connect);

#define CONNECT_SECONDS 15
#define LOCK_WAIT_MILLISECONDS 2000

/* Older servers lack columns of the system catalogs that we read. */
#define LEAST_VERSION 120000

/*
 * A query may hold one table while it waits for another.  It gives up well
 * before a migration that wants both would be ended as a deadlock, and tries
 * again until its time is up.  A serializable one would hold predicate locks
 * on whole tables, and could make the writers there fail.
 */
#define BEGIN_SQL                                                                                 \
	"BEGIN READ ONLY ISOLATION LEVEL READ COMMITTED; SET LOCAL search_path = pg_catalog; "        \
	"SET LOCAL quote_all_identifiers = off; SET LOCAL datestyle = ISO; "                          \
	"SET LOCAL intervalstyle = postgres; SET LOCAL extra_float_digits = 3; SET LOCAL jit = off; " \
	"SELECT set_config('lock_timeout', greatest(least(%d, extract(epoch FROM current_setting('deadlock_timeout')::interval) * 400), 1)::int::text, true); "

/* A connection, kept for the session.  It is idle unless it has a reader. */
typedef struct RemoteLink
{
	Oid role;
	char *settings; /* without secrets */
	char *password; /* only here, in memory */
	PGconn *connection;
	PGresult *result;
	RemoteReader *reader;

	/*
	 * A database that is out of reach is not waited for twice in a statement.
	 */
	TimestampTz failed_statement;
	char *failure;
} RemoteLink;

static List *links = NIL;

static bool
set_fault(RemoteFault *fault, int sqlstate, const char *message,
		  bool is_of_database)
{
	char *line = pchomp(message);

	/*
	 * The other server may have another encoding, or not be PostgreSQL at all.
	 */
	line[pg_encoding_verifymbstr(GetDatabaseEncoding(), line,
								 (int) strlen(line))] = '\0';
	*fault = (RemoteFault){sqlstate, line, is_of_database};
	return false;
}

void
remote_raise(Oid server, const RemoteFault *fault)
{
	ereport(
		ERROR,
		(errcode(fault->sqlstate), errmsg_internal("%s", fault->message),
		 OidIsValid(server)
			 ? errcontext("database %s", GetForeignServer(server)->servername)
			 : 0));
}

static void
disconnect(RemoteLink *link)
{
	PGcancel *cancel;
	char reason[256];

	if (link->connection == NULL)
		return;
	if (PQtransactionStatus(link->connection) == PQTRANS_ACTIVE &&
		(cancel = PQgetCancel(link->connection)) != NULL)
	{
		PQcancel(cancel, reason, sizeof(reason));
		PQfreeCancel(cancel);
	}
	PQfinish(link->connection);
	ReleaseExternalFD();
	link->connection = NULL;
	if (link->reader != NULL)
		link->reader->link = NULL;
	link->reader = NULL;
}

static void
disconnect_on_error(int code, Datum link)
{
	disconnect((RemoteLink *) DatumGetPointer(link));
}

/* False if the time is up.  A negative one is no limit. */
static bool
wait_for_socket(RemoteLink *link, int event, long milliseconds)
{
	int events;

	do
	{
		PG_ENSURE_ERROR_CLEANUP(disconnect_on_error, PointerGetDatum(link));
		CHECK_FOR_INTERRUPTS();
		PG_END_ENSURE_ERROR_CLEANUP(disconnect_on_error,
									PointerGetDatum(link));
		events = WaitLatchOrSocket(MyLatch,
								   WL_LATCH_SET | WL_EXIT_ON_PM_DEATH | event |
									   (milliseconds >= 0 ? WL_TIMEOUT : 0),
								   PQsocket(link->connection), milliseconds,
								   PG_WAIT_EXTENSION);
		ResetLatch(MyLatch);
	} while (!(events & (event | WL_TIMEOUT)));
	return events & event;
}

static void
ignore_notice(void *unused, const PGresult *notice)
{
}

/* Returns the complaint, or NULL. */
static const char *
shake_hands(RemoteLink *link)
{
	const char *keywords[] = {"dbname", "password", "client_encoding",
							  "fallback_application_name", NULL};
	const char *values[] = {link->settings, link->password,
							GetDatabaseEncodingName(), "lshensemble", NULL};
	PostgresPollingStatusType status = PGRES_POLLING_WRITING;

	ReserveExternalFD();
	link->connection = PQconnectStartParams(keywords, values, true);
	if (link->connection == NULL)
	{
		ReleaseExternalFD();
		return "out of memory";
	}
	PQsetNoticeReceiver(link->connection, ignore_notice, NULL);
	while (PQstatus(link->connection) != CONNECTION_BAD &&
		   status != PGRES_POLLING_OK)
	{
		if (!wait_for_socket(link,
							 status == PGRES_POLLING_READING
								 ? WL_SOCKET_READABLE
								 : WL_SOCKET_WRITEABLE,
							 CONNECT_SECONDS * 1000L))
			return "the server did not answer in " CppAsString2(
				CONNECT_SECONDS) " seconds";
		status = PQconnectPoll(link->connection);
	}
	if (status != PGRES_POLLING_OK)
		return PQerrorMessage(link->connection);
	if (PQserverVersion(link->connection) < LEAST_VERSION)
		return psprintf(
			"the server has PostgreSQL %s, and lshensemble reads %d and later",
			PQparameterStatus(link->connection, "server_version"),
			LEAST_VERSION / 10000);
	return NULL;
}

static bool
connect_link(RemoteLink *link, bool needs_password, RemoteFault *fault)
{
	const char *complaint;

	if (needs_password && link->password == NULL)
		return set_fault(
			fault, ERRCODE_S_R_E_PROHIBITED_SQL_STATEMENT_ATTEMPTED,
			"a role that is no superuser has to give the password in each session that reads another database",
			true);
	if (link->connection != NULL)
		return true;
	if (link->failure != NULL &&
		link->failed_statement == GetCurrentStatementStartTimestamp())
		return set_fault(fault,
						 ERRCODE_SQLCLIENT_UNABLE_TO_ESTABLISH_SQLCONNECTION,
						 link->failure, true);

	complaint = shake_hands(link);
	if (complaint == NULL && needs_password &&
		!PQconnectionUsedPassword(link->connection))
		complaint =
			"a role that is no superuser may connect only to a server that asks for its password";
	if (complaint == NULL)
		return true;
	set_fault(fault, ERRCODE_SQLCLIENT_UNABLE_TO_ESTABLISH_SQLCONNECTION,
			  complaint, true);
	disconnect(link);
	if (link->failure != NULL)
		pfree(link->failure);
	link->failure = MemoryContextStrdup(TopMemoryContext, fault->message);
	link->failed_statement = GetCurrentStatementStartTimestamp();
	return false;
}

/* A NULL password leaves the one that the session was given before. */
static RemoteLink *
find_link(const char *settings, const char *password)
{
	MemoryContext caller = MemoryContextSwitchTo(TopMemoryContext);
	RemoteLink *link = NULL;
	ListCell *cell;

	foreach(cell, links)
		if (((RemoteLink *) lfirst(cell))->role == GetUserId() &&
			strcmp(((RemoteLink *) lfirst(cell))->settings, settings) == 0)
			link = lfirst(cell);
	if (link == NULL)
	{
		link = palloc(sizeof(RemoteLink));
		*link =
			(RemoteLink){.role = GetUserId(), .settings = pstrdup(settings)};
		links = lappend(links, link);
	}
	if (password != NULL && password[0] != '\0' &&
		(link->password == NULL || strcmp(link->password, password) != 0))
	{
		disconnect(link);
		link->password = pstrdup(password);
		link->failed_statement = 0;
	}
	MemoryContextSwitchTo(caller);
	return link;
}

static void
append_setting(StringInfo settings, const char *keyword, const char *value)
{
	appendStringInfo(settings, "%s%s='", settings->len > 0 ? " " : "",
					 keyword);
	for (; *value != '\0'; value++)
		appendStringInfo(settings,
						 *value == '\'' || *value == '\\' ? "\\%c" : "%c",
						 *value);
	appendStringInfoChar(settings, '\'');
}

/* As DefElems.  libpq's own complaint could quote the password. */
static List *
parse_settings(const char *string)
{
	PQconninfoOption *options = PQconninfoParse(string, NULL);
	List *settings = NIL;

	if (options == NULL)
		ereport(
			ERROR,
			(errcode(ERRCODE_INVALID_PARAMETER_VALUE),
			 errmsg("that is not a connection string"),
			 errhint(
				 "Write 'host=HOST dbname=NAME user=USER' or 'postgresql://USER@HOST/NAME'.")));
	for (const PQconninfoOption *option = options; option->keyword != NULL;
		 option++)
		if (option->val != NULL)
			settings = lappend(
				settings,
				makeDefElem(pstrdup(option->keyword),
							(Node *) makeString(pstrdup(option->val)), -1));
	PQconninfoFree(options);
	return settings;
}

/* Of the options, those that libpq knows count.  Its other secrets do not. */
static RemoteLink *
link_for(const List *options)
{
	PQconninfoOption *known = PQconninfoParse("", NULL);
	StringInfo settings = makeStringInfo();
	const char *password = NULL;
	const ListCell *cell;

	foreach(cell, options)
	{
		DefElem *option = lfirst(cell);

		if (strcmp(option->defname, "password") == 0)
			password = defGetString(option);
		for (const PQconninfoOption *at = known;
			 at != NULL && at->keyword != NULL; at++)
			if (strcmp(at->keyword, option->defname) == 0 &&
				at->dispchar[0] != '*' &&
				strncmp(at->keyword, "oauth_", strlen("oauth_")) != 0)
				append_setting(settings, option->defname,
							   defGetString(option));
	}
	PQconninfoFree(known);
	return find_link(settings->data, password);
}

bool
remote_server_is_ours(Oid server)
{
	return strcmp(
			   GetForeignDataWrapper(GetForeignServer(server)->fdwid)->fdwname,
			   "lshensemble") == 0;
}

static List *
mapping_options(Oid server)
{
	bool has_mapping = SearchSysCacheExists2(USERMAPPINGUSERSERVER,
											 ObjectIdGetDatum(GetUserId()),
											 ObjectIdGetDatum(server)) ||
					   SearchSysCacheExists2(USERMAPPINGUSERSERVER,
											 ObjectIdGetDatum(InvalidOid),
											 ObjectIdGetDatum(server));

	return has_mapping ? GetUserMapping(GetUserId(), server)->options : NIL;
}

/*
 * Ours has one option with the whole string, and postgres_fdw's has one each.
 */
static RemoteLink *
open_server(Oid server, RemoteFault *fault)
{
	List *options = list_concat_copy(GetForeignServer(server)->options,
									 mapping_options(server));
	List *settings = NIL;
	bool needs_password = !superuser();
	RemoteLink *link;
	ListCell *cell;

	if (!DatumGetBool(DirectFunctionCall2(has_server_privilege_id,
										  ObjectIdGetDatum(server),
										  CStringGetTextDatum("USAGE"))))
	{
		set_fault(fault, ERRCODE_INSUFFICIENT_PRIVILEGE,
				  psprintf("permission denied for foreign server %s",
						   GetForeignServer(server)->servername),
				  true);
		return NULL;
	}
	foreach(cell, options)
	{
		DefElem *option = lfirst(cell);

		if (strcmp(option->defname, "connection") == 0)
			settings =
				list_concat(settings, parse_settings(defGetString(option)));
		else
			settings = lappend(settings, option);

		/* postgres_fdw lets only a superuser set this. */
		if (strcmp(option->defname, "password_required") == 0 &&
			!remote_server_is_ours(server))
			needs_password &= defGetBoolean(option);
	}
	link = link_for(settings);
	if (link->reader != NULL)
		link->reader->finish(link->reader);
	return connect_link(link, needs_password, fault) ? link : NULL;
}

/* Keeps the last result that has rows.  False on the first error. */
static bool
execute(RemoteLink *link, const char *sql, RemoteFault *fault)
{
	PGconn *connection = link->connection;
	bool is_sound = PQsendQuery(connection, sql);

	PQclear(link->result);
	link->result = NULL;
	while (is_sound)
	{
		PGresult *result;

		while (is_sound && PQisBusy(connection))
			is_sound = wait_for_socket(link, WL_SOCKET_READABLE, -1) &&
					   PQconsumeInput(connection);
		if (!is_sound || (result = PQgetResult(connection)) == NULL)
			break;
		if (PQresultStatus(result) == PGRES_COMMAND_OK ||
			(link->result != NULL &&
			 PQresultStatus(link->result) != PGRES_TUPLES_OK))
			PQclear(result);
		else
		{
			PQclear(link->result);
			link->result = result;
		}
	}

	if (link->result != NULL &&
		PQresultStatus(link->result) != PGRES_TUPLES_OK &&
		PQstatus(connection) == CONNECTION_OK)
	{
		const char *code = PQresultErrorField(link->result, PG_DIAG_SQLSTATE);
		const char *message =
			PQresultErrorField(link->result, PG_DIAG_MESSAGE_PRIMARY);
		int sqlstate =
			code != NULL && strlen(code) == 5
				? MAKE_SQLSTATE(code[0], code[1], code[2], code[3], code[4])
				: ERRCODE_FDW_ERROR;

		/*
		 * A timeout there must not pass for a cancel here, which ends a run.
		 */
		return set_fault(
			fault,
			sqlstate == ERRCODE_QUERY_CANCELED ? ERRCODE_FDW_ERROR : sqlstate,
			message != NULL ? message : PQerrorMessage(connection), false);
	}
	if (is_sound && PQstatus(connection) == CONNECTION_OK)
		return true;
	set_fault(fault, ERRCODE_CONNECTION_FAILURE, PQerrorMessage(connection),
			  true);
	disconnect(link);
	return false;
}

/* After an error, so that no lock stays. */
static void
roll_back(RemoteLink *link)
{
	RemoteFault ignored;

	if (link->connection != NULL && !execute(link, "ROLLBACK", &ignored))
		disconnect(link);
}

static RemoteLink *
begin(Oid server, const char *sql, RemoteFault *fault)
{
	int wait = LockTimeout > 0 ? LockTimeout : LOCK_WAIT_MILLISECONDS;
	TimestampTz start = GetCurrentTimestamp();
	char *script = psprintf(BEGIN_SQL "%s", wait, sql);
	bool may_reconnect = true;

	for (;;)
	{
		RemoteLink *link = open_server(server, fault);

		if (link == NULL || execute(link, script, fault))
			return link;
		roll_back(link);

		/* The other side may have closed a connection that was idle. */
		if (fault->sqlstate == ERRCODE_CONNECTION_FAILURE && may_reconnect)
			may_reconnect = false;
		else if (fault->sqlstate != ERRCODE_LOCK_NOT_AVAILABLE ||
				 TimestampDifferenceExceeds(start, GetCurrentTimestamp(),
											wait))
			return NULL;
	}
}

const PGresult *
remote_query(Oid server, const char *sql, RemoteFault *fault)
{
	RemoteFault own;
	const RemoteLink *link = begin(server, psprintf("%s; COMMIT", sql), &own);

	if (link != NULL)
		return link->result;
	if (fault == NULL)
		remote_raise(server, &own);
	else
		*fault = own;
	return NULL;
}

const PGresult *
remote_begin(Oid server, const char *sql, RemoteReader *reader)
{
	RemoteFault fault;
	RemoteLink *link = begin(server, sql, &fault);

	if (link == NULL)
	{
		remote_raise(server, &fault);
		return NULL;
	}
	link->reader = reader;
	reader->link = link;
	return link->result;
}

const PGresult *
remote_continue(RemoteReader *reader, const char *sql)
{
	RemoteLink *link = reader->link;
	RemoteFault fault = {ERRCODE_CONNECTION_FAILURE, "the connection was lost",
						 true};

	if (link != NULL && execute(link, sql, &fault))
		return link->result;
	remote_abandon(reader);
	remote_raise(InvalidOid, &fault);
	return NULL;
}

void
remote_end(RemoteReader *reader)
{
	RemoteLink *link = reader->link;

	if (link == NULL)
		return;
	link->reader = NULL;
	reader->link = NULL;
	roll_back(link);
}

void
remote_abandon(RemoteReader *reader)
{
	if (reader->link != NULL)
		disconnect(reader->link);
}

char *
remote_text(const PGresult *result, int row, int column)
{
	char *value;

	if (row >= PQntuples(result) || column >= PQnfields(result))
		ereport(ERROR,
				(errcode(ERRCODE_FDW_ERROR),
				 errmsg("the other database left out a part of its answer")));
	if (PQgetisnull(result, row, column))
		return NULL;
	value = PQgetvalue(result, row, column);
	pg_verifymbstr(value, PQgetlength(result, row, column), false);
	return value;
}

/*
 * Tries a connection string, and gives what may be stored of it.  The session
 * remembers its password.
 */
Datum
lshensemble_connect(PG_FUNCTION_ARGS)
{
	Document *found = document_begin();
	RemoteFault fault;
	RemoteLink *link;

	if (!DatumGetBool(DirectFunctionCall2(
			has_foreign_data_wrapper_privilege_name,
			CStringGetTextDatum("lshensemble"), CStringGetTextDatum("USAGE"))))
		ereport(
			ERROR,
			(errcode(ERRCODE_INSUFFICIENT_PRIVILEGE),
			 errmsg("permission denied to read other databases"),
			 errhint(
				 "That needs USAGE on the foreign data wrapper lshensemble.")));
	link = link_for(parse_settings(text_to_cstring(PG_GETARG_TEXT_PP(0))));
	if (link->reader != NULL)
		link->reader->finish(link->reader);
	disconnect(link);
	if (!connect_link(link, !superuser(), &fault))
		remote_raise(InvalidOid, &fault);

	document_add_text(found, "connection", link->settings);
	document_add_bool(found, "needs_password",
					  PQconnectionUsedPassword(link->connection));
	document_open_array(found, "address");
	document_add_text(found, NULL, pstrdup(PQhost(link->connection)));
	document_add_text(found, NULL, pstrdup(PQport(link->connection)));
	document_add_text(found, NULL, pstrdup(PQdb(link->connection)));
	document_close_array(found);
	if (execute(
			link,
			psprintf(
				BEGIN_SQL
				"SELECT concat_ws(' ', system_identifier, d.oid, datname), "
				"CASE WHEN NOT pg_is_in_recovery() THEN extract(epoch FROM pg_postmaster_start_time()) END "
				"FROM pg_control_system(), pg_database d WHERE datname = current_database()",
				LOCK_WAIT_MILLISECONDS),
			&fault))
	{
		const char *started = remote_text(link->result, 0, 1);

		document_add_text(found, "identity",
						  pstrdup(remote_text(link->result, 0, 0)));
		if (started != NULL)
			document_add_text(found, "started", pstrdup(started));
	}
	roll_back(link);
	if (link->connection == NULL)
		ereport(
			ERROR,
			(errcode(ERRCODE_CONNECTION_FAILURE),
			 errmsg("the connection was closed in its first transaction"),
			 errhint(
				 "A pooler in statement mode does that. Use its transaction mode, or connect to the server itself.")));
	PG_RETURN_JSONB_P(document_end(found));
}
