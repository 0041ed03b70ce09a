/*
 * connection.h
 *		Queries on other databases, where we are a guest.
 *
 * Nothing of ours outlives a transaction there, so a pooler in transaction
 * mode may hand the connection to anyone afterwards.  Each transaction is
 * read-only, changes settings only with SET LOCAL, and prepares no statement.
 */
#ifndef LSHENSEMBLE_CATALOG_SOURCE_REMOTE_CONNECTION_H
#define LSHENSEMBLE_CATALOG_SOURCE_REMOTE_CONNECTION_H

#include <libpq-fe.h>

/* Why a query failed.  A state's check has to go on after one. */
typedef struct RemoteFault
{
	int sqlstate; /* 0 if there is no fault */
	const char *message;
	bool is_of_database; /* so no other table of it would answer either */
} RemoteFault;

/* A scan that keeps a transaction open while its rows are taken. */
typedef struct RemoteReader
{
	/*
	 * Has to take the rest of its rows and call remote_end, for another query.
	 */
	void (*finish)(struct RemoteReader *reader);
	struct RemoteLink *link; /* NULL unless the transaction is open */
} RemoteReader;

/*
 * Runs a query in a transaction of its own.  The result is good until the next
 * call.  On a failure this fills `fault` and returns NULL, or without `fault`
 * raises an error.  It waits for locks for lock_timeout, or two seconds.
 */
extern const PGresult *remote_query(Oid server, const char *sql,
									RemoteFault *fault);

/* The same in steps, with one transaction from the first to the last. */
extern const PGresult *remote_begin(Oid server, const char *sql,
									RemoteReader *reader);
extern const PGresult *remote_continue(RemoteReader *reader, const char *sql);
extern void remote_end(RemoteReader *reader);

/* As remote_end, but it neither waits nor fails. */
extern void remote_abandon(RemoteReader *reader);

extern void remote_raise(Oid server, const RemoteFault *fault);

/* A value of a result, checked to be text in this database; or NULL. */
extern char *remote_text(const PGresult *result, int row, int column);

/* Whether a server is one of ours, which add_database makes. */
extern bool remote_server_is_ours(Oid server);

#endif /* LSHENSEMBLE_CATALOG_SOURCE_REMOTE_CONNECTION_H */
