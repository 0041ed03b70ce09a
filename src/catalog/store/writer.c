/*
 * writer.c
 *		Stores the columns of a table or a file in a catalog.
 *
 * Rows travel to one INSERT as an array of records, a batch at a time.
 */
#include "postgres.h"

#include "access/xact.h"
#include "catalog/pg_class.h"
#include "catalog/pg_type.h"
#include "utils/array.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"
#include "utils/memutils.h"
#include "utils/timestamp.h"

#include "catalog/store/document.h"
#include "catalog/store/ref.h"
#include "catalog/store/writer.h"
#include "compat.h"
#include "type/minhash.h"

/* A batch is copied a few times on its way. */
#define BATCH_BYTES (256 * 1024)

/* Every field but the first, entry_id, which the table generates. */
#define FIRST_WRITTEN (CAT_ENTRY_ID + 1)

typedef struct Row
{
	Datum values[CAT_FIELDS];
	bool nulls[CAT_FIELDS];
} Row;

const char *
source_kind_name(char relkind)
{
	switch (relkind)
	{
		case RELKIND_RELATION:
			return "table";
		case RELKIND_PARTITIONED_TABLE:
			return "partitioned table";
		case RELKIND_MATVIEW:
			return "materialized view";
		case RELKIND_FOREIGN_TABLE:
			return "foreign table";
		case RELKIND_VIEW:
			return "view";
		default:
			return NULL;
	}
}

const char *
catalog_source_condition(const Catalog *catalog, CatalogQuery *query,
						 Oid relation, const char *name)
{
	if (!OidIsValid(relation))
	{
		query_add_text(query, name);
		return psprintf("relation IS NULL AND table_name = $%d", query->count);
	}
	query_add(query, OIDOID, ObjectIdGetDatum(relation));
	return psprintf("%s.lshensemble_ref_table(relation) = $%d",
					catalog->extension, query->count);
}

void
catalog_forget(const Catalog *catalog, Oid relation, const char *name)
{
	CatalogQuery query = {.flags = QUERY_VOLATILE | QUERY_LOOKUP};
	const char *condition =
		catalog_source_condition(catalog, &query, relation, name);
	Datum found;

	query.sql = psprintf("DELETE FROM %s WHERE %s", catalog->name, condition);
	query_run(&query);
	if (!IsolationUsesXactSnapshot())
		return;

	/* Rows written since the snapshot would stand beside the new ones. */
	query.sql = psprintf("SELECT true FROM %s WHERE %s LIMIT 1", catalog->name,
						 condition);
	query.flags = QUERY_LATEST | QUERY_LOOKUP;
	if (query_value(&query, &found))
		ereport(
			ERROR,
			(errcode(ERRCODE_T_R_SERIALIZATION_FAILURE),
			 errmsg("could not serialize access to column catalog %s",
					catalog->name),
			 errdetail("Another transaction has just sketched \"%s\".", name),
			 errhint("Run this again.")));
}

static void
set(Row *row, CatalogField field, Datum value)
{
	row->values[field] = value;
	row->nulls[field] = false;
}

static void
set_text(Row *row, CatalogField field, const char *value)
{
	if (value != NULL)
		set(row, field, CStringGetTextDatum(value));
}

static void
set_number(Row *row, CatalogField field, const char *canonical)
{
	set(row, field,
		DirectFunctionCall3(numeric_in, CStringGetDatum(canonical),
							ObjectIdGetDatum(InvalidOid), Int32GetDatum(-1)));
}

/* Each of printf's conversions in the cause stands for something left out. */
static Datum
skip_details(const SourceNotes *notes)
{
	Document *details = document_begin();
	StringInfo cause = makeStringInfo();

	for (const char *at = notes->cause; at != NULL && *at != '\0'; at++)
	{
		if (*at != '%')
			appendStringInfoChar(cause, *at);
		else
		{
			at += strspn(at + 1, "0123456789$.*lz");
			at += at[1] != '\0';
			appendStringInfoString(cause, "...");
		}
	}
	if (notes->cause != NULL)
		document_add_text(details, "cause", cause->data);
	return notes->details == NULL
			   ? JsonbPGetDatum(document_end(details))
			   : DirectFunctionCall2(jsonb_concat,
									 JsonbPGetDatum(notes->details),
									 JsonbPGetDatum(document_end(details)));
}

static Row
source_row(const SourceProfile *source, const SourceNotes *notes)
{
	Row row = {0};

	memset(row.nulls, true, sizeof(row.nulls));
	if (OidIsValid(source->relation))
	{
		set_text(&row, CAT_SOURCE_KIND,
				 source_kind_name(get_rel_relkind(source->relation)));
		set_text(&row, CAT_SCHEMA_NAME,
				 get_namespace_name(get_rel_namespace(source->relation)));
		set(&row, CAT_RELATION,
			Int64GetDatum(ref_make(source->relation, InvalidAttrNumber)));
	}
	else
		set_text(&row, CAT_SOURCE_KIND, "file");
	set_text(&row, CAT_TABLE_NAME, source->name);
	set_text(&row, CAT_SOURCE_STATE, notes->state);
	set_text(&row, CAT_SKETCHED_FOR, notes->sketched_for);
	set(&row, CAT_SKETCHED_AT, TimestampTzGetDatum(GetCurrentTimestamp()));
	set(&row, CAT_IS_UNIQUE, BoolGetDatum(false));
	if (source->column_count == 0)
	{
		set_text(&row, CAT_SKIPPED, notes->skipped);
		set(&row, CAT_DETAILS, skip_details(notes));
	}
	return row;
}

