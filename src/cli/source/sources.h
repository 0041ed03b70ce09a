/*
 * sources.h
 *		What add and map are given: folders, files and databases.
 */
#ifndef LSHENSEMBLE_CLI_SOURCES_H
#define LSHENSEMBLE_CLI_SOURCES_H

#include "cli/options.h"

/* One of the first two is set, or neither for the name of a database. */
typedef struct Addition
{
	const char *path;
	PGconn *connection;
	const char *text; /* as it was given, or the connection string */
} Addition;

/* Before the store is opened, so that a mistake does not create one. */
extern Addition source_examine(const char *given, const Options *options);

/* Fails for a name if there is no store that could know it. */
extern void source_require_store(const Addition *source,
								 const Options *options);

/* Once the store is open.  If it has a database shop, a folder is ./shop. */
extern void source_prefer_database(Addition *source);

/* The caller has the turn.  Returns the last one's name in the catalog. */
extern const char *sources_add(Addition *sources, int count,
							   const Options *options);

/*
 * store_open, which after an upgrade also reads the files as this release
 * does.
 */
extern void sources_open_store(const Options *options, bool create);

/* Returns how many are out of reach.  They may come back, and are kept. */
extern int sources_refresh_all(const Options *options);

#endif /* LSHENSEMBLE_CLI_SOURCES_H */
