/*
 * find.c
 *		lshensemble find: the tables and files that join to a source.
 */
#include "cli/base/output.h"
#include "cli/base/session.h"
#include "cli/command/command.h"
#include "cli/source/names.h"
#include "cli/source/sources.h"
#include "cli/store/passwords.h"

#define DEFAULT_LIMIT "10"

#define ANSWERS                                                               \
	" FROM joinable_tables($1::text, $2::text[], $3, NOT $4, max_results => $5, about => $6)"

/* Short of all is never shown as 100%. */
static const char for_people[] =
	"SELECT concat(schema_name || '.', table_name) || CASE cardinality(copies) WHEN 0 THEN '' WHEN 1 THEN ' (and a copy)' "
	"           ELSE coalesce(' (and ' || cardinality(copies) || ' copies)', '') END AS name, "
	"       array_to_string(key_columns, ', ') AS key, "
	"       concat(CASE WHEN NOT verified THEN '~' END, floor(100 * containment + 1e-9), '%', "
	"              CASE WHEN loose THEN ' loosely' END) AS match, "
	"       round(fan_out::numeric, 1) AS \"per key\", round(score::numeric, 2) AS score, "
	"       concat((SELECT string_agg(CASE WHEN length(c) > 28 THEN left(c, 25) || '...' ELSE c END, ', ') "
	"               FROM unnest(added_columns[1:2]) c), "
	"              ' and ' || nullif(greatest(cardinality(added_columns) - 2, 0), 0) || ' more') AS adds" ANSWERS;

static const char for_programs[] =
	"SELECT schema_name, table_name, to_json(key_columns) AS key_columns, containment, verified, loose, "
	"       row_count, fan_out, to_json(added_columns) AS added_columns, to_json(copies) AS copies, "
	"       score, query" ANSWERS;

const char *
find_key_columns(const Options *options)
{
	return text_array((TextList){options->arguments.count - 1,
								 options->arguments.items + 1});
}

const char *
find_limit(const Options *options)
{
	return options->limit != NULL ? options->limit : DEFAULT_LIMIT;
}

void
find_print(const Options *options, PrintFormat format, PGresult *answers)
{
	FILE *out;

	if (format == PRINT_TABLE)
		names_shorten(answers, 0);
	out = names_open_output(options);
	if (format != PRINT_TABLE || PQntuples(answers) > 0)
		print_result(out, format, answers);
	output_close();
}

void
command_find(const Options *options)
{
	PrintFormat format = options_format(options, PRINT_TABLE);
	const char *given = options->arguments.items[0];
	const char *source;

	sources_open_store(options, names_is_file(given));
	source = names_source(given, options);
	if (!options->estimate)
		passwords_lend_missing(NULL);
	find_print(
		options, format,
		query(format == PRINT_TABLE ? for_people : for_programs,
			  PARAMETERS(source, find_key_columns(options), options->threshold,
						 options->estimate ? "true" : "false",
						 find_limit(options), options->about)));
}
