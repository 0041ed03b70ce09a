/*
 * column.c
 *		A table's columns and keys, as the system catalogs have them now.
 */
#include "postgres.h"

#include "access/genam.h"
#include "access/htup_details.h"
#include "access/table.h"
#include "catalog/indexing.h"
#include "catalog/pg_attribute.h"
#include "catalog/pg_class.h"
#include "catalog/pg_index.h"
#include "catalog/pg_inherits.h"
#include "catalog/pg_type.h"
#include "utils/builtins.h"
#include "utils/fmgroids.h"
#include "utils/lsyscache.h"
#include "utils/syscache.h"

#include "catalog/source/table/column.h"
#include "catalog/source/table/remote.h"
#include "type/scalar.h"

static bool
is_oid_alias(Oid type)
{
	static const Oid aliases[] = {
		REGCLASSOID,	 REGCOLLATIONOID, REGCONFIGOID,	  REGDICTIONARYOID,
		REGNAMESPACEOID, REGOPEROID,	  REGOPERATOROID, REGPROCOID,
		REGPROCEDUREOID, REGROLEOID,	  REGTYPEOID};

	for (size_t i = 0; i < lengthof(aliases); i++)
		if (aliases[i] == type)
			return true;
	return false;
}

static ValueKind
kind_of_type(Oid type)
{
	ScalarRule rule;
	bool preferred;
	char category;

	if (!scalar_rule(type, &rule))
		return KIND_NONE;
	if (type == INT2OID || type == INT4OID || type == INT8OID ||
		type == OIDOID)
		return KIND_INTEGER;
	if (type == UUIDOID)
		return KIND_UUID;
	get_type_category_preferred(type, &category, &preferred);
	switch (category)
	{
		case TYPCATEGORY_NUMERIC:
			return KIND_NUMBER;
		case TYPCATEGORY_DATETIME:
			return KIND_DATETIME;
		case TYPCATEGORY_BOOLEAN:
			return KIND_BOOLEAN;
		default:
			return KIND_TEXT;
	}
}

TableColumn
column_of_type(const char *name, Oid type, int32 modifier, Oid collation)
{
	TableColumn column = {.name = name,
						  .value_sql = quote_identifier(name),
						  .declared_type = type,
						  .modifier = modifier,
						  .type = getBaseType(type),
						  .collation = collation};

	/* The text of regclass follows the search_path.  Its number joins. */
	if (is_oid_alias(column.type))
	{
		column.value_sql = psprintf("%s::pg_catalog.oid", column.value_sql);
		column.type = OIDOID;
	}
	column.kind = kind_of_type(column.type);
	return column;
}

bool
column_collates_loosely(const TableColumn *column)
{
	return OidIsValid(column->collation) &&
		   !get_collation_isdeterministic(column->collation);
}

TableColumn
table_column(Oid relation, AttrNumber attribute)
{
	HeapTuple tuple = SearchSysCacheCopyAttNum(relation, attribute);
	Form_pg_attribute form;

	if (!HeapTupleIsValid(tuple))
		ereport(ERROR, (errcode(ERRCODE_UNDEFINED_COLUMN),
						errmsg("the column does not exist"),
						errhint("It may just have been dropped.")));
	form = (Form_pg_attribute) GETSTRUCT(tuple);
	return column_of_type(NameStr(form->attname), form->atttypid,
						  form->atttypmod, form->attcollation);
}

static bool
is_among(AttrNumber attribute, const AttrNumber *attributes, int count)
{
	for (int i = 0; i < count; i++)
		if (attributes[i] == attribute)
			return true;
	return false;
}

bool
table_key_lies_in(const TableKey *key, const AttrNumber *attributes, int count)
{
	for (int i = 0; i < key->count; i++)
		if (!is_among(key->attributes[i], attributes, count))
			return false;
	return true;
}

static List *
add_key(List *keys, HeapTuple tuple)
{
	Form_pg_index index = (Form_pg_index) GETSTRUCT(tuple);
	TableKey *key;
	ListCell *cell;

	if (!index->indisunique || !index->indisvalid ||
		!heap_attisnull(tuple, Anum_pg_index_indpred, NULL))
		return keys;
	key = palloc0(sizeof(TableKey));
	key->kind = index->indisprimary ? KEY_PRIMARY : KEY_UNIQUE;
	for (int i = 0; i < index->indnkeyatts; i++)
	{
		AttrNumber attribute = index->indkey.values[i];

		if (attribute <= 0)
			return keys;
		if (!is_among(attribute, key->attributes, key->count))
			key->attributes[key->count++] = attribute;
	}
	/* An index that has a column twice serves no foreign key. */
	key->is_immediate =
		index->indimmediate && key->count == index->indnkeyatts;

	foreach(cell, keys)
	{
		TableKey *twin = lfirst(cell);

		if (memcmp(twin->attributes, key->attributes,
				   sizeof(key->attributes)) == 0)
		{
			twin->kind = Max(twin->kind, key->kind);
			twin->is_immediate |= key->is_immediate;
			return keys;
		}
	}
	return lappend(keys, key);
}

static int
compare_keys(const ListCell *a, const ListCell *b)
{
	const TableKey *first = lfirst(a);
	const TableKey *second = lfirst(b);

	for (int i = 0; i < INDEX_MAX_KEYS; i++)
		if (first->attributes[i] != second->attributes[i])
			return first->attributes[i] - second->attributes[i];
	return 0;
}

List *
table_keys(Oid relation)
{
	Relation indexes = table_open(IndexRelationId, AccessShareLock);
	const RemoteTable *remote = remote_table(relation);
	List *keys = remote != NULL ? remote->keys : NIL;
	ScanKeyData key;
	SysScanDesc scan;
	HeapTuple tuple;

	ScanKeyInit(&key, Anum_pg_index_indrelid, BTEqualStrategyNumber, F_OIDEQ,
				ObjectIdGetDatum(relation));
	scan =
		systable_beginscan(indexes, IndexIndrelidIndexId, true, NULL, 1, &key);
	while (HeapTupleIsValid(tuple = systable_getnext(scan)))
		keys = add_key(keys, tuple);
	systable_endscan(scan);
	table_close(indexes, AccessShareLock);
	list_sort(keys, compare_keys);
	return keys;
}

bool
table_keys_hold(Oid relation)
{
	const RemoteTable *remote = remote_table(relation);

	if (remote != NULL && remote->has_children)
		return false;
	return get_rel_relkind(relation) == RELKIND_PARTITIONED_TABLE ||
		   !has_subclass(relation);
}