static void
set_values(Row *row, const ColumnProfile *column)
{
	const ColumnFacts *facts = &column->facts;

	set_text(row, CAT_VALUE_KIND, value_kind_name(facts->kind));
	set_text(row, CAT_ROLE, column_role_name(facts->role));
	set(row, CAT_VALUE_COUNT, Int64GetDatum(column->value_count));
	set(row, CAT_DISTINCT_VALUES, Int64GetDatum((int64) facts->distinct));
	set(row, CAT_IS_UNIQUE, BoolGetDatum(facts->is_unique));
	if (column->least != NULL && (facts->has_range || facts->is_untyped))
	{
		set_number(row, CAT_MIN_VALUE, column->least);
		set_number(row, CAT_MAX_VALUE, column->greatest);
	}
	if (column->signature != NULL)
		set(row, CAT_SIGNATURE, minhash_pack(column->signature));
	if (column->loose != NULL)
		set(row, CAT_LOOSE_SIGNATURE, minhash_pack(column->loose));
}

static void
set_column(Row *row, const Catalog *catalog, const SourceProfile *source,
		   int place)
{
	const ColumnProfile *column = &source->columns[place];
	const ColumnFacts *facts = &column->facts;

	set_text(row, CAT_COLUMN_NAME, column->name);
	set_text(row, CAT_TYPE_NAME, column->type_name);
	set_text(row, CAT_KEY_KIND, key_kind_name(facts->key));
	set_text(row, CAT_COLUMN_WORDS, facts->stem);
	set_text(row, CAT_TABLE_WORDS, facts->table_stem);
	set(row, CAT_NAMED_AS_KEY, BoolGetDatum(facts->named_as_key));
	set(row, CAT_IS_SAMPLE, BoolGetDatum(facts->is_sample));
	set(row, CAT_ROW_COUNT, Int64GetDatum((int64) facts->rows));
	if (column->details != NULL)
		set(row, CAT_DETAILS, JsonbPGetDatum(column->details));

	if (column->attributes != NULL)
		set(row, CAT_ATTRIBUTES,
			ref_array(catalog->types[CAT_RELATION], source->relation,
					  column->attributes, column->attribute_count));
	if (column->attributes == NULL || column->attribute_count == 1)
		set(row, CAT_COLUMN_NUMBER,
			Int32GetDatum(column->attributes != NULL ? column->attributes[0]
													 : place + 1));

	if (facts->kind != KIND_NONE)
		set_values(row, column);
	else
		set_text(row, CAT_SKIPPED,
				 column->skipped != NULL ? column->skipped
										 : psprintf("type %s is not supported",
													column->type_name));
}

/* Also gives the statement that inserts an array of such records. */
static TupleDesc
describe_records(const Catalog *catalog, const char **sql)
{
	TupleDesc record = CreateTemplateTupleDesc(CAT_FIELDS - FIRST_WRITTEN);
	StringInfo names = makeStringInfo();
	StringInfo definitions = makeStringInfo();

	for (int i = FIRST_WRITTEN; i < CAT_FIELDS; i++)
	{
		const char *comma = i > FIRST_WRITTEN ? ", " : "";

		TupleDescInitEntry(record, (AttrNumber) (i - FIRST_WRITTEN + 1),
						   catalog_field_name(i), catalog->types[i], -1, 0);
		appendStringInfo(names, "%s%s", comma, catalog_field_name(i));
		appendStringInfo(definitions, "%s%s %s", comma, catalog_field_name(i),
						 format_type_be(catalog->types[i]));
	}
	*sql =
		psprintf("INSERT INTO %s (%s) SELECT %s FROM unnest($1) AS r (%s)",
				 catalog->name, names->data, names->data, definitions->data);
	return BlessTupleDesc(record);
}

void
catalog_append(const Catalog *catalog, const SourceProfile *source,
			   const SourceNotes *notes)
{
	MemoryContext batch = AllocSetContextCreate(
		CurrentMemoryContext, "catalog rows", ALLOCSET_DEFAULT_SIZES);
	const char *sql;
	TupleDesc record = describe_records(catalog, &sql);
	Row shared = source_row(source, notes);
	MemoryContext caller = MemoryContextSwitchTo(batch);
	int rows = Max(source->column_count, 1);

	for (int next = 0; next < rows; MemoryContextReset(batch))
	{
		CatalogQuery query = {.sql = sql,
							  .flags = QUERY_VOLATILE | QUERY_LOOKUP};
		ArrayBuildState *records = NULL;

		for (size_t bytes = 0; next < rows && bytes < BATCH_BYTES; next++)
		{
			Row row = shared;
			HeapTuple tuple;

			if (source->column_count > 0)
				set_column(&row, catalog, source, next);
			tuple = heap_form_tuple(record, row.values + FIRST_WRITTEN,
									row.nulls + FIRST_WRITTEN);
			records = accumArrayResult(records, HeapTupleGetDatum(tuple),
									   false, RECORDOID, batch);
			bytes += tuple->t_len;
		}
		query_add(&query, RECORDARRAYOID, makeArrayResult(records, batch));
		query_run(&query);
	}
	MemoryContextSwitchTo(caller);
	MemoryContextDelete(batch);
}

void
catalog_replace(const Catalog *catalog, const SourceProfile *source,
				const SourceNotes *notes)
{
	catalog_forget(catalog, source->relation, source->name);
	catalog_append(catalog, source, notes);
}
