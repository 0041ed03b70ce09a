/*
 * seen.c
 *		The edges that a person has been shown, with which check_keys compares.
 *
 * They are taken from the model that is being written, so that no rows are
 * read twice.  One that fails to be recorded counts as new, which is safe.
 */
#include "postgres.h"

#include "access/xact.h"
#include "catalog/pg_type.h"
#include "common/hashfn.h"
#include "miscadmin.h"
#include "utils/acl.h"
#include "utils/guc.h"

#include "catalog/export/seen.h"
#include "catalog/match/kept.h"
#include "catalog/store/document.h"

PG_FUNCTION_INFO_V1(lshensemble_count_keys);

static bool marks_seen = false;

void
seen_init(void)
{
	DefineCustomBoolVariable(
		"lshensemble.mark_seen",
		"Records the foreign keys that are listed or exported, for check_keys.",
		NULL, &marks_seen, false, PGC_USERSET, GUC_NOT_IN_SAMPLE, NULL, NULL,
		NULL);
}

static void
add_side(Document *keys, const char *name, const Entry *side)
{
	document_add_text(keys, psprintf("%s_schema", name), side->schema_name);
	document_add_text(keys, psprintf("%s_table", name), side->table_name);
	document_open_array(keys, psprintf("%s_columns", name));
	for (int i = 0; i < side->part_count; i++)
		document_add_text(keys, NULL, side->part_names[i]);
	document_close_array(keys);
}

/* Unlike its names, it stays through a rename.  A file has only names. */
static void
add_identity(Document *keys, const SchemaEdge *edge)
{
	const Entry *sides[] = {edge->source, edge->target};
	uint64 identity = 0;

	for (size_t i = 0; i < lengthof(sides); i++)
	{
		if (entry_references(edge->from->shape->catalog, sides[i]) == NULL)
			return;
		identity = hash_bytes_extended(
			(const uint8 *) sides[i]->attributes,
			sides[i]->part_count * (int) sizeof(AttrNumber),
			hash_combine64(identity, source_identity(sides[i]->source)));
	}
	document_add_integer(keys, "identity", (int64) identity);
}

/* A policy may hide orphans, or the rows that they refer to. */
static bool
is_counted(const SchemaEdge *edge)
{
	return edge->orphan_rows != NOT_COUNTED &&
		   (edge->is_believed ||
			!(edge->from->shape->hides_rows || edge->to->shape->hides_rows));
}

/* As lshensemble_seen_keys takes them. */
static Jsonb *
list_keys(const SchemaModel *model)
{
	Document *keys = document_begin();
	const ListCell *cell;

	document_open_array(keys, "keys");
	foreach(cell, model->edges)
	{
		const SchemaEdge *edge = lfirst(cell);

		document_open_object(keys, NULL);
		add_side(keys, "from", edge->source);
		add_side(keys, "to", edge->target);
		document_add_text(keys, "status", join_status_name(edge->status));
		add_identity(keys, edge);
		document_add_bool(keys, "is_believed", edge->is_believed);
		if (is_counted(edge))
			document_add_integer(keys, "orphan_rows", edge->orphan_rows);
		document_close_object(keys);
	}
	document_close_array(keys);
	return document_end(keys);
}

/* (catalog regclass) gives the keys for a check, and records none as seen. */
Datum
lshensemble_count_keys(PG_FUNCTION_ARGS)
{
	Catalog *catalog = catalog_find(qualified_table_name(PG_GETARG_OID(0)));
	int pin = query_pin();
	SchemaModel *model =
		schema_load(catalog, schema_min_score, SCHEMA_RECOUNTED, NULL, NULL);
	Jsonb *keys;

	schema_describe(model);
	keys = list_keys(model);
	kept_end(catalog);
	query_unpin(pin);
	PG_RETURN_JSONB_P(keys);
}

static void
write_keys(void *query)
{
	query_run(query);
}

void
seen_record(const SchemaModel *model)
{
	const Catalog *catalog = model->catalog;
	CatalogQuery query = {.flags = QUERY_VOLATILE};

	if (!marks_seen || XactReadOnly ||
		!has_privs_of_role(GetUserId(), catalog->owner))
		return;
	query.sql = psprintf(
		"SELECT %1$s.lshensemble_mark_seen(%1$s.lshensemble_select(NULL, $1), $2, false)",
		catalog->extension);
	query_add_text(&query, catalog->name);
	query_add_pointer(&query, JSONBOID, list_keys(model));
	query_attempt(write_keys, &query, ATTEMPT_KEEP);
}
