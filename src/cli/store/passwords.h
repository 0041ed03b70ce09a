/*
 * passwords.h
 *		How the store's server gets the passwords of other databases.
 */
#ifndef LSHENSEMBLE_CLI_PASSWORDS_H
#define LSHENSEMBLE_CLI_PASSWORDS_H

#include <libpq-fe.h>

/*
 * Of lshensemble_databases().  Unlike the server's, the command's connection
 * string may name a service or a password file.
 */
#define CLIENT_CONNECTION_SQL                                                 \
	"coalesce(record->>'client_connection', connection)"

/* The password with which this connection was made. */
extern void passwords_lend(PGconn *connection);

/* To a database of the store's.  NULL, with a warning, if that fails. */
extern PGconn *passwords_reconnect(const char *database,
								   const char *description);

/*
 * Those that the server lacks, of one database or for NULL of all.  The
 * command may not come to read them, so it goes on without those that are not
 * found.
 */
extern void passwords_lend_missing(const char *database);

#endif /* LSHENSEMBLE_CLI_PASSWORDS_H */
