/*
 * sources.h
 *		What add and map are given: folders, files and databases.
 */
#ifndef LSHENSEMBLE_CLI_SOURCES_H
#define LSHENSEMBLE_CLI_SOURCES_H

#include "cli/options.h"

/* One of the first two is set, or neither for the name of a database. */
typedef struct Source
{
	const char *path;
	PGconn *connection;
	const char *text; /* as it was given, or the connection string */
} Source;

/* Before the store is opened, so that a mistake does not create one. */
extern Source source_examine(const char *given, const Options *options);

/* Fails for a name if there is no store that could know it. */
extern void source_require_store(const Source *source, const Options *options);

/* Once the store is open.  If it has a database shop, a folder is ./shop. */
extern void source_prefer_database(Source *source);

/* The caller has the turn.  Returns its name in the store. */
extern const char *source_add(const Source *source, const Options *options);

#endif /* LSHENSEMBLE_CLI_SOURCES_H */
