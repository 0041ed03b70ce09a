/*
 * join_graph.c
 *		join_graph: the graph's edges as rows, best first.
 */
#include "postgres.h"

#include <math.h>

#include "catalog/pg_type.h"
#include "utils/builtins.h"
#include "utils/timestamp.h"

#include "catalog/graph/edges.h"
#include "catalog/match/kept.h"
#include "catalog/store/arguments.h"
#include "catalog/source/source.h"
#include "catalog/store/sorter.h"
#include "compat.h"

PG_FUNCTION_INFO_V1(join_graph);

/* The fields of join_edge, and one for our own use. */
enum
{
	OUT_FROM,
	OUT_TO = OUT_FROM + 3,
	OUT_CONTAINMENT = OUT_TO + 3,
	OUT_VERIFIED,
	OUT_SCORE,
	OUT_SKETCHED_AT,
	OUT_MAY_BE_STALE,
	OWN_RANK,
	ALL_COLUMNS
};

static void
set_side(TupleTableSlot *row, int first, const Entry *side)
{
	row_set_text(row, first, side->schema_name);
	row_set_text(row, first + 1, side->table_name);
	row_set_text(row, first + 2, side->column_name);
}

static void
sort_edge(Graph *graph, const Edge *edge, void *sorter)
{
	const Check *check = edge->check;
	TimestampTz sketched_at =
		Min(check->source->sketched_at, check->target->sketched_at);
	TupleTableSlot *row = sorter_row(sorter);

	set_side(row, OUT_FROM, check->source);
	set_side(row, OUT_TO, check->target);
	if (check->measure.is_known)
		row_set(row, OUT_CONTAINMENT,
				Float8GetDatum(check->measure.containment));
	row_set(
		row, OUT_VERIFIED,
		BoolGetDatum(check->measure.is_verified && check->measure.is_known));
	row_set(row, OUT_SCORE, Float8GetDatum(edge->score));
	row_set(row, OWN_RANK, Float8GetDatum(rint(edge->score * SCORE_STEPS)));
	if (!TIMESTAMP_IS_NOBEGIN(sketched_at))
		row_set(row, OUT_SKETCHED_AT, TimestampTzGetDatum(sketched_at));
	row_set_staleness(
		row, OUT_MAY_BE_STALE,
		staleness_of_both(entry_staleness(graph->catalog, check->source),
						  entry_staleness(graph->catalog, check->target)));
	sorter_put(sorter);
}

Datum
join_graph(PG_FUNCTION_ARGS)
{
	static const Oid types[ALL_COLUMNS] = {
		TEXTOID,   TEXTOID, TEXTOID,   TEXTOID,		   TEXTOID, TEXTOID,
		FLOAT8OID, BOOLOID, FLOAT8OID, TIMESTAMPTZOID, BOOLOID, FLOAT8OID};
	static const int keys[] = {OWN_RANK | SORT_DESCENDING, OUT_FROM,
							   OUT_FROM + 1, OUT_FROM + 2, OUT_TO + 1};
	Catalog *catalog = catalog_find(text_argument(fcinfo, 3));
	GraphOptions options = {
		.threshold = fraction_argument(fcinfo, 0, "threshold"),
		.verify = bool_argument(fcinfo, 1),
		.min_score = fraction_argument(fcinfo, 2, "min_score")};
	int pin = query_pin();
	Graph *graph = graph_begin(catalog, &options);
	Sorter *sorter = sorter_begin(&(SorterSpec){
		types, ALL_COLUMNS, keys, lengthof(keys), graph->kilobytes});
	const TupleTableSlot *row;

	InitMaterializedSRF(fcinfo, 0);
	graph_edges(graph, graph_guess(graph, NULL, NULL), sort_edge, sorter);
	graph_end(graph);
	kept_end(catalog);
	while ((row = sorter_next(sorter)) != NULL)
		row_return(fcinfo, row);
	sorter_end(sorter);
	query_unpin(pin);
	return (Datum) 0;
}
