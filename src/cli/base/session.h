/*
 * session.h
 *		The one connection on which a command runs its SQL.
 */
#ifndef LSHENSEMBLE_CLI_SESSION_H
#define LSHENSEMBLE_CLI_SESSION_H

#include <libpq-fe.h>

#include "cli/base/text.h"

typedef struct Parameters
{
	int count;
	const char *const *values;
} Parameters;

#define NO_PARAMETERS ((Parameters){0, NULL})
#define PARAMETERS(...)                                                       \
	((Parameters){COUNT_OF(((const char *[]){__VA_ARGS__})),                  \
				  (const char *[]){__VA_ARGS__}})

extern PGconn *session;

/* False if it is with a server of the user's own. */
extern bool session_is_store;

/* From here on, a signal that ends the program cancels its query. */
extern void session_begin(PGconn *connection);
extern void session_handle_signals(void);

/* These end the program on an error.  Only a script has several statements. */
extern PGresult *query(const char *sql, Parameters parameters);
extern void query_script(const char *sql);
extern PGresult *query_check(PGresult *result);

/* The first value of the first row; NULL if it is null, or there is none. */
extern const char *query_text(const char *sql, Parameters parameters);
extern bool query_bool(const char *sql, Parameters parameters);
extern const char *result_text(const PGresult *result, int row, int column);

/* For an error that is only in PQerrorMessage(). */
_Noreturn extern void session_fail(void);

extern bool session_has_catalog(void);

/* Waits for other commands that write, and holds them off for the turn. */
extern void session_take_turn(void);
extern void session_end_turn(void);

/* Fails if sketching has skipped a source because the disk was full. */
extern void session_check_disk(void);

#endif /* LSHENSEMBLE_CLI_SESSION_H */
