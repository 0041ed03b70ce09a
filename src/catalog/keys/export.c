/*
 * export.c
 *		export_joins: picks the tables and the writer.
 */
#include "postgres.h"

#include "catalog/pg_type.h"
#include "utils/array.h"
#include "utils/builtins.h"

#include "catalog/keys/writers.h"
#include "catalog/store/arguments.h"

PG_FUNCTION_INFO_V1(export_joins);

typedef void (*SchemaWriter)(SchemaModel *model, StringInfo out);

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

/* These go by the caller's search_path. */
static SourceName *
names_argument(ArrayType *array, int *count)
{
	SourceName *names;
	Datum *texts;
	bool *nulls;

	deconstruct_array(array, TEXTOID, -1, false, TYPALIGN_INT, &texts, &nulls,
					  count);
	names = palloc0(*count * sizeof(SourceName));
	for (int i = 0; i < *count; i++)
		if (!nulls[i])
			names[i] = source_name(TextDatumGetCString(texts[i]));
	return names;
}

Datum
export_joins(PG_FUNCTION_ARGS)
{
	SchemaWriter write = writer_for(text_argument(fcinfo, 0));
	int32 distance = limit_argument(fcinfo, 2, "distance");
	Catalog *catalog = catalog_find(text_argument(fcinfo, 3));
	int count = 0;
	const SourceName *names =
		PG_ARGISNULL(1) ? NULL
						: names_argument(PG_GETARG_ARRAYTYPE_P(1), &count);
	int pin = query_pin();
	StringInfo out = makeStringInfo();
	List *relations = NIL;
	SchemaModel *model;

	for (int i = 0; i < count; i++)
		relations =
			lappend_oid(relations, schema_relation_named(catalog, names[i]));
	model = schema_load(catalog, SCHEMA_MIN_SCORE, true);
	if (names != NULL)
		schema_narrow(model, relations,
					  distance == NO_LIMIT ? PG_INT32_MAX : distance);
	schema_load_columns(model);
	write(model, out);
	query_unpin(pin);
	PG_RETURN_TEXT_P(cstring_to_text_with_len(out->data, out->len));
}
