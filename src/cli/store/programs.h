/*
 * programs.h
 *		Where PostgreSQL's programs are.
 */
#ifndef LSHENSEMBLE_CLI_PROGRAMS_H
#define LSHENSEMBLE_CLI_PROGRAMS_H

#include "cli/base/text.h"

/* Beside this program, or else where they were when it was built. */
extern char *programs_find(const char *name);

/* The name under which to run postgres, by which it finds the extension. */
extern char *programs_server_name(void);

/* For initdb and the server: none of the user's settings or passwords. */
extern TextList programs_environment(void);

#endif /* LSHENSEMBLE_CLI_PROGRAMS_H */
