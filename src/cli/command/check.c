/*
 * check.c
 *		lshensemble check: whether the keys are worse than a map last showed.
 */
#include <stdlib.h>

#include "cli/base/message.h"
#include "cli/base/output.h"
#include "cli/base/session.h"
#include "cli/command/command.h"
#include "cli/source/names.h"
#include "cli/source/sources.h"

#define EXIT_WORSE 3

static const char problems_for_people[] =
	"SELECT problem, concat_ws('.', from_schema, from_table, lshensemble_key_name(from_columns)) AS \"from\", "
	"       concat_ws('.', to_schema, to_table, lshensemble_key_name(to_columns)) AS \"to\", "
	"       orphan_rows AS orphans, seen_orphan_rows AS before FROM check_keys($1)";

static const char problems_for_programs[] =
	"SELECT problem, from_schema, from_table, to_json(from_columns) AS from_columns, to_schema, to_table, "
	"       to_json(to_columns) AS to_columns, orphan_rows, seen_orphan_rows FROM check_keys($1)";

/* Returns the name of what was read, or NULL for all. */
static const char *
read_again(const Options *options)
{
	Addition source;

	if (options->arguments.count == 0)
	{
		sources_open_store(options, false);
		session_take_turn();
		if (sources_refresh_all(options) > 0)
			fail("Name one that can be, or use \"lshensemble forget NAME\".",
				 "not all sources could be read");
		return NULL;
	}
	if (options->server != NULL)
		fail_usage("with --server, check takes no argument");
	source = source_examine(options->arguments.items[0], options);
	sources_open_store(options,
					   source.path != NULL || source.connection != NULL);
	session_take_turn();
	source_prefer_database(&source);
	return sources_add(&source, 1, options);
}

void
command_check(const Options *options)
{
	PrintFormat format = options_format(options, PRINT_TABLE);
	int uncounted = 0;
	PGresult *problems;
	FILE *out;

	map_start_work(read_again(options), options);
	out = names_open_output(options);
	message_progress("counting orphans");
	problems = query(format == PRINT_TABLE ? problems_for_people
										   : problems_for_programs,
					 PARAMETERS(options->accept ? "true" : "false"));
	if (format == PRINT_TABLE)
	{
		names_shorten(problems, 1);
		names_shorten(problems, 2);
	}
	if (format == PRINT_TABLE && PQntuples(problems) == 0)
		fputs(options->accept
				  ? "The keys are accepted as they are.\n"
				  : "No key has more orphans, has gone or is new.\n",
			  out);
	else
		print_result(out, format, problems);
	session_commit();
	output_close();

	for (int i = 0; i < PQntuples(problems); i++)
		uncounted += text_equal(result_text(problems, i, 0), "not counted");
	if (uncounted < PQntuples(problems))
	{
		message(
			"hint",
			"\"lshensemble check --accept\" accepts orphans and new edges, and \"lshensemble forget\" removes a key that is gone.");
		exit(EXIT_WORSE);
	}
	if (uncounted > 0)
		fail(
			"A table may be locked, or under a policy that this role does not bypass.",
			"the orphans of %d of the keys could not be counted", uncounted);
}
