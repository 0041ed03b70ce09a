/*
 * status.c
 *		lshensemble status: what was added, what that holds, and the decisions.
 */
#include "cli/base/message.h"
#include "cli/base/output.h"
#include "cli/base/session.h"
#include "cli/command/command.h"
#include "cli/source/names.h"
#include "cli/source/sources.h"

static const char added[] =
	"SELECT name, kind, tables, columns, rows, skipped, sketched_at::timestamptz(0) AS sketched FROM added_sources()";

static const char sources[] =
	"SELECT name, column_count AS columns, s.row_count AS rows, "
	"coalesce('skipped: ' || s.skipped, nullif(array_to_string(f.warnings, '; '), '')) AS remark "
	"FROM sketched_sources($1) s LEFT JOIN (SELECT file_name, warnings FROM file_report()) f "
	"ON schema_name IS NULL AND f.file_name = table_name ORDER BY 1";

/* No rows unless the name is that of one table or file. */
static const char columns[] =
	"SELECT column_name AS \"column\", value_kind AS kind, role, value_count AS filled, "
	"       distinct_values AS \"distinct\", key_kind AS key "
	"FROM column_catalog c, lshensemble_select($1, 'column_catalog') s "
	"WHERE (lshensemble_ref_table(c.relation) = s.relation OR (c.relation IS NULL AND table_name = s.path)) AND column_name IS NOT NULL "
	"ORDER BY column_number, column_name";

static const char decisions[] =
	"SELECT concat_ws('.', from_schema, from_table, lshensemble_key_name(from_columns)) AS \"from\", "
	"       concat_ws('.', to_schema, to_table, lshensemble_key_name(to_columns)) AS \"to\", "
	"       status || CASE WHEN applies THEN '' ELSE ', once both are there' END AS decision FROM join_decisions()";

void
status_print_sources(FILE *out, PrintFormat format)
{
	PGresult *rows = query(added, NO_PARAMETERS);

	if (format == PRINT_TABLE)
		names_make_relative(rows, 0);
	print_result(out, format, rows);
}

static void
print_decisions(FILE *out)
{
	PGresult *rows = query(decisions, NO_PARAMETERS);

	if (PQntuples(rows) == 0)
		return;
	names_shorten(rows, 0);
	names_shorten(rows, 1);
	fputc('\n', out);
	print_result(out, PRINT_TABLE, rows);
}

/* The columns of one table or file, or else a line for each. */
static void
print_named(FILE *out, PrintFormat format, const char *name)
{
	PGresult *rows = query(sources, PARAMETERS(name));
	const PGresult *of_one = query(columns, PARAMETERS(name));

	if (PQntuples(of_one) > 0 && result_text(rows, 0, 3) != NULL)
		message("warning", "%s", result_text(rows, 0, 3));
	if (format == PRINT_TABLE)
		names_shorten(rows, 0);
	print_result(out, format, PQntuples(of_one) > 0 ? of_one : rows);
}

void
command_status(const Options *options)
{
	PrintFormat format = options_format(options, PRINT_TABLE);
	FILE *out;

	sources_open_store(options, false);
	out = names_open_output(options);
	if (options->arguments.count > 0)
		print_named(out, format, names_added(options->arguments.items[0]));
	else
	{
		status_print_sources(out, format);
		if (format == PRINT_TABLE)
			print_decisions(out);
	}
	output_close();
}
