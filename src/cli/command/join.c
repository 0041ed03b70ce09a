/*
 * join.c
 *		lshensemble join: a source's rows, with the columns of another beside.
 */
#include "cli/base/message.h"
#include "cli/base/output.h"
#include "cli/base/session.h"
#include "cli/command/command.h"
#include "cli/source/names.h"
#include "cli/source/sources.h"
#include "cli/store/passwords.h"

/* The query, and what a user should know before trusting its rows. */
static const char plan_sql[] =
	"SELECT query, "
	"       concat('joined on ', array_to_string(key_columns, ', '), ': ', "
	"              floor(100 * containment + 1e-9), '% of the keys match', "
	"              CASE WHEN loose THEN ', once case, accents and punctuation are set aside' END), "
	"       CASE WHEN fan_out > 1 THEN round(fan_out::numeric, 2) END "
	"FROM joinable_table($1::text, $2::text[], $3::text)";

void
command_join(const Options *options)
{
	PrintFormat format = options_format(options, PRINT_CSV);
	const char *given = options->arguments.items[0];
	Options without_settings = *options;
	const char *source;
	const char *target;
	const PGresult *plan;
	FILE *out;

	if (options->with == NULL)
		fail_usage(
			"join needs --with NAME, where NAME is one that find lists");
	sources_open_store(options, names_is_file(given));
	source = names_source(given, options);
	without_settings.settings = (TextList){0};
	target = names_source(options->with, &without_settings);
	passwords_lend_missing(NULL);

	plan =
		query(plan_sql, PARAMETERS(source, find_key_columns(options), target));
	if (PQntuples(plan) == 0)
		fail("Name other columns, or see what \"lshensemble find\" lists.",
			 "\"%s\" holds none of the keys of \"%s\"", options->with, given);

	/* A notice has named the source, and the reason. */
	if (result_text(plan, 0, 0) == NULL)
		fail(
			session_is_store
				? "Put back what is missing, and run \"lshensemble add\"."
				: "Put the files where the server can read them, or leave out --server.",
			"\"%s\" and \"%s\" cannot be joined unless both can be read",
			given, options->with);
	out = names_open_output(options);
	session_start_work();
	print_query(out, format, result_text(plan, 0, 0));
	session_commit();
	output_close();
	message("note", "%s", result_text(plan, 0, 1));
	if (result_text(plan, 0, 2) != NULL)
	{
		message("warning",
				"rows are repeated: a key has %s rows there on average",
				result_text(plan, 0, 2));
		message("hint", "Name more columns, if each row should come once.");
	}
}
