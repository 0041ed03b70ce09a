/*
 * map.c
 *		lshensemble map: the foreign keys, and the families of files' columns.
 */
#include <string.h>

#include "cli/base/message.h"
#include "cli/base/output.h"
#include "cli/base/session.h"
#include "cli/command/command.h"
#include "cli/command/diagram.h"
#include "cli/source/names.h"
#include "cli/source/sources.h"
#include "cli/store/passwords.h"

#define FAMILIES_SHOWN 20

/* More files than these are a lake, whose keys are listed only on request. */
#define MAX_EXPORTS "80"

/* Each side is as confirm and reject take it. */
static const char keys_for_people[] =
	"SELECT concat_ws('.', CASE WHEN qualify THEN from_schema END, from_table, lshensemble_key_name(from_columns)) AS \"from\", "
	"       concat_ws('.', CASE WHEN qualify THEN to_schema END, to_table, lshensemble_key_name(to_columns)) AS \"to\", "
	"       status, round(score::numeric, 2) AS score, nullif(orphan_rows, 0) AS orphans "
	"FROM suggest_foreign_keys(current_setting('lshensemble.min_score')::float8), (SELECT count(DISTINCT schema_name) > 1 FROM sketched_sources()) s (qualify) "
	"ORDER BY 1, 2";

static const char keys_for_programs[] =
	"SELECT from_schema, from_table, to_json(from_columns) AS from_columns, "
	"       to_schema, to_table, to_json(to_columns) AS to_columns, status, score, reason, cardinality, "
	"       source_rows, orphan_rows, placeholder_rows, add_constraint, orphan_query "
	"FROM suggest_foreign_keys(current_setting('lshensemble.min_score')::float8)";

static const char families_in_brief[] =
	"WITH members AS (SELECT * FROM join_families()), "
	"names AS (SELECT family, column_name, row_number() OVER (PARTITION BY family ORDER BY count(*) DESC, column_name) AS place "
	"          FROM members WHERE column_name <> family_name GROUP BY 1, 2), "
	"others AS (SELECT family, string_agg(left(column_name, 24), ', ' ORDER BY place) FILTER (WHERE place <= 2) || "
	"                          CASE WHEN count(*) > 2 THEN ', ...' ELSE '' END AS names FROM names GROUP BY 1) "
	"SELECT m.family, left(family_name, 28) AS name, count(DISTINCT (schema_name, table_name)) AS sources, "
	"       max(distinct_values) AS \"values\", names AS \"also named\" "
	"FROM members m LEFT JOIN others USING (family) GROUP BY m.family, family_name, names "
	"HAVING bool_or(schema_name IS NULL) ORDER BY m.family LIMIT $1";

static const char members_for_people[] =
	"SELECT family, column_name AS \"column\", distinct_values AS \"values\", concat(schema_name || '.', table_name) AS source "
	"FROM join_families() ORDER BY family, distinct_values DESC, 4, 2";

static void
print_or_say(FILE *out, const PGresult *rows, const char *otherwise)
{
	if (PQntuples(rows) > 0)
		print_result(out, PRINT_TABLE, rows);
	else
		fprintf(out, "%s\n", otherwise);
}

static bool
print_keys(FILE *out, bool is_expected)
{
	PGresult *keys = query(keys_for_people, NO_PARAMETERS);

	if (PQntuples(keys) == 0 && !is_expected)
		return false;
	names_shorten(keys, 0);
	names_shorten(keys, 1);
	print_or_say(out, keys, "No foreign key was found.");
	return true;
}

static void
print_overview(FILE *out, bool has_tables)
{
	bool is_lake = !has_tables && query_bool("SELECT count(*) > " MAX_EXPORTS
											 " FROM sketched_sources()",
											 NO_PARAMETERS);
	const PGresult *families;

	if (!is_lake && print_keys(out, has_tables))
		fputc('\n', out);
	families = query(families_in_brief,
					 PARAMETERS(text_format("%d", FAMILIES_SHOWN)));
	print_or_say(out, families, "No columns of the files share their values.");
	if (PQntuples(families) == FAMILIES_SHOWN)
		fputs(
			"These are the most widespread families. --families lists all, with their columns.\n",
			out);
	if (is_lake)
		fputs(
			"--keys lists the columns that refer to a key in another file.\n",
			out);
}

