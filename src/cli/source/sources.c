/*
 * sources.c
 *		Tells a path from a connection string, and adds either.
 */
#include <errno.h>
#include <string.h>
#include <unistd.h>

#include "cli/base/connection.h"
#include "cli/base/message.h"
#include "cli/base/path.h"
#include "cli/base/session.h"
#include "cli/source/database.h"
#include "cli/source/files.h"
#include "cli/source/sources.h"

static _Noreturn void
refuse_unknown(const char *given)
{
	fail(strpbrk(given, "/.") != NULL && strchr(given, '=') == NULL
			 ? "Check the path."
			 : "Check the path. For a database: " CONNECTION_HINT,
		 "there is no file or folder \"%s\"", given);
}

Source
source_examine(const char *given, const Options *options)
{
	bool exists = !text_equal(given, "-") && access(given, F_OK) == 0;
	bool is_closed = !exists && errno == EACCES;
	const char *string;

	if (exists)
		return (Source){.path = path_absolute(given), .text = given};
	if (!connection_is_meant(given))
	{
		errno = EACCES;
		if (is_closed)
			fail_system("could not read \"%s\"", given);
		return (Source){.text = given};
	}
	if (options->server != NULL)
		fail("Leave out --server, and the store reads it.",
			 "a server is not made to read another database");
	string = connection_string(given);
	return (Source){.connection = connection_open(string), .text = string};
}

void
source_require_store(const Source *source, const Options *options)
{
	if (source->path == NULL && source->connection == NULL &&
		options->server == NULL && access(options->store, F_OK) < 0)
		refuse_unknown(source->text);
}

static bool
is_database(const char *name)
{
	return session_is_store &&
		   query_bool(
			   "SELECT true FROM lshensemble_store.databases WHERE name = $1",
			   PARAMETERS(path_to_name(name)));
}

void
source_prefer_database(Source *source)
{
	if (source->path != NULL && is_database(source->text))
		source->path = NULL;
}

const char *
source_add(const Source *source, const Options *options)
{
	if (source->path != NULL)
	{
		files_add(source->path, options);
		return path_to_name(source->path);
	}
	if (source->connection != NULL)
		return database_add(source->connection, source->text, options);

	if (!is_database(source->text))
		refuse_unknown(source->text);
	if (!database_refresh(source->text, options))
		fail(NULL, "database %s could not be read", source->text);
	return source->text;
}
