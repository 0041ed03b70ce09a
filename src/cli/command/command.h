/*
 * command.h
 *		The commands.  main.c has checked their options and their number of
 *		arguments.  One that fails does not return.
 */
#ifndef LSHENSEMBLE_CLI_COMMAND_H
#define LSHENSEMBLE_CLI_COMMAND_H

#include "cli/options.h"

extern void command_add(const Options *options);
extern void command_find(const Options *options);
extern void command_join(const Options *options);
extern void command_like(const Options *options);
extern void command_stack(const Options *options);
extern void command_map(const Options *options);
extern void command_confirm(const Options *options);
extern void command_reject(const Options *options);
extern void command_undecide(const Options *options);
extern void command_decisions(const Options *options);
extern void command_check(const Options *options);
extern void command_status(const Options *options);
extern void command_forget(const Options *options);
extern void command_sql(const Options *options);
extern void command_stop(const Options *options);

/* The COLUMN arguments of find and join as the input of text[], or NULL. */
extern const char *find_key_columns(const Options *options);

/* For find and like: --limit or its default, and their list of answers. */
extern const char *find_limit(const Options *options);
extern void find_print(const Options *options, PrintFormat format,
					   PGresult *answers);

/* Begins the transaction of map and check.  `scope` may be NULL. */
extern void map_start_work(const char *scope, const Options *options);

/* A line for each folder, file and database that was added. */
extern void status_print_sources(FILE *out, PrintFormat format);

#endif /* LSHENSEMBLE_CLI_COMMAND_H */
