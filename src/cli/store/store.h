/*
 * store.h
 *		Begins the session, with the store or with the user's own server.
 */
#ifndef LSHENSEMBLE_CLI_STORE_H
#define LSHENSEMBLE_CLI_STORE_H

#include "cli/options.h"

/* Without `create`, it is an error if nothing has been added yet. */
extern void store_open(const Options *options, bool create);

/* Call it after a change to what was added or decided. */
extern void store_save_notes(void);

/* The notes of another store, which need not be able to run. */
extern const char *store_read_notes(const char *path);

#endif /* LSHENSEMBLE_CLI_STORE_H */
