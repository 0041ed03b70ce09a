/*
 * like.c
 *		lshensemble like: the tables and files of a source's kind.
 */
#include "cli/base/message.h"
#include "cli/base/session.h"
#include "cli/command/command.h"
#include "cli/source/names.h"
#include "cli/source/sources.h"

#define ANSWERS " FROM unionable_tables($1::text, max_results => $2)"

static const char for_people[] =
	"SELECT concat(schema_name || '.', table_name) AS name, round(score::numeric, 2) AS score, row_count AS rows, "
	"       cardinality(columns) AS \"shared columns\", "
	"       (SELECT concat((array_agg(left(theirs, 24) || ' as ' || left(own, 24) ORDER BY n))[1], "
	"                      ' and ' || nullif(greatest(count(*) - 1, 0), 0) || ' more') "
	"        FROM unnest(source_columns, columns) WITH ORDINALITY AS pair (own, theirs, n) "
	"        WHERE own <> theirs) AS renamed" ANSWERS;

static const char for_programs[] =
	"SELECT schema_name, table_name, score, to_json(source_columns) AS source_columns, "
	"       to_json(columns) AS columns, row_count, query" ANSWERS;

void
command_like(const Options *options)
{
	PrintFormat format = options_format(options, PRINT_TABLE);
	const char *given = options->arguments.items[0];
	PGresult *answers;

	sources_open_store(options, names_is_file(given));
	answers =
		query(format == PRINT_TABLE ? for_people : for_programs,
			  PARAMETERS(names_source(given, options), find_limit(options)));
	find_print(options, format, answers);
	if (PQntuples(answers) == 0)
		message("note", "nothing that was added has columns like those of %s",
				given);
}
