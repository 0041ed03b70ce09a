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
#include "cli/store/store.h"

/* What follows a = may be a password, under a mistyped keyword. */
static _Noreturn void
refuse_unknown(const char *given)
{
	const char *sign = strchr(given, '=');

	fail(strpbrk(given, "/.") != NULL && strchr(given, '=') == NULL
			 ? "Check the path."
			 : "Check the path. For a database: " CONNECTION_HINT,
		 "there is no file or folder \"%s\"",
		 sign == NULL ? given
					  : text_format("%.*s=...", (int) (sign - given), given));
}

Addition
source_examine(const char *given, const Options *options)
{
	bool exists = !text_equal(given, "-") && access(given, F_OK) == 0;
	bool is_closed = !exists && errno == EACCES;
	const char *string;

	if (exists)
		return (Addition){.path = path_absolute(given), .text = given};
	if (!connection_is_meant(given))
	{
		errno = EACCES;
		if (is_closed)
			fail_system("could not read \"%s\"", given);
		return (Addition){.text = given};
	}
	if (options->server != NULL)
		fail("Leave out --server, and the store reads it.",
			 "a server is not made to read another database");
	string = connection_string(given);
	return (Addition){.connection = connection_open(string), .text = string};
}

void
source_require_store(const Addition *source, const Options *options)
{
	if (source->path == NULL && source->connection == NULL &&
		options->server == NULL && access(options->store, F_OK) < 0)
		refuse_unknown(source->text);
}

void
source_prefer_database(Addition *source)
{
	if (source->path != NULL && database_is_added(path_to_name(source->text)))
		source->path = NULL;
}

static const char *
add_database(const Addition *source, const Options *options)
{
	if (source->connection != NULL)
		return database_add(source->connection, source->text, options);
	if (!database_is_added(path_to_name(source->text)))
		refuse_unknown(source->text);
	if (!database_refresh(source->text, options))
		fail(NULL, "database %s could not be read", source->text);
	return source->text;
}

/* All the files go in one run, which costs what one for their folder would. */
const char *
sources_add(Addition *sources, int count, const Options *options)
{
	TextList paths = {0};
	const char *name = NULL;

	for (int i = 0; i < count; i++)
	{
		if (sources[i].path == NULL)
			name = add_database(&sources[i], options);
		else
		{
			text_append(&paths, sources[i].path);
			name = path_to_name(sources[i].path);
		}
	}
	if (paths.count > 0)
		files_add(paths, options);
	return name;
}

int
sources_refresh_all(const Options *options)
{
	const PGresult *databases;
	int missed;

	if (!session_is_store)
	{
		database_sketch_own(options);
		return 0;
	}
	databases =
		query("SELECT name FROM added_sources() WHERE kind = 'database'",
			  NO_PARAMETERS);
	missed = files_refresh_all();
	for (int i = 0; i < PQntuples(databases); i++)
		missed += !database_refresh(result_text(databases, i, 0), options);
	return missed;
}

void
sources_open_store(const Options *options, bool create)
{
	if (!store_open(options, create))
		return;
	message("note",
			"the store has been upgraded to release " EXTENSION_VERSION);
	session_take_turn();
	files_refresh_all();
	session_end_turn();
}
