/*
 * add.c
 *		lshensemble add: sketches what is new or changed.
 */
#include <stdlib.h>
#include <unistd.h>

#include "cli/base/message.h"
#include "cli/base/output.h"
#include "cli/base/path.h"
#include "cli/base/session.h"
#include "cli/command/command.h"
#include "cli/source/database.h"
#include "cli/source/files.h"
#include "cli/source/sources.h"
#include "cli/store/store.h"

/* Returns how many are out of reach.  They may come back, and are kept. */
static int
refresh_all(const Options *options)
{
	const PGresult *paths = query(
		"SELECT name FROM lshensemble_store.paths p WHERE NOT EXISTS ("
		"    SELECT FROM lshensemble_store.paths above "
		"    WHERE above.name <> p.name AND lshensemble_store.is_below(p.name, above.name)) ORDER BY 1",
		NO_PARAMETERS);
	const PGresult *databases =
		query("SELECT name FROM lshensemble_store.databases ORDER BY number",
			  NO_PARAMETERS);
	int missed = 0;

	for (int i = 0; i < PQntuples(paths); i++)
	{
		const char *path = path_from_name(result_text(paths, i, 0));

		if (access(path, R_OK) == 0)
			files_add(path, options);
		else
		{
			message("warning", "could not read \"%s\": %m", path);
			missed++;
		}
	}
	for (int i = 0; i < PQntuples(databases); i++)
		missed += !database_refresh(result_text(databases, i, 0), options);
	return missed;
}

static int
take_over(const char *notes, const Options *options)
{
	int missed;

	query("CALL lshensemble_store.take_sources($1)", PARAMETERS(notes));
	missed = refresh_all(options);
	query("CALL lshensemble_store.take_decisions($1)", PARAMETERS(notes));
	store_save_notes();
	return missed;
}

static void
add_named(const Options *options)
{
	int count = options->arguments.count;
	Source *sources = calloc(count, sizeof(Source));

	if (sources == NULL)
		fail_system("could not list the sources");
	for (int i = 0; i < count; i++)
	{
		sources[i] = source_examine(options->arguments.items[i], options);
		source_require_store(&sources[i], options);
	}
	store_open(options, true);
	session_take_turn();
	for (int i = 0; i < count; i++)
	{
		source_prefer_database(&sources[i]);
		source_add(&sources[i], options);
	}
	free(sources);
}

void
command_add(const Options *options)
{
	PrintFormat format = options_format(options, PRINT_TABLE);
	const char *notes =
		options->from != NULL ? store_read_notes(options->from) : NULL;
	int missed = 0;

	if (notes != NULL && options->arguments.count > 0)
		fail_usage("add takes either --from or sources");
	if (options->arguments.count > 0)
		add_named(options);
	else
	{
		store_open(options, options->server != NULL || notes != NULL);
		session_take_turn();
		if (!session_is_store)
			database_sketch_own(options);
		else
			missed = notes != NULL ? take_over(notes, options)
								   : refresh_all(options);
	}
	status_print_sources(output_open(options->output), format);
	output_close();
	if (missed > 0)
		fail(
			"Add again when all can be reached, or use \"lshensemble forget NAME\".",
			"%d of the sources could not be read", missed);
}
