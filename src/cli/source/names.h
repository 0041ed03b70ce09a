/*
 * names.h
 *		Between the paths that a user types and reads, and the catalog's names.
 *		What any other name means is for the extension to say.
 */
#ifndef LSHENSEMBLE_CLI_SOURCE_NAMES_H
#define LSHENSEMBLE_CLI_SOURCE_NAMES_H

#include "cli/options.h"

/* Does it name a file on this machine, or a sheet or a member of one? */
extern bool names_is_file(const char *given);

/* Does it name, or partly name, anything that was added? */
extern bool names_is_known(const char *given);

/* One table or file, as the extension takes it.  A file is sketched first. */
extern const char *names_source(const char *given, const Options *options);

/*
 * A database, a folder, a table or a file, likewise.  Fails if it is unknown.
 */
extern const char *names_added(const char *given);

/* Leaves out of a column's paths the folders that a user need not type. */
extern void names_shorten(PGresult *rows, int column);

/* The same, but only so that they still are paths from the current folder. */
extern void names_make_relative(PGresult *rows, int column);

/* Fails if writing there would replace one of the sources. */
extern void names_check_output(const char *path);

/* That, and output_open, for --output. */
extern FILE *names_open_output(const Options *options);

#endif /* LSHENSEMBLE_CLI_SOURCE_NAMES_H */
