/*
 * report.c
 *		file_report: how each file in a catalog was read, or why it was not.
 */
#include "postgres.h"

#include "utils/builtins.h"

#include "catalog/store/catalog.h"
#include "compat.h"

PG_FUNCTION_INFO_V1(lshensemble_file_report);

/* See details.h.  Release 1.0 read only CSV, and did not say so. */
#define REPORT_SQL                                                                                  \
	"SELECT table_name, coalesce(file ->> 'format', CASE WHEN file ? 'delimiter' THEN 'csv' END), " \
	"skipped, row_count, column_count, file ->> 'delimiter', file ->> 'quote', "                    \
	"file ->> 'encoding', (file ->> 'header_line')::int, file -> 'options', "                       \
	"ARRAY(SELECT jsonb_path_query(notes, '$[*].warnings[*]') #>> '{}'), "                          \
	"ARRAY(SELECT jsonb_path_query(notes, '$[*].notices[*]') #>> '{}'), sketched_at "               \
	"FROM (SELECT table_name, min(skipped) AS skipped, max(row_count) AS row_count, "               \
	"count(column_name)::int AS column_count, max(sketched_at) AS sketched_at, "                    \
	"jsonb_agg(details ORDER BY column_number) AS columns "                                         \
	"FROM %s WHERE relation IS NULL GROUP BY table_name) files, "                                   \
	"coalesce(columns #> '{0,file}', '{}') file, jsonb_concat(file, columns) notes "                \
	"ORDER BY table_name"

static void
return_line(TupleTableSlot *row, void *result)
{
	tuplestore_puttupleslot(((ReturnSetInfo *) result)->setResult, row);
}

Datum
lshensemble_file_report(PG_FUNCTION_ARGS)
{
	const Catalog *catalog =
		catalog_find(text_to_cstring(PG_GETARG_TEXT_PP(0)));
	CatalogQuery query = {.sql = psprintf(REPORT_SQL, catalog->name),
						  .handler = return_line,
						  .state = fcinfo->resultinfo};
	int pin = query_pin();

	InitMaterializedSRF(fcinfo, 0);
	query_run(&query);
	query_unpin(pin);
	return (Datum) 0;
}
