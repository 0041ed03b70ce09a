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

/* Stored as an int64: the table's OID, then 16 bits of column number. */
#define COLUMN_BITS 16
#define REF_GONE 0
#define GONE_TEXT "-"

static int64
make_ref(Oid table, AttrNumber column)
{
	return ((int64) table << COLUMN_BITS) | (uint16) column;
}

static Oid
ref_table(int64 ref)
{
	return (Oid) (ref >> COLUMN_BITS);
}

static AttrNumber
ref_column(int64 ref)
{
	return (AttrNumber) (ref & PG_UINT16_MAX);
}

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
		return make_ref(table, InvalidAttrNumber);

	column = get_attnum(table, lthird(parts));
	return column > 0 ? make_ref(table, column) : REF_GONE;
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

/* NULL if the column is gone. */
static char *
column_name(int64 ref)
{
	HeapTuple tuple = SearchSysCacheAttNum(ref_table(ref), ref_column(ref));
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
	char *column = column_name(ref);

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

PG_FUNCTION_INFO_V1(lshensemble_make_ref);
Datum
lshensemble_make_ref(PG_FUNCTION_ARGS)
{
	PG_RETURN_INT64(make_ref(PG_GETARG_OID(0), PG_GETARG_INT16(1)));
}

PG_FUNCTION_INFO_V1(lshensemble_ref_table);
Datum
lshensemble_ref_table(PG_FUNCTION_ARGS)
{
	PG_RETURN_OID(ref_table(PG_GETARG_INT64(0)));
}

PG_FUNCTION_INFO_V1(lshensemble_ref_column);
Datum
lshensemble_ref_column(PG_FUNCTION_ARGS)
{
	PG_RETURN_INT16(ref_column(PG_GETARG_INT64(0)));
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
		char *name = column_name(DatumGetInt64(items[i]));

		if (name == NULL)
			PG_RETURN_NULL();
		items[i] = CStringGetTextDatum(name);
	}
	PG_RETURN_ARRAYTYPE_P(
		construct_array(items, count, TEXTOID, -1, false, TYPALIGN_INT));
}
