/*
 * remote.c
 *		What is known of the table that a foreign table stands for.
 *
 * A foreign table can have no index and no foreign key, but it can have CHECK
 * constraints, which are there to state what holds elsewhere.  So each fact is
 * a constraint that calls a function of ours with constants.  It is dumped and
 * dropped with its table, and only the table's owner can write it.
 */
#include "postgres.h"

#include "access/genam.h"
#include "access/htup_details.h"
#include "access/table.h"
#include "catalog/indexing.h"
#include "catalog/namespace.h"
#include "catalog/pg_class.h"
#include "catalog/pg_constraint.h"
#include "catalog/pg_type.h"
#include "nodes/primnodes.h"
#include "utils/array.h"
#include "utils/builtins.h"
#include "utils/fmgroids.h"
#include "utils/lsyscache.h"
#include "utils/rel.h"

#include "catalog/source/table/remote.h"
#include "compat.h"

#define FACT_ARGUMENTS 6

/* True, with the arguments, if this is such a call of that function. */
static bool
match_call(const Node *expression, const char *name, const Oid *types,
		   Datum *values)
{
	const FuncExpr *call = (const FuncExpr *) expression;
	const char *called;

	if (!IsA(expression, FuncExpr) ||
		list_length(call->args) != FACT_ARGUMENTS ||
		(called = get_func_name(call->funcid)) == NULL ||
		strcmp(called, name) != 0)
		return false;
	for (int i = 0; i < FACT_ARGUMENTS; i++)
	{
		const Const *argument = list_nth(call->args, i);

		if (!IsA(argument, Const) || argument->constisnull ||
			argument->consttype != types[i])
			return false;
		values[i] = argument->constvalue;
	}
	return true;
}

static List *
texts_of(Datum array)
{
	List *texts = NIL;
	Datum *items;
	int count;

	if (array_contains_nulls(DatumGetArrayTypeP(array)))
		return NIL;
	deconstruct_array(DatumGetArrayTypeP(array), TEXTOID, -1, false,
					  TYPALIGN_INT, &items, NULL, &count);
	for (int i = 0; i < count; i++)
		texts = lappend(texts, TextDatumGetCString(items[i]));
	return texts;
}

/* Returns their number, or 0 unless the table has them all. */
static int
find_columns(Oid relation, Datum array, AttrNumber *attributes)
{
	List *names = texts_of(array);

	if (list_length(names) > INDEX_MAX_KEYS)
		return 0;
	for (int i = 0; i < list_length(names); i++)
		if ((attributes[i] = get_attnum(relation, list_nth(names, i))) <= 0)
			return 0;
	return list_length(names);
}

static void
add_unique_key(RemoteTable *table, Oid relation, KeyKind kind,
			   const Datum *values)
{
	TableKey *key = palloc0(sizeof(TableKey));

	key->kind = kind;
	key->count = find_columns(relation, values[1], key->attributes);
	key->is_immediate = DatumGetBool(values[2]);
	if (key->count > 0)
		table->keys = lappend(table->keys, key);
}

static void
add_foreign_key(RemoteTable *table, Form_pg_constraint constraint,
				const Datum *values)
{
	RemoteForeignKey *key = palloc0(sizeof(RemoteForeignKey));

	key->constraint = constraint->oid;
	key->count =
		find_columns(constraint->conrelid, values[1], key->attributes);
	key->is_plain = DatumGetBool(values[2]);
	key->target = get_relname_relid(
		TextDatumGetCString(values[4]),
		get_namespace_oid(TextDatumGetCString(values[3]), true));
	if (key->count > 0 && find_columns(key->target, values[5],
									   key->target_attributes) == key->count)
		table->foreign_keys = lappend(table->foreign_keys, key);
}

static void
add_fact(RemoteTable *table, Form_pg_constraint constraint,
		 const Node *expression)
{
	static const Oid of_table[] = {CHAROID, CHAROID,	  BOOLOID,
								   INT4OID, TEXTARRAYOID, TEXTARRAYOID};
	static const Oid of_key[] = {TEXTOID, TEXTARRAYOID, BOOLOID,
								 TEXTOID, TEXTOID,		TEXTARRAYOID};
	Datum values[FACT_ARGUMENTS];

	if (match_call(expression, "lshensemble_remote_table", of_table, values))
	{
		table->kind = DatumGetChar(values[0]);
		table->persistence = DatumGetChar(values[1]);
		table->has_children = DatumGetBool(values[2]);
		table->server_version = DatumGetInt32(values[3]);
		table->retyped_columns = texts_of(values[4]);
		table->types = texts_of(values[5]);
	}
	else if (match_call(expression, "lshensemble_remote_key", of_key, values))
	{
		const char *kind = TextDatumGetCString(values[0]);

		if (strcmp(kind, "foreign") == 0)
			add_foreign_key(table, constraint, values);
		else
			add_unique_key(table, constraint->conrelid,
						   strcmp(kind, "primary") == 0 ? KEY_PRIMARY
														: KEY_UNIQUE,
						   values);
	}
}

RemoteTable *
remote_table(Oid relation)
{
	RemoteTable *table;
	Relation constraints;
	ScanKeyData key;
	SysScanDesc scan;
	HeapTuple tuple;

	if (get_rel_relkind(relation) != RELKIND_FOREIGN_TABLE)
		return NULL;
	table = palloc(sizeof(RemoteTable));
	*table = (RemoteTable){.kind = RELKIND_RELATION,
						   .persistence = RELPERSISTENCE_PERMANENT};

	constraints = table_open(ConstraintRelationId, AccessShareLock);
	ScanKeyInit(&key, Anum_pg_constraint_conrelid, BTEqualStrategyNumber,
				F_OIDEQ, ObjectIdGetDatum(relation));
	scan = systable_beginscan(constraints, ConstraintRelidTypidNameIndexId,
							  true, NULL, 1, &key);
	while (HeapTupleIsValid(tuple = systable_getnext(scan)))
	{
		bool is_null;
		Datum check = heap_getattr(tuple, Anum_pg_constraint_conbin,
								   RelationGetDescr(constraints), &is_null);

		if (!is_null)
			add_fact(table, (Form_pg_constraint) GETSTRUCT(tuple),
					 stringToNode(TextDatumGetCString(check)));
	}
	systable_endscan(scan);
	table_close(constraints, AccessShareLock);
	return table;
}

const char *
remote_type(const RemoteTable *table, const char *column)
{
	const ListCell *name;
	const ListCell *type;

	if (table == NULL)
		return NULL;
	forboth(name, table->retyped_columns, type, table->types)
		if (strcmp(lfirst(name), column) == 0)
			return lfirst(type);
	return NULL;
}
