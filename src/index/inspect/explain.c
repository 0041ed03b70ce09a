/*
 * explain.c
 *		lshensemble_explain: runs a search, and tells what it did.
 */
#include "postgres.h"

#include "utils/builtins.h"
#include "utils/snapmgr.h"

#include "index/pages/open.h"
#include "index/search/search.h"

static SearchKind
kind_of_operator(const char *name)
{
	if (strcmp(name, "@>") == 0)
		return SEARCH_CONTAINS;
	if (strcmp(name, "<@") == 0)
		return SEARCH_CONTAINED;
	if (strcmp(name, "%") != 0)
		ereport(ERROR, (errcode(ERRCODE_INVALID_PARAMETER_VALUE),
						errmsg("\"%s\" is not a search operator", name),
						errhint("Use '@>', '<@' or '%%'.")));
	return SEARCH_SIMILAR;
}

/* A pending list has only rows and counts. */
static void
put_report(ReturnSetInfo *result, const SearchQuery *query,
		   const Report *report)
{
	const Partition *partition = &report->partition;
	bool pending = report->segment == 0;
	Datum values[] = {Int64GetDatum((int64) report->segment),
					  Int32GetDatum(report->number),
					  Int64GetDatum((int64) partition->min_cardinality),
					  Int64GetDatum((int64) partition->max_cardinality),
					  Float8GetDatum(jaccard_threshold(query, partition)),
					  Int32GetDatum((int32) report->bands_read),
					  Int32GetDatum(report->plan.depth),
					  Int32GetDatum((int32) report->plan.collisions),
					  Int64GetDatum(partition->rows),
					  Int64GetDatum((int64) report->entries_read),
					  Int64GetDatum((int64) report->candidates),
					  Int64GetDatum((int64) report->results)};
	bool nulls[lengthof(values)] = {pending, pending, pending, pending,
									pending, pending, pending, pending};

	tuplestore_putvalues(result->setResult, result->setDesc, values, nulls);
}

PG_FUNCTION_INFO_V1(lshensemble_explain);

Datum
lshensemble_explain(PG_FUNCTION_ARGS)
{
	SearchKind kind = kind_of_operator(text_to_cstring(PG_GETARG_TEXT_PP(2)));
	Search search = search_for_operator(kind, PG_GETARG_DATUM(1));
	OpenIndex open = open_index(PG_GETARG_OID(0), OPEN_TO_INSPECT);
	Matches matches = {0};
	Searcher searcher;
	ListCell *cell;

	InitMaterializedSRF(fcinfo, 0);
	search.explain = true;
	searcher_begin(&searcher, open.index);
	searcher_use_snapshot(&searcher, GetActiveSnapshot());
	searcher_run(&searcher, &search, &matches);
	foreach(cell, searcher.reports)
		put_report((ReturnSetInfo *) fcinfo->resultinfo, &search.query,
				   lfirst(cell));
	searcher_end(&searcher);
	close_index(&open);
	return (Datum) 0;
}
