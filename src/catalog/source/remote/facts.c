/*
 * facts.c
 *		What is known of the table that a foreign table stands for.
 *
 * The facts are in the extension's table lshensemble_remote_tables.  Anyone
 * may read it, as anyone may read pg_constraint.  Only this file writes to it,
 * for the owner of the foreign table.
 */
#include "postgres.h"

#include "access/htup_details.h"
#include "catalog/pg_class.h"
#include "catalog/pg_type.h"
#include "commands/defrem.h"
#include "foreign/foreign.h"
#include "utils/acl.h"
#include "utils/array.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"
#include "utils/syscache.h"

#include "catalog/source/remote/connection.h"
#include "catalog/source/remote/facts.h"
#include "catalog/store/catalog.h"
#include "compat.h"

PG_FUNCTION_INFO_V1(lshensemble_describe);
PG_FUNCTION_INFO_V1(lshensemble_record_facts);

#define FACTS_TABLE "lshensemble_remote_tables"

/* It reads only the system catalogs, so it waits for no table's lock. */
static const char describe_sql[] =
	"WITH RECURSIVE bases AS ("
	"  SELECT oid, oid AS base, typtypmod AS modifier FROM pg_type WHERE typbasetype = 0"
	"  UNION ALL SELECT t.oid, b.base, greatest(t.typtypmod, b.modifier) FROM pg_type t JOIN bases b ON b.oid = t.typbasetype),"
	" tree AS (SELECT oid AS root, oid FROM pg_class WHERE relkind = 'p'"
	"  UNION SELECT root, inhrelid FROM tree JOIN pg_inherits ON inhparent = tree.oid),"
	" partitions AS ("
	"  SELECT root AS oid, bool_or(c.relkind = 'f') AS has_foreign, array_agg(DISTINCT coalesce(a.attname, '')) FILTER (WHERE n IS NOT NULL) AS columns"
	"  FROM tree JOIN pg_class c USING (oid) LEFT JOIN pg_partitioned_table p ON partrelid = c.oid"
	"  LEFT JOIN LATERAL unnest(p.partattrs::int2[]) n ON true LEFT JOIN pg_attribute a ON attrelid = c.oid AND attnum = n GROUP BY 1),"
	" tables AS (SELECT c.*, nspname, has_schema_privilege(relnamespace, 'USAGE') AS is_visible"
	"  FROM pg_class c JOIN pg_namespace n ON n.oid = relnamespace"
	"  WHERE relkind IN ('r', 'p', 'm', 'v', 'f') AND nspname !~ '^pg_' AND nspname <> 'information_schema'"
	"  AND c.oid <> ALL (ARRAY(SELECT conrelid FROM pg_constraint WHERE conname ~ '^lshensemble_[a-z]+_format_'))),"
	" columns AS ("
	"  SELECT attrelid AS oid, jsonb_agg(jsonb_strip_nulls(jsonb_build_object("
	"    'number', attnum, 'name', attname, 'type', format_type(atttypid, atttypmod), 'base', format_type(t.oid, NULL),"
	"    'built_in', CASE WHEN t.typnamespace = 'pg_catalog'::regnamespace THEN t.typname END,"
	"    'modifier', nullif(greatest(atttypmod, b.modifier), -1), 'comment', col_description(attrelid, attnum),"
	"    'labels', CASE t.typtype WHEN 'e' THEN md5(ARRAY(SELECT enumlabel FROM pg_enum WHERE enumtypid = t.oid ORDER BY enumsortorder)::text) END,"
	"    'is_citext', nullif(t.typname = 'citext' AND t.typtype = 'b', false), 'is_domain', nullif(atttypid <> t.oid, false),"
	"    'is_not_null', nullif(attnotnull, false), 'is_virtual', nullif(attgenerated = 'v', false),"
	"    'collation', nullif(l.collname, 'default'), 'is_loose', nullif(NOT l.collisdeterministic, false))) ORDER BY attnum) AS list"
	"  FROM tables c JOIN pg_attribute ON attrelid = c.oid JOIN bases b ON b.oid = atttypid JOIN pg_type t ON t.oid = b.base"
	"  LEFT JOIN pg_collation l ON l.oid = attcollation"
	"  WHERE attnum > 0 AND NOT attisdropped AND is_visible AND has_column_privilege(attrelid, attnum, 'SELECT') GROUP BY 1),"
	" keys AS ("
	"  SELECT indrelid AS oid, jsonb_agg(jsonb_build_object('is_primary', indisprimary, 'is_immediate', indimmediate,"
	"    'columns', ARRAY(SELECT (SELECT attname FROM pg_attribute WHERE attrelid = indrelid AND attnum = n)"
	"      FROM unnest((indkey::int2[])[0:indnkeyatts - 1]) WITH ORDINALITY u (n, place) ORDER BY place)) ORDER BY indexrelid) AS list"
	"  FROM pg_index JOIN tables c ON c.oid = indrelid WHERE indisunique AND indisvalid AND indpred IS NULL GROUP BY 1),"
	" foreign_keys AS ("
	"  SELECT conrelid AS oid, jsonb_agg(jsonb_build_object('name', conname, 'schema', t.nspname, 'table', t.relname,"
	"    'columns', names.own, 'target_columns', names.target, 'is_valid', convalidated,"
	"    'is_plain', (confmatchtype = 's' OR cardinality(conkey) = 1) AND to_jsonb(k)->>'conenforced' IS DISTINCT FROM 'false') ORDER BY conname) AS list"
	"  FROM pg_constraint k JOIN tables t ON t.oid = confrelid, LATERAL ("
	"    SELECT array_agg((SELECT attname FROM pg_attribute WHERE attrelid = conrelid AND attnum = a) ORDER BY place),"
	"           array_agg((SELECT attname FROM pg_attribute WHERE attrelid = confrelid AND attnum = b) ORDER BY place)"
	"    FROM unnest(conkey, confkey) WITH ORDINALITY u (a, b, place)) names (own, target)"
	"  WHERE contype = 'f' AND conparentid = 0 GROUP BY 1) "
	"SELECT jsonb_strip_nulls(jsonb_build_object("
	"  'oid', c.oid::int8, 'schema', nspname, 'name', relname, 'kind', relkind, 'is_partition', nullif(relispartition, false),"
	"  'created', (SELECT xmin::text FROM pg_attribute WHERE attrelid = c.oid AND attname = 'ctid'),"
	"  'persistence', relpersistence, 'version', current_setting('server_version_num')::int,"
	"  'has_children', relkind <> 'p' AND relhassubclass AND EXISTS (SELECT FROM pg_inherits WHERE inhparent = c.oid),"
	"  'has_foreign_partition', p.has_foreign, 'partition_columns', p.columns, 'hides_rows', row_security_active(c.oid),"
	"  'is_whole', is_visible AND has_table_privilege(c.oid, 'SELECT'), 'comment', col_description(c.oid, 0),"
	"  'constraints', ARRAY(SELECT conname FROM pg_constraint WHERE conrelid = c.oid ORDER BY 1),"
	"  'columns', coalesce(a.list, '[]'), 'keys', k.list, 'references', f.list)) "
	"FROM tables c LEFT JOIN partitions p USING (oid) LEFT JOIN columns a USING (oid) LEFT JOIN keys k USING (oid) "
	"LEFT JOIN foreign_keys f USING (oid) ORDER BY c.oid";

