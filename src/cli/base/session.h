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

/*
 * A server of the user's own may be behind a pooler, so nothing is set for its
 * session.  Instead each transaction begins with this statement, unless NULL,
 * and procedures are called in this schema and on this catalog.
 */
extern void session_prepare_each(const char *statement, const char *schema,
								 const char *catalog);

/* For a user's own statement, which may not fit in a transaction of ours. */
extern void session_prepare_for_good(void);

/* For several statements, or one that does not go through query(). */
extern void session_start_work(void);
extern void session_commit(void);

/* Of a procedure of the extension, which may commit.  `arguments` is SQL. */
extern PGresult *session_call(const char *procedure, const char *arguments,
							  Parameters parameters);

/* Whether the server's notices are dropped.  Warnings never are. */
extern void session_mute(bool mutes);

/* As query(), but NULL for an error with this SQLSTATE. */
extern PGresult *query_unless(const char *sqlstate, const char *sql,
							  Parameters parameters);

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

/*
 * Waits for other commands that write to the store, and holds them off for the
 * turn.
 */
extern void session_take_turn(void);
extern void session_end_turn(void);

/* Fails if sketching has skipped a source because the disk was full. */
extern void session_check_disk(void);

#endif /* LSHENSEMBLE_CLI_SESSION_H */
