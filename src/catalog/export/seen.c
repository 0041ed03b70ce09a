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
#include "miscadmin.h"
#include "utils/acl.h"
#include "utils/guc.h"

#include "catalog/export/seen.h"
#include "catalog/store/document.h"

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
	const ListCell *cell;
	Document *keys;

	if (!marks_seen || XactReadOnly ||
		!has_privs_of_role(GetUserId(), catalog->owner))
		return;
	keys = document_begin();
	document_open_array(keys, "keys");
	foreach(cell, model->edges)
	{
		const SchemaEdge *edge = lfirst(cell);

		document_open_object(keys, NULL);
		add_side(keys, "from", edge->source);
		add_side(keys, "to", edge->target);
		document_add_text(keys, "status", join_status_name(edge->status));
		if (edge->orphan_rows != NOT_COUNTED)
			document_add_integer(keys, "orphan_rows", edge->orphan_rows);
		document_close_object(keys);
	}
	document_close_array(keys);
	query.sql = psprintf(
		"SELECT %1$s.lshensemble_mark_seen(%1$s.lshensemble_select(NULL, $1), $2->'keys', false)",
		catalog->extension);
	query_add_text(&query, catalog->name);
	query_add_pointer(&query, JSONBOID, document_end(keys));
	query_attempt(write_keys, &query, ATTEMPT_KEEP);
}