/* (server oid) gives the facts of each table and view there. */
Datum
lshensemble_describe(PG_FUNCTION_ARGS)
{
	ReturnSetInfo *result = (ReturnSetInfo *) fcinfo->resultinfo;
	const PGresult *rows = remote_query(PG_GETARG_OID(0), describe_sql, NULL);

	InitMaterializedSRF(fcinfo, 0);
	for (int i = 0; i < PQntuples(rows); i++)
	{
		const char *facts = remote_text(rows, i, 0);
		Datum values[] = {
			Int32GetDatum(i),
			DirectFunctionCall1(
				jsonb_in, CStringGetDatum(facts != NULL ? facts : "{}"))};

		tuplestore_putvalues(result->setResult, result->setDesc, values,
							 (bool[]){false, false});
	}
	return (Datum) 0;
}

/* (relations regclass[], facts jsonb[]) replaces what is known of them. */
Datum
lshensemble_record_facts(PG_FUNCTION_ARGS)
{
	ArrayType *relations = PG_GETARG_ARRAYTYPE_P(0);
	Oid schema = extension_schema();
	HeapTuple class = SearchSysCacheCopy2(
		RELNAMENSP, CStringGetDatum(FACTS_TABLE), ObjectIdGetDatum(schema));
	CatalogQuery query = {
		.sql = psprintf(
			"WITH gone AS (DELETE FROM %1$s." FACTS_TABLE
			" WHERE NOT EXISTS (SELECT FROM pg_foreign_table WHERE ftrelid = %1$s.lshensemble_ref_table(relation)) "
			"OR %1$s.lshensemble_ref_table(relation) IN (SELECT unnest($1)::oid)) "
			"INSERT INTO %1$s." FACTS_TABLE
			" SELECT relation::text::%1$s.lshensemble_ref, facts "
			"FROM unnest($1, $2) f (relation, facts) WHERE facts IS NOT NULL AND relation IS NOT NULL",
			quote_identifier(get_namespace_name(schema))),
		.flags = QUERY_VOLATILE};
	int count = ArrayGetNItems(ARR_NDIM(relations), ARR_DIMS(relations));
	int pin = query_pin();
	Oid caller;
	int context;

	if (class == NULL || array_contains_nulls(relations))
		elog(ERROR, "could not record the facts of foreign tables");
	for (int i = 0; i < count; i++)
	{
		Oid relation = ((const Oid *) ARR_DATA_PTR(relations))[i];

		if (!compat_owns_relation(relation))
			aclcheck_error(ACLCHECK_NOT_OWNER, OBJECT_FOREIGN_TABLE,
						   get_rel_name(relation));
	}
	query_add_pointer(&query, REGCLASSARRAYOID, relations);
	query_add(&query, JSONBARRAYOID, PG_GETARG_DATUM(1));

	/* An error restores the role, when its transaction ends. */
	GetUserIdAndSecContext(&caller, &context);
	SetUserIdAndSecContext(((Form_pg_class) GETSTRUCT(class))->relowner,
						   context | SECURITY_LOCAL_USERID_CHANGE |
							   SECURITY_RESTRICTED_OPERATION);
	query_run(&query);
	SetUserIdAndSecContext(caller, context);
	query_unpin(pin);
	PG_RETURN_VOID();
}

