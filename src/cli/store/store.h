/*
 * store.h
 *		The database that has the catalog: the store, or that of --server.
 */
#ifndef LSHENSEMBLE_CLI_STORE_STORE_H
#define LSHENSEMBLE_CLI_STORE_STORE_H

#include "cli/options.h"

/*
 * Begins the session.  Without `create`, fails if nothing has been added.
 * Returns whether the store was just upgraded, so that its files are due.
 */
extern bool store_open(const Options *options, bool create);

/*
 * Around a change to a person's work.  It is recorded in the database and in
 * the store's notes, or in neither.  The report, unless NULL, is printed just
 * before, so that a failure to print means that nothing has changed.
 */
extern void store_begin_change(void);
extern void store_commit_change(const char *report);

/* For a change that has been committed by other means. */
extern void store_save_notes(void);

/* Of another store, or the program ends. */
extern const char *store_read_notes(const char *path);

/* Takes over those notes, and returns the number of new decisions. */
extern const char *store_take_notes(const char *notes, const char *path);

#endif /* LSHENSEMBLE_CLI_STORE_STORE_H */
