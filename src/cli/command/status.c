/*
 * status.c
 *		lshensemble status: what was added, what that holds, and the decisions.
 */
#include "cli/base/message.h"
#include "cli/base/output.h"
#include "cli/base/session.h"
#include "cli/command/command.h"
#include "cli/source/names.h"
#include "cli/store/store.h"

/* A row for each table or file, from the condition that stands between. */
#define SOURCES_WHERE                                                         \
	"WITH sources AS ("                                                       \
	"SELECT schema_name, table_name, count(column_number) AS columns, "       \
	"       max(row_count) AS rows, max(sketched_at) AS sketched_at, "        \
	"       min(skipped) FILTER (WHERE column_name IS NULL) AS skipped "      \
	"FROM column_catalog WHERE "
#define SOURCES_END " GROUP BY 1, 2) "

#define TOTALS                                                                \
	"count(table_name) FILTER (WHERE columns > 0) AS tables, "                \
	"coalesce(sum(columns), 0) AS columns, coalesce(sum(rows), 0) AS rows, "  \
	"count(skipped) AS skipped, "                                             \
	"max(sketched_at)::timestamptz(0) AS sketched "

static const char added_to_store[] = SOURCES_WHERE
	"true" SOURCES_END "SELECT p.name, 'files' AS kind, " TOTALS
	"FROM lshensemble_store.paths p "
	"LEFT JOIN sources ON schema_name IS NULL AND lshensemble_store.is_below(table_name, p.name) GROUP BY 1 "
	"UNION ALL SELECT d.name, 'database', " TOTALS
	"FROM lshensemble_store.databases d LEFT JOIN lshensemble_store.schemas s ON s.database = d.name "
	"LEFT JOIN sources ON schema_name = s.name GROUP BY 1 ORDER BY 2, 1";

static const char on_server[] = SOURCES_WHERE
	"true" SOURCES_END "SELECT schema_name AS name, "
	"CASE WHEN schema_name IS NULL THEN 'files' ELSE 'schema' END AS kind, " TOTALS
	"FROM sources GROUP BY 1 ORDER BY 2, 1";

static const char sources_selected[] = SOURCES_WHERE SELECTED_SQL SOURCES_END
	"SELECT " SHOWN_NAME_SQL " AS name, columns, rows, "
	"coalesce('skipped: ' || sources.skipped, nullif(array_to_string(f.warnings, '; '), '')) AS remark "
	"FROM sources LEFT JOIN (SELECT file_name, warnings FROM file_report()) f "
	"ON schema_name IS NULL AND f.file_name = table_name ORDER BY 1";

static const char columns_selected[] =
	"SELECT column_name AS \"column\", value_kind AS kind, role, value_count AS filled, "
	"       distinct_values AS \"distinct\", key_kind AS key "
	"FROM column_catalog WHERE " SELECTED_SQL " AND column_name IS NOT NULL "
	"ORDER BY column_number, column_name";

static const char decisions[] =
	"SELECT concat_ws('.', from_schema, from_table, lshensemble_key_name(from_columns)) AS \"from\", "
	"       concat_ws('.', to_schema, to_table, lshensemble_key_name(to_columns)) AS \"to\", status AS decision "
	"FROM column_catalog_decisions ORDER BY decision_id";

void
status_print_sources(FILE *out, PrintFormat format)
{
	PGresult *sources =
		query(session_is_store ? added_to_store : on_server, NO_PARAMETERS);

	if (format == PRINT_TABLE)
		names_make_relative(sources, 0);
	print_result(out, format, sources);
}

static void
print_decisions(FILE *out)
{
	PGresult *rows;

	if (!query_bool(
			"SELECT to_regclass('column_catalog_decisions') IS NOT NULL",
			NO_PARAMETERS))
		return;
	rows = query(decisions, NO_PARAMETERS);
	if (PQntuples(rows) == 0)
		return;
	names_shorten(rows, 0);
	names_shorten(rows, 1);
	fputc('\n', out);
	print_result(out, PRINT_TABLE, rows);
}

/* The columns of one table or file, or else a line for each. */
static void
print_selection(FILE *out, PrintFormat format, Selection selection)
{
	PGresult *rows = query(sources_selected, SELECTED(selection));
	bool is_one = PQntuples(rows) == 1 &&
				  (selection.table != NULL ||
				   text_equal(result_text(rows, 0, 0), selection.path));

	if (is_one && !text_equal(result_text(rows, 0, 1), "0"))
	{
		if (result_text(rows, 0, 3) != NULL)
			message("warning", "%s", result_text(rows, 0, 3));
		rows = query(columns_selected, SELECTED(selection));
	}
	else if (format == PRINT_TABLE)
		names_shorten(rows, 0);
	print_result(out, format, rows);
}

void
command_status(const Options *options)
{
	PrintFormat format = options_format(options, PRINT_TABLE);
	FILE *out;

	store_open(options, false);
	out = output_open(options->output);
	if (options->arguments.count > 0)
		print_selection(out, format,
						names_select(options->arguments.items[0]));
	else
	{
		status_print_sources(out, format);
		if (format == PRINT_TABLE)
			print_decisions(out);
	}
	output_close();
}