Jsonb *
remote_facts(Oid relation)
{
	CatalogQuery query = {
		.sql = psprintf(
			"SELECT facts FROM %1$s." FACTS_TABLE
			" WHERE %1$s.lshensemble_ref_table(relation) OPERATOR(pg_catalog.=) $1 LIMIT 1",
			quote_identifier(get_namespace_name(extension_schema()))),
		.flags = QUERY_LOOKUP};
	Datum facts;

	query_add(&query, OIDOID, ObjectIdGetDatum(relation));
	return query_value(&query, &facts) ? DatumGetJsonbP(facts) : NULL;
}

bool
remote_is_mirror(Oid relation)
{
	return get_rel_relkind(relation) == RELKIND_FOREIGN_TABLE &&
		   remote_server_is_ours(GetForeignTable(relation)->serverid);
}

static const char *
option_or(const List *options, const char *name, const char *otherwise)
{
	const ListCell *cell;

	foreach(cell, options)
		if (strcmp(lfirst_node(DefElem, cell)->defname, name) == 0)
			return defGetString(lfirst(cell));
	return otherwise;
}

char *
remote_table_sql(Oid relation)
{
	const List *options = GetForeignTable(relation)->options;

	return quote_qualified_identifier(
		option_or(options, "schema_name",
				  get_namespace_name(get_rel_namespace(relation))),
		option_or(options, "table_name", get_rel_name(relation)));
}

const char *
remote_column_name(Oid relation, AttrNumber attribute)
{
	return option_or(GetForeignColumnOptions(relation, attribute),
					 "column_name", get_attname(relation, attribute, false));
}
