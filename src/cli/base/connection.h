/*
 * connection.h
 *		Connections to the user's servers, and their strings.
 */
#ifndef LSHENSEMBLE_CLI_CONNECTION_H
#define LSHENSEMBLE_CLI_CONNECTION_H

#include <libpq-fe.h>

#include "cli/base/text.h"

#define CONNECTION_HINT                                                       \
	"Write 'host=HOST dbname=NAME user=USER' or 'postgresql://USER@HOST/NAME'."

/* Is it meant as a connection string, well formed or not?  So is "-". */
extern bool connection_is_meant(const char *text);

/* Could it hold a password?  Then no message may quote it. */
extern bool connection_is_secret(const char *text);

/* The string itself or, for "-", standard input.  Fails if it is malformed. */
extern const char *connection_string(const char *given);

/* With the variables of libpq.  A terminal is asked for a missing password. */
extern PGconn *connection_open(const char *string);

/* One attempt, which sees of libpq's variables only those that are kept. */
extern PGconn *connection_try(const char *string, const char *password,
							  const char *kept_variables);

/*
 * For a string from connection_describe(), which leaves to the variables only
 * the password.  One from before, unless it is NULL, is tried first.  The
 * connection may have failed.
 */
extern PGconn *connection_reopen(const char *description,
								 const char *earlier_password);

/* The way out of a failure to connect. */
extern const char *connection_hint(const PGconn *connection);

/*
 * All that libpq made of the string and its surroundings, but for secrets and
 * the keywords that are left out, which spaces separate.
 */
extern char *connection_describe(PGconn *connection, const char *given,
								 const char *left_out);

/* NULL if the string does not set it. */
extern const char *connection_setting(const char *string, const char *keyword);

#endif /* LSHENSEMBLE_CLI_CONNECTION_H */
