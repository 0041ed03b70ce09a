/*
 * ref.c
 *		lshensemble_ref: a reference to a table or to one of its columns.
 *
 * Like regclass, it is stored as numbers and written as a name, so it follows
 * a rename and finds its object again after a restore.  Unlike regclass, it
 * can name a column, and an object that is gone reads and writes as "-".  A
 * column catalog therefore never fails a restore that leaves tables out, and
 * never carries an OID into a database where it means something else.
 */
#include "postgres.h"

#include "access/htup_details.h"
#include "catalog/namespace.h"
#include "catalog/pg_attribute.h"
#include "catalog/pg_class.h"
#include "catalog/pg_type.h"
#include "fmgr.h"
#include "libpq/pqformat.h"
#include "utils/array.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"
#include "utils/syscache.h"
#include "utils/varlena.h"

#include "catalog/store/ref.h"

#define REF_GONE 0
#define GONE_TEXT "-"

static int64
ref_from_name(const char *name)
{
	List *parts;
	Oid table;
	AttrNumber column;

	if (strcmp(name, GONE_TEXT) == 0)
		return REF_GONE;
	if (!SplitIdentifierString(pstrdup(name), '.', &parts) ||
		list_length(parts) < 2 || list_length(parts) > 3)
		ereport(ERROR,
				(errcode(ERRCODE_INVALID_TEXT_REPRESENTATION),
				 errmsg("invalid table or column reference: \"%s\"", name),
				 errhint("Write schema.table or schema.table.column.")));

	table = get_relname_relid(lsecond(parts),
							  get_namespace_oid(linitial(parts), true));
	if (!OidIsValid(table) || list_length(parts) == 2)
		return ref_make(table, InvalidAttrNumber);

	column = get_attnum(table, lthird(parts));
	return column > 0 ? ref_make(table, column) : REF_GONE;
}

/* The quoted, qualified name of a table; NULL if a restore cannot find it. */
static char *
table_name(Oid table)
{
	HeapTuple tuple = SearchSysCache1(RELOID, ObjectIdGetDatum(table));
	Form_pg_class form;
	char *name = NULL;

	if (!HeapTupleIsValid(tuple))
		return NULL;
	form = (Form_pg_class) GETSTRUCT(tuple);
	if (form->relpersistence != RELPERSISTENCE_TEMP)
		name = quote_qualified_identifier(
			get_namespace_name(form->relnamespace), NameStr(form->relname));
	ReleaseSysCache(tuple);
	return name;
}

char *
ref_column_name(Oid table, AttrNumber column)
{
	HeapTuple tuple = SearchSysCacheAttNum(table, column);
	char *name;

	if (!HeapTupleIsValid(tuple))
		return NULL;
	name = pstrdup(NameStr(((Form_pg_attribute) GETSTRUCT(tuple))->attname));
	ReleaseSysCache(tuple);
	return name;
}

static char *
ref_to_name(int64 ref)
{
	char *table = table_name(ref_table(ref));
	char *column = ref_column_name(ref_table(ref), ref_column(ref));

	if (table != NULL && ref_column(ref) == InvalidAttrNumber)
		return table;
	if (table == NULL || column == NULL)
		return pstrdup(GONE_TEXT);
	return psprintf("%s.%s", table, quote_identifier(column));
}

PG_FUNCTION_INFO_V1(lshensemble_ref_in);
Datum
lshensemble_ref_in(PG_FUNCTION_ARGS)
{
	PG_RETURN_INT64(ref_from_name(PG_GETARG_CSTRING(0)));
}

PG_FUNCTION_INFO_V1(lshensemble_ref_out);
Datum
lshensemble_ref_out(PG_FUNCTION_ARGS)
{
	PG_RETURN_CSTRING(ref_to_name(PG_GETARG_INT64(0)));
}

/* The binary form is the name too: it also travels between databases. */
PG_FUNCTION_INFO_V1(lshensemble_ref_recv);
Datum
lshensemble_ref_recv(PG_FUNCTION_ARGS)
{
	StringInfo message = (StringInfo) PG_GETARG_POINTER(0);
	int length;

	PG_RETURN_INT64(ref_from_name(
		pq_getmsgtext(message, message->len - message->cursor, &length)));
}

PG_FUNCTION_INFO_V1(lshensemble_ref_send);
Datum
lshensemble_ref_send(PG_FUNCTION_ARGS)
{
	char *name = ref_to_name(PG_GETARG_INT64(0));
	StringInfoData message;

	pq_begintypsend(&message);
	pq_sendtext(&message, name, (int) strlen(name));
	PG_RETURN_BYTEA_P(pq_endtypsend(&message));
}

PG_FUNCTION_INFO_V1(lshensemble_ref_table);
Datum
lshensemble_ref_table(PG_FUNCTION_ARGS)
{
	PG_RETURN_OID(ref_table(PG_GETARG_INT64(0)));
}

Datum
ref_array(Oid type, Oid table, const AttrNumber *columns, int count)
{
	Datum *items = palloc(count * sizeof(Datum));

	for (int i = 0; i < count; i++)
		items[i] = Int64GetDatum(ref_make(table, columns[i]));
	return PointerGetDatum(construct_array(items, count, type, sizeof(int64),
										   FLOAT8PASSBYVAL, TYPALIGN_DOUBLE));
}

AttrNumber *
ref_array_columns(Datum array, int *count)
{
	ArrayType *refs = DatumGetArrayTypeP(array);
	AttrNumber *columns;

	*count = ArrayGetNItems(ARR_NDIM(refs), ARR_DIMS(refs));
	columns = palloc0(*count * sizeof(AttrNumber));
	for (int i = 0; i < *count && !ARR_HASNULL(refs); i++)
		columns[i] = ref_column(((const int64 *) ARR_DATA_PTR(refs))[i]);
	return columns;
}

const char *
column_list_name(const char *const *names, int count)
{
	StringInfoData list;

	if (count == 1)
		return names[0];
	initStringInfo(&list);
	for (int i = 0; i < count; i++)
		appendStringInfo(&list, "%s%s", i == 0 ? "(" : ", ",
						 quote_identifier(names[i]));
	appendStringInfoChar(&list, ')');
	return list.data;
}

/* The present names of some columns; NULL if one of them is gone. */
PG_FUNCTION_INFO_V1(lshensemble_column_names);
Datum
lshensemble_column_names(PG_FUNCTION_ARGS)
{
	ArrayType *refs = PG_GETARG_ARRAYTYPE_P(0);
	Datum *items;
	int count;

	deconstruct_array(refs, ARR_ELEMTYPE(refs), sizeof(int64), FLOAT8PASSBYVAL,
					  TYPALIGN_DOUBLE, &items, NULL, &count);
	for (int i = 0; i < count; i++)
	{
		int64 ref = DatumGetInt64(items[i]);
		char *name = ref_column_name(ref_table(ref), ref_column(ref));

		if (name == NULL)
			PG_RETURN_NULL();
		items[i] = CStringGetTextDatum(name);
	}
	PG_RETURN_ARRAYTYPE_P(
		construct_array(items, count, TEXTOID, -1, false, TYPALIGN_INT));
}
