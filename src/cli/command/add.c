/*
 * add.c
 *		lshensemble add: sketches what is new or changed.
 */
#include <stdlib.h>

#include "cli/base/message.h"
#include "cli/base/output.h"
#include "cli/base/session.h"
#include "cli/command/command.h"
#include "cli/source/names.h"
#include "cli/source/sources.h"
#include "cli/store/store.h"

static void
add_named(const Options *options)
{
	int count = options->arguments.count;
	Addition *sources = calloc(count, sizeof(Addition));

	if (sources == NULL)
		fail_system("could not list the sources");
	for (int i = 0; i < count; i++)
	{
		sources[i] = source_examine(options->arguments.items[i], options);
		source_require_store(&sources[i], options);
	}
	sources_open_store(options, true);
	session_take_turn();
	for (int i = 0; i < count; i++)
		source_prefer_database(&sources[i]);
	sources_add(sources, count, options);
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
		sources_open_store(options, options->server != NULL || notes != NULL);
		session_take_turn();
		if (notes != NULL)
			message("note", "decisions carried over: %s",
					store_take_notes(notes, options->from));
		missed = sources_refresh_all(options);
	}
	status_print_sources(names_open_output(options), format);
	output_close();
	if (missed > 0)
		fail(
			"Their options and decisions are kept. Add again when all can be reached, or use \"lshensemble forget NAME\".",
			"%d of the sources could not be read", missed);
}