static void
print_members(FILE *out, PrintFormat format)
{
	PGresult *members;

	if (format != PRINT_TABLE)
	{
		print_query(out, format, "SELECT * FROM join_families()");
		return;
	}
	members = query(members_for_people, NO_PARAMETERS);
	names_shorten(members, 3);
	print_or_say(out, members, "No columns share their values.");
}

static void
write_map(const Options *options, const char *diagram, PrintFormat format,
		  const char *title)
{
	const PGresult *kinds = query(
		"SELECT bool_or(schema_name IS NOT NULL), bool_or(schema_name IS NULL) FROM sketched_sources() WHERE column_count > 0",
		NO_PARAMETERS);
	bool has_tables = text_equal(result_text(kinds, 0, 0), "t");
	bool has_files = text_equal(result_text(kinds, 0, 1), "t");
	bool wants_keys = options->keys || options->min_score != NULL;
	FILE *out;

	if (!has_tables && !has_files)
		fail(
			"\"lshensemble status\" shows what was added and what was skipped.",
			"there is no table or file to map");
	out = names_open_output(options);
	message_progress("looking for joins");
	if (diagram != NULL)
		diagram_write(diagram, title, out);
	else if (options->families ||
			 (format != PRINT_TABLE && !has_tables && !wants_keys))
		print_members(out, format);
	else if (format == PRINT_TABLE && has_files && !wants_keys)
		print_overview(out, has_tables);
	else if (format == PRINT_TABLE)
		print_keys(out, true);
	else
		print_query(out, format, keys_for_programs);

	/* This keeps what was counted. */
	session_commit();
	output_close();
}

/* A connection or a path is added first.  A name is mapped as it was left. */
static const char *
open_scope(const Options *options)
{
	Addition source = source_examine(options->arguments.items[0], options);
	const char *name;

	if (options->server != NULL)
		fail_usage("with --server, map takes no argument");
	source_require_store(&source, options);
	sources_open_store(options,
					   source.path != NULL || source.connection != NULL);
	source_prefer_database(&source);
	if (source.path != NULL || source.connection != NULL ||
		options_limit_reading(options))
	{
		session_take_turn();
		name = sources_add(&source, 1, options);
		session_end_turn();
		return name;
	}
	name = names_added(source.text);
	if (query_bool(
			"SELECT relation <> 0 FROM lshensemble_select($1, 'column_catalog')",
			PARAMETERS(name)))
		fail("\"lshensemble find\" lists what joins to one table.",
			 "map takes a database or a folder, and \"%s\" is a table",
			 source.text);
	return name;
}

static const char *
title_of(const char *scope)
{
	if (!session_is_store)
		return PQdb(session);
	if (scope != NULL)
		return *scope == '/' ? strrchr(scope, '/') + 1 : scope;
	return query_text(
		"SELECT coalesce(string_agg(name, ', ' ORDER BY name), '') FROM (SELECT DISTINCT "
		"CASE kind WHEN 'files' THEN substring(name FROM '[^/]*$') ELSE name END AS name FROM added_sources() LIMIT 5) sources",
		NO_PARAMETERS);
}

void
map_start_work(const char *scope, const Options *options)
{
	session_start_work();
	if (scope != NULL)
		query("SELECT set_config('lshensemble.scope', $1, true)",
			  PARAMETERS(scope));
	if (options->min_score != NULL)
		query("SELECT set_config('lshensemble.min_score', $1, true)",
			  PARAMETERS(options->min_score));
}

void
command_map(const Options *options)
{
	const char *diagram = diagram_format(options);
	PrintFormat format =
		diagram == NULL ? options_format(options, PRINT_TABLE) : PRINT_TABLE;
	const char *scope = NULL;

	if (options->families && (options->keys || options->min_score != NULL))
		fail_usage(
			"--families does not go with --keys, --min-score or --confirmed");
	if (diagram != NULL && options->families)
		fail_usage("--families goes with the formats table, csv and json");
	if (options->arguments.count == 0 && options_limit_reading(options))
		fail_usage(
			"--schema, --exclude, --sample and --set need something to read");
	if (options->arguments.count == 0)
		sources_open_store(options, false);
	else
		scope = open_scope(options);
	passwords_lend_missing(scope);

	map_start_work(scope, options);
	query_script("SET LOCAL lshensemble.mark_seen = on");
	write_map(options, diagram, format, title_of(scope));
}
