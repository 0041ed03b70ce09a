/*
 * trace.c
 *		The graph under other weights, and its candidates, for "make fit-keys".
 *
 * The extension declares no SQL function for it.
 */
#include "postgres.h"

#include <math.h>

#include "utils/builtins.h"

#include "catalog/graph/edges.h"
#include "catalog/store/arguments.h"
#include "compat.h"
#include "rank/model.h"

PG_FUNCTION_INFO_V1(lshensemble_trace_graph);

/* A candidate has its features, and an edge its score. */
static void
put_row(ReturnSetInfo *result, const Check *check, const Features *features,
		const double *score)
{
	const Entry *sides[] = {check->source, check->target};
	bytea *bytes = palloc(VARHDRSZ + sizeof(features->of));
	Datum values[9];
	bool nulls[lengthof(values)] = {0};
	int column = 0;

	for (size_t i = 0; i < lengthof(sides); i++)
	{
		values[column++] = CStringGetTextDatum(
			sides[i]->schema_name != NULL ? sides[i]->schema_name : "");
		values[column++] = CStringGetTextDatum(sides[i]->table_name);
		values[column++] = entry_part_names(sides[i]);
	}
	SET_VARSIZE(bytes, VARHDRSZ + sizeof(features->of));
	memcpy(VARDATA(bytes), features->of, sizeof(features->of));
	values[column++] = Int32GetDatum(features->judge);
	nulls[column] = score == NULL;
	values[column++] = Float8GetDatum(score != NULL ? *score : 0);
	nulls[column] = score != NULL;
	values[column] = PointerGetDatum(bytes);
	tuplestore_putvalues(result->setResult, result->setDesc, values, nulls);
}

static void
put_candidate(const Candidate *candidate, void *result)
{

	put_row(result, &candidate->check, &candidate->features, NULL);
}

static void
put_edge(Graph *graph, const Edge *edge, void *result)
{
	if (edge->features != NULL)
		put_row(result, edge->check, edge->features, &edge->score);
}

static const float *
weights_argument(ArrayType *array)
{
	const float *weights = (const float *) ARR_DATA_PTR(array);
	bool is_valid =
		!ARR_HASNULL(array) &&
		ArrayGetNItems(ARR_NDIM(array), ARR_DIMS(array)) == WEIGHT_COUNT;

	for (int i = 0; is_valid && i < WEIGHT_COUNT; i++)
		is_valid = fabsf(weights[i]) < PG_INT16_MAX;
	if (!is_valid)
		ereport(ERROR,
				(errcode(ERRCODE_INVALID_PARAMETER_VALUE),
				 errmsg("weights must be %d small numbers", WEIGHT_COUNT)));
	return weights;
}

Datum
lshensemble_trace_graph(PG_FUNCTION_ARGS)
{
	GraphOptions options = {
		.threshold = fraction_argument(fcinfo, 0, "threshold"),
		.min_score = fraction_argument(fcinfo, 1, "min_score"),
		.verify = true,
		.weights = weights_argument(PG_GETARG_ARRAYTYPE_P(2)),
		.trace = PG_GETARG_BOOL(3) ? put_candidate : NULL,
		.trace_state = fcinfo->resultinfo};
	Catalog *catalog = catalog_find(text_argument(fcinfo, 4));
	int pin = query_pin();
	Graph *graph = graph_begin(catalog, &options);

	InitMaterializedSRF(fcinfo, 0);
	graph_edges(graph, graph_guess(graph, NULL, NULL), put_edge,
				fcinfo->resultinfo);
	graph_end(graph);
	query_unpin(pin);
	return (Datum) 0;
}
