/*
 * database.h
 *		Sketching the tables of a database.
 */
#ifndef LSHENSEMBLE_CLI_DATABASE_H
#define LSHENSEMBLE_CLI_DATABASE_H

#include "cli/options.h"

/* One that was just connected to by this string.  Returns its name. */
extern const char *database_add(PGconn *connection, const char *string,
								const Options *options);

extern bool database_is_added(const char *name);

/* One that the store has.  False, with a warning, if it cannot be reached. */
extern bool database_refresh(const char *name, const Options *options);

/* That of --server. */
extern void database_sketch_own(const Options *options);

#endif /* LSHENSEMBLE_CLI_DATABASE_H */
