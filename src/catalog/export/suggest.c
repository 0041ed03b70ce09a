/*
 * suggest.c
 *		suggest_foreign_keys: the model's edges as rows.
 */
#include "postgres.h"

#include "utils/builtins.h"

#include "catalog/export/constraints.h"
#include "catalog/export/queries.h"
#include "catalog/export/seen.h"
#include "catalog/match/kept.h"
#include "catalog/store/arguments.h"
#include "catalog/store/sorter.h"
#include "compat.h"

PG_FUNCTION_INFO_V1(suggest_foreign_keys);

enum
{
	OUT_FROM,
	OUT_TO = OUT_FROM + 3,
	OUT_STATUS = OUT_TO + 3,
	OUT_SCORE,
	OUT_REASON,
	OUT_CARDINALITY,
	OUT_SOURCE_ROWS,
	OUT_ORPHAN_ROWS,
	OUT_PLACEHOLDER_ROWS,
	OUT_ADD_CONSTRAINT,
	OUT_ORPHAN_QUERY
};

static void
set_columns(TupleTableSlot *row, int first, const Entry *side)
{
	row_set_text(row, first, side->schema_name);
	row_set_text(row, first + 1, side->table_name);
	row_set(row, first + 2, entry_part_names(side));
}

static void
set_count(TupleTableSlot *row, int column, int64 count)
{
	if (count != NOT_COUNTED)
		row_set(row, column, Int64GetDatum(count));
}

static void
set_edge(TupleTableSlot *row, const SchemaEdge *edge)
{
	set_columns(row, OUT_FROM, edge->source);
	set_columns(row, OUT_TO, edge->target);
	row_set_text(row, OUT_STATUS, join_status_name(edge->status));
	row_set(row, OUT_SCORE, Float8GetDatum(edge->score));
	row_set_text(row, OUT_REASON, edge->reason);
	row_set_text(row, OUT_CARDINALITY, edge_cardinality(edge));
	set_count(row, OUT_SOURCE_ROWS, edge->source_rows);
	set_count(row, OUT_ORPHAN_ROWS, edge->orphan_rows);
	set_count(row, OUT_PLACEHOLDER_ROWS, edge->placeholder_rows);
	row_set_text(row, OUT_ADD_CONSTRAINT, edge_add_constraint(edge));
	row_set_text(row, OUT_ORPHAN_QUERY, edge_orphans_sql(edge));
}

Datum
suggest_foreign_keys(PG_FUNCTION_ARGS)
{
	double min_score = fraction_argument(fcinfo, 0, "min_score");
	Catalog *catalog = catalog_find(text_argument(fcinfo, 2));
	int pin = query_pin();
	SchemaModel *model = schema_load(
		catalog, min_score,
		bool_argument(fcinfo, 1) ? SCHEMA_VERIFIED : SCHEMA_ESTIMATED, NULL,
		NULL);
	TupleTableSlot *row;
	ListCell *cell;

	schema_describe(model);
	schema_plan_constraints(model);
	kept_end(catalog);
	seen_record(model);
	InitMaterializedSRF(fcinfo, 0);
	row = MakeSingleTupleTableSlot(
		CreateTupleDescCopy(((ReturnSetInfo *) fcinfo->resultinfo)->setDesc),
		&TTSOpsVirtual);
	foreach(cell, model->edges)
	{
		ExecStoreAllNullTuple(row);
		set_edge(row, lfirst(cell));
		row_return(fcinfo, row);
	}
	ExecDropSingleTupleTableSlot(row);
	query_unpin(pin);
	return (Datum) 0;
}
