/*
 * export.c
 *		export_joins: picks the tables and the writer.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "utils/builtins.h"

#include "catalog/export/seen.h"
#include "catalog/export/writers.h"
#include "catalog/match/kept.h"
#include "catalog/store/arguments.h"

PG_FUNCTION_INFO_V1(export_joins);

typedef void (*SchemaWriter)(SchemaModel *model, StringInfo out);

typedef struct Neighbourhood
{
	List *centres; /* of SourceId */
	int distance;
} Neighbourhood;

static SchemaWriter
writer_for(const char *format)
{
	static const struct
	{
		const char *name;
		SchemaWriter write;
	} formats[] = {
		{"sql", schema_write_sql},	 {"mermaid", schema_write_mermaid},
		{"dbml", schema_write_dbml}, {"dbt", schema_write_dbt},
		{"dot", schema_write_dot},	 {"json", schema_write_json}};

	for (size_t i = 0; format != NULL && i < lengthof(formats); i++)
		if (pg_strcasecmp(format, formats[i].name) == 0)
			return formats[i].write;
	ereport(
		ERROR,
		(errcode(ERRCODE_INVALID_PARAMETER_VALUE),
		 errmsg("unknown format \"%s\"", format != NULL ? format : ""),
		 errhint("The formats are sql, mermaid, dbml, dbt, dot and json.")));
}

/* For each table, the edges to the nearest centre; -1 if that is too many. */
static int *
measure_distances(SchemaModel *model, const Neighbourhood *around)
{
	List *centres = NIL;
	bool has_grown = true;
	const ListCell *cell;
	int *steps;

	foreach(cell, around->centres)
		centres = lappend(
			centres, schema_table(model, *(const SourceId *) lfirst(cell)));
	steps = memset(palloc(list_length(model->tables) * sizeof(int)), -1,
				   list_length(model->tables) * sizeof(int));
	foreach(cell, centres)
		steps[((const SchemaTable *) lfirst(cell))->place] = 0;
	for (int step = 0; step < around->distance && has_grown; step++)
	{
		CHECK_FOR_INTERRUPTS();
		has_grown = false;
		foreach(cell, model->edges)
		{
			const SchemaEdge *edge = lfirst(cell);
			int *from = &steps[edge->from->place];
			int *to = &steps[edge->to->place];

			if (Max(*from, *to) == step && Min(*from, *to) < 0)
			{
				*(*from < 0 ? from : to) = step + 1;
				has_grown = true;
			}
		}
	}
	return steps;
}

/* A SchemaUse that leaves in the model only what is near enough. */
static List *
narrow(SchemaModel *model, void *around)
{
	const int *steps = measure_distances(model, around);
	List *tables = NIL;
	List *edges = NIL;
	ListCell *cell;

	foreach(cell, model->tables)
	{
		SchemaTable *table = lfirst(cell);

		table->is_shown = steps[table->place] >= 0;
		if (table->is_shown)
			tables = lappend(tables, table);
	}
	foreach(cell, model->edges)
	{
		SchemaEdge *edge = lfirst(cell);

		if (edge->from->is_shown && edge->to->is_shown)
			edges = lappend(edges, edge);
	}
	model->tables = tables;
	return model->edges = edges;
}

Datum
export_joins(PG_FUNCTION_ARGS)
{
	SchemaWriter write = writer_for(text_argument(fcinfo, 0));
	int32 distance = limit_argument(fcinfo, 2, "distance");
	Catalog *catalog = catalog_find(text_argument(fcinfo, 3));
	List *texts = texts_argument(fcinfo, 1);
	SourceName *names = palloc0(list_length(texts) * sizeof(SourceName));
	SourceId *centres = palloc(list_length(texts) * sizeof(SourceId));
	Neighbourhood around = {NIL,
							distance == NO_LIMIT ? PG_INT32_MAX : distance};
	StringInfo out = makeStringInfo();
	SchemaModel *model;
	ListCell *cell;
	int pin;

	/* These go by the caller's search_path. */
	for (int i = 0; i < list_length(texts); i++)
		if (list_nth(texts, i) != NULL)
			names[i] = source_name(list_nth(texts, i));
	pin = query_pin();
	for (int i = 0; i < list_length(texts); i++)
	{
		centres[i] = schema_source_named(catalog, names[i]);
		around.centres = lappend(around.centres, &centres[i]);
	}

	model = schema_load(catalog, schema_min_score, SCHEMA_VERIFIED,
						PG_ARGISNULL(1) ? NULL : narrow, &around);
	foreach(cell, PG_ARGISNULL(1) ? scope_sources(catalog) : NIL)
		schema_table(model, *(const SourceId *) lfirst(cell));
	schema_describe(model);
	write(model, out);
	kept_end(catalog);
	seen_record(model);
	query_unpin(pin);
	PG_RETURN_TEXT_P(cstring_to_text_with_len(out->data, out->len));
}
