/*
 * catalog.c
 *		Finding, checking and creating a column catalog.
 *
 * A catalog is an ordinary table, known by the name of a constraint.  That
 * name has the version of the format, which rises only when an older release
 * would misread the rows.  Added columns do not raise it.
 */
#include "postgres.h"

#include "access/genam.h"
#include "access/relation.h"
#include "access/table.h"
#include "access/xact.h"
#include "catalog/indexing.h"
#include "catalog/namespace.h"
#include "catalog/pg_extension.h"
#include "catalog/pg_am.h"
#include "catalog/pg_type.h"
#include "commands/defrem.h"
#include "commands/trigger.h"
#include "common/hashfn.h"
#include "storage/lmgr.h"
#include "utils/acl.h"
#include "utils/builtins.h"
#include "utils/fmgroids.h"
#include "utils/lsyscache.h"
#include "utils/rel.h"
#include "utils/syscache.h"
#include "utils/varlena.h"

#include "catalog/store/catalog.h"
#include "compat.h"

#define FORMAT_PREFIX "lshensemble_catalog_format_"
#define FORMAT_VERSION "1"

/* InvalidOid stands for a type of ours. */
static const struct
{
	const char *name;
	Oid type;
} fields[CAT_FIELDS] = {
	[CAT_ENTRY_ID] = {"entry_id", INT8OID},
	[CAT_SCHEMA_NAME] = {"schema_name", TEXTOID},
	[CAT_TABLE_NAME] = {"table_name", TEXTOID},
	[CAT_COLUMN_NAME] = {"column_name", TEXTOID},
	[CAT_COLUMN_NUMBER] = {"column_number", INT4OID},
	[CAT_TYPE_NAME] = {"type_name", TEXTOID},
	[CAT_VALUE_KIND] = {"value_kind", TEXTOID},
	[CAT_ROW_COUNT] = {"row_count", INT8OID},
	[CAT_VALUE_COUNT] = {"value_count", INT8OID},
	[CAT_DISTINCT_VALUES] = {"distinct_values", INT8OID},
	[CAT_MIN_VALUE] = {"min_value", NUMERICOID},
	[CAT_MAX_VALUE] = {"max_value", NUMERICOID},
	[CAT_IS_UNIQUE] = {"is_unique", BOOLOID},
	[CAT_KEY_KIND] = {"key_kind", TEXTOID},
	[CAT_SKIPPED] = {"skipped", TEXTOID},
	[CAT_SKETCHED_AT] = {"sketched_at", TIMESTAMPTZOID},
	[CAT_SOURCE_STATE] = {"source_state", TEXTOID},
	[CAT_SKETCHED_FOR] = {"sketched_for", TEXTOID},
	[CAT_RELATION] = {"relation", InvalidOid},
	[CAT_ATTRIBUTES] = {"attributes", InvalidOid},
	[CAT_SIGNATURE] = {"signature", InvalidOid},
	[CAT_ROLE] = {"role", TEXTOID},
	[CAT_COLUMN_WORDS] = {"column_words", TEXTOID},
	[CAT_TABLE_WORDS] = {"table_words", TEXTOID},
	[CAT_NAMED_AS_KEY] = {"named_as_key", BOOLOID},
	[CAT_IS_SAMPLE] = {"is_sample", BOOLOID},
	[CAT_LOOSE_SIGNATURE] = {"loose_signature", InvalidOid},
	[CAT_SOURCE_KIND] = {"source_kind", TEXTOID},
	[CAT_DETAILS] = {"details", JSONBOID}};

const char *
catalog_field_name(CatalogField field)
{
	return fields[field].name;
}

char *
qualified_table_name(Oid relation)
{
	char *name = get_rel_name(relation);
	char *schema = get_namespace_name(get_rel_namespace(relation));

	if (name == NULL || schema == NULL)
		ereport(ERROR, (errcode(ERRCODE_UNDEFINED_TABLE),
						errmsg("the table does not exist"),
						errhint("It may just have been dropped.")));
	return quote_qualified_identifier(schema, name);
}

Oid
extension_schema(void)
{
	Relation extensions = table_open(ExtensionRelationId, AccessShareLock);
	ScanKeyData key;
	SysScanDesc scan;
	HeapTuple tuple;
	Oid schema;

	ScanKeyInit(&key, Anum_pg_extension_extname, BTEqualStrategyNumber,
				F_NAMEEQ, CStringGetDatum("lshensemble"));
	scan = systable_beginscan(extensions, ExtensionNameIndexId, true, NULL, 1,
							  &key);
	tuple = systable_getnext(scan);
	if (!HeapTupleIsValid(tuple))
		elog(ERROR, "extension lshensemble is not installed");
	schema = ((Form_pg_extension) GETSTRUCT(tuple))->extnamespace;
	systable_endscan(scan);
	table_close(extensions, AccessShareLock);
	return schema;
}

static Oid
own_type(const Catalog *catalog, const char *name)
{
	return GetSysCacheOid2(TYPENAMENSP, Anum_pg_type_oid,
						   CStringGetDatum(name),
						   ObjectIdGetDatum(catalog->extension_schema));
}

static Catalog *
new_catalog(void)
{
	Catalog *catalog = palloc0(sizeof(Catalog));
	Oid *types = catalog->types;

	catalog->extension_schema = extension_schema();
	catalog->extension =
		quote_identifier(get_namespace_name(catalog->extension_schema));
	for (int i = 0; i < CAT_FIELDS; i++)
		types[i] = fields[i].type;
	types[CAT_RELATION] = own_type(catalog, "lshensemble_ref");
	types[CAT_ATTRIBUTES] = get_array_type(types[CAT_RELATION]);
	types[CAT_SIGNATURE] = own_type(catalog, "minhash");
	types[CAT_LOOSE_SIGNATURE] = types[CAT_SIGNATURE];
	return catalog;
}

static void
check_format(const Catalog *catalog, Relation table)
{
	const TupleConstr *constraints = RelationGetDescr(table)->constr;
	const char *version = NULL;

	for (int i = 0; constraints != NULL && i < constraints->num_check; i++)
		if (strncmp(constraints->check[i].ccname, FORMAT_PREFIX,
					strlen(FORMAT_PREFIX)) == 0)
			version = constraints->check[i].ccname + strlen(FORMAT_PREFIX);
	if (version == NULL)
		ereport(ERROR,
				(errcode(ERRCODE_WRONG_OBJECT_TYPE),
				 errmsg("%s is not a column catalog", catalog->name),
				 errhint("Pass another name as the argument \"catalog\".")));
	if (strcmp(version, FORMAT_VERSION) != 0)
		ereport(
			ERROR,
			(errcode(ERRCODE_FEATURE_NOT_SUPPORTED),
			 errmsg("column catalog %s has format %s", catalog->name, version),
			 errdetail("This version of lshensemble knows format %s.",
					   FORMAT_VERSION),
			 errhint(
				 "Update the extension, or drop the catalog and sketch again.")));
}

static Oid
type_of_column(Relation table, const char *name)
{
	TupleDesc columns = RelationGetDescr(table);

	for (int i = 0; i < columns->natts; i++)
	{
		Form_pg_attribute column = TupleDescAttr(columns, i);

		if (NameStr(column->attname)[0] == name[0] &&
			strcmp(NameStr(column->attname), name) == 0)
			return column->atttypid;
	}
	return InvalidOid;
}

/* Its values are taken on trust from here on, and the lock keeps the types. */
static void
check_columns(const Catalog *catalog)
{
	Relation table = relation_open(catalog->relation, NoLock);

	for (int i = 0; i < CAT_FIELDS; i++)
		if (type_of_column(table, fields[i].name) != catalog->types[i])
			ereport(
				ERROR,
				(errcode(ERRCODE_DATATYPE_MISMATCH),
				 errmsg("column catalog %s has no column \"%s\" of type %s",
						catalog->name, fields[i].name,
						format_type_be(catalog->types[i])),
				 errhint(
					 "Undo the change to the table, or drop it and sketch again.")));
	relation_close(table, NoLock);
}

static bool
has_old_layout(const Catalog *catalog)
{
	return get_attnum(catalog->relation, fields[CAT_LOOSE_SIGNATURE].name) ==
		   InvalidAttrNumber;
}

/* `obstacle` says why this call cannot migrate it, or is NULL. */
static void
refuse_old_layout(const Catalog *catalog, const char *obstacle)
{
	if (has_old_layout(catalog))
		ereport(
			ERROR,
			(errcode(ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE),
			 errmsg("column catalog %s has the layout of an earlier release",
					catalog->name),
			 obstacle != NULL ? errdetail("%s", obstacle) : 0,
			 errhint("Upgrade it with CALL sketch_tables('{}', %s).",
					 quote_literal_cstr(catalog->name))));
}

static void
describe(Catalog *catalog)
{
	Relation table = relation_open(catalog->relation, NoLock);
	MemoryContext caller =
		MemoryContextSwitchTo(GetMemoryChunkContext(catalog));
	char *name = qualified_table_name(catalog->relation);

	if (catalog->name == NULL || strcmp(catalog->name, name) != 0)
		catalog->name = name;
	else
		pfree(name);
	MemoryContextSwitchTo(caller);
	catalog->owner = table->rd_rel->relowner;
	catalog->namespace = RelationGetNamespace(table);
	check_format(catalog, table);
	relation_close(table, NoLock);
}

static RangeVar *
parse_name(const char *name)
{
	if (name == NULL)
		ereport(ERROR, (errcode(ERRCODE_NULL_VALUE_NOT_ALLOWED),
						errmsg("catalog must not be null"),
						errhint("Leave it out for its default.")));
	return makeRangeVarFromNameList(
		textToQualifiedNameList(cstring_to_text(name)));
}

Catalog *
catalog_find(const char *name)
{
	Catalog *catalog = new_catalog();

	if (name != NULL)
		catalog->relation =
			RangeVarGetRelid(parse_name(name), AccessShareLock, true);
	if (!OidIsValid(catalog->relation))
		ereport(
			ERROR,
			(errcode(ERRCODE_UNDEFINED_TABLE),
			 errmsg("column catalog \"%s\" does not exist",
					name != NULL ? name : ""),
			 errhint(
				 "Build it with CALL sketch_tables(), or name yours in the argument \"catalog\".")));
	describe(catalog);
	refuse_old_layout(catalog, NULL);
	check_columns(catalog);
	return catalog;
}

/*
 * Taking it also brings this session's view of the system catalogs up to date.
 */
void
catalog_lock_name(Oid namespace, const char *name)
{
	LockDatabaseObject(ExtensionRelationId,
					   hash_bytes((const uint8 *) name, (int) strlen(name)) ^
						   namespace,
					   1, ExclusiveLock);
}

static Oid
create_catalog(const Catalog *catalog, RangeVar *name)
{
	Oid namespace = RangeVarGetCreationNamespace(name);
	CatalogQuery query = {
		.sql = psprintf("SELECT %s.lshensemble_create_catalog($1, $2)",
						catalog->extension),
		.flags = QUERY_VOLATILE};

	catalog_lock_name(namespace, name->relname);
	if (!OidIsValid(get_relname_relid(name->relname, namespace)))
	{
		int pin = query_pin();

		query_add_text(&query, isTempNamespace(namespace)
								   ? "pg_temp"
								   : get_namespace_name(namespace));
		query_add_text(&query, name->relname);
		query_run(&query);
		query_unpin(pin);
	}
	return get_relname_relid(name->relname, namespace);
}

Catalog *
catalog_open(const char *name)
{
	RangeVar *parsed = parse_name(name);
	Catalog *catalog = new_catalog();

	catalog->relation = RangeVarGetRelid(parsed, NoLock, true);
	if (!OidIsValid(catalog->relation))
		catalog->relation = create_catalog(catalog, parsed);
	return catalog;
}

/*
 * Its owner reads whatever is written to a catalog, and could run code as the
 * writer through a trigger.  A superuser passes for a member of every role,
 * which is no reason to trust them.
 */
void
catalog_check_owner(const char *name, Oid owner)
{
	if (!has_privs_of_role(GetUserId(), owner) ||
		(superuser() && !superuser_arg(owner)))
		ereport(
			ERROR,
			(errcode(ERRCODE_INSUFFICIENT_PRIVILEGE),
			 errmsg("column catalog %s belongs to role %s", name,
					quote_identifier(GetUserNameFromId(owner, false))),
			 errdetail(
				 "Signatures reveal values to the owner of the catalog."),
			 errhint(
				 "Use SET ROLE, or pass another name as the argument \"catalog\".")));
}

static void
call_on_catalog(const Catalog *catalog, const char *function)
{
	CatalogQuery query = {
		.sql = psprintf("SELECT %s.%s($1)", catalog->extension, function),
		.flags = QUERY_VOLATILE};

	query_add(&query, REGCLASSOID, ObjectIdGetDatum(catalog->relation));
	query_run(&query);
}

/* What makes ALTER TABLE and CREATE INDEX refuse: see CheckTableNotInUse. */
static bool
is_in_use(const Catalog *catalog)
{
	Relation table = relation_open(catalog->relation, NoLock);
	bool has_other_users = table->rd_refcnt > 1;

	relation_close(table, NoLock);
	return has_other_users || AfterTriggerPendingOnRel(catalog->relation);
}

static bool
holds_a_lock(const Catalog *catalog)
{
	LOCKTAG tag;

	SET_LOCKTAG_RELATION(tag, MyDatabaseId, catalog->relation);
	for (LOCKMODE mode = AccessShareLock; mode <= AccessExclusiveLock; mode++)
		if (compat_holds_lock(&tag, mode))
			return true;
	return false;
}

static void
lock_and_describe(Catalog *catalog, LOCKMODE mode)
{
	LockRelationOid(catalog->relation, mode);

	/* It may have been dropped meanwhile. */
	pfree(qualified_table_name(catalog->relation));
	describe(catalog);
}

/*
 * Returns whether the table may be altered now.  To wait for its readers while
 * holding any lock on it would deadlock with one that goes on to write.
 */
static bool
lock_for_upgrade(Catalog *catalog)
{
	/* A table that was named by mistake keeps its readers. */
	lock_and_describe(catalog, AccessShareLock);
	UnlockRelationOid(catalog->relation, AccessShareLock);

	if (holds_a_lock(catalog))
		return !is_in_use(catalog) &&
			   ConditionalLockRelationOid(catalog->relation,
										  AccessExclusiveLock);
	LockRelationOid(catalog->relation, AccessExclusiveLock);
	return true;
}

static void
upgrade(Catalog *catalog)
{
	CatalogQuery missed = {
		.sql = psprintf(
			"SELECT true FROM %s WHERE column_name IS NOT NULL AND is_sample IS NULL LIMIT 1",
			catalog->name),
		.flags = QUERY_LATEST};
	Datum found;

	call_on_catalog(catalog, "lshensemble_migrate_catalog");

	/* Rows written since the snapshot would never be brought up to date. */
	if (IsolationUsesXactSnapshot() && query_value(&missed, &found))
		ereport(ERROR,
				(errcode(ERRCODE_T_R_SERIALIZATION_FAILURE),
				 errmsg("could not serialize access to column catalog %s",
						catalog->name),
				 errdetail("Another transaction has just written to it."),
				 errhint("Run this again.")));
}

/* The first look at the owner is so that a stranger takes no lock. */
void
catalog_lock(Catalog *catalog)
{
	char *name = qualified_table_name(catalog->relation);
	HeapTuple tuple =
		SearchSysCacheCopy1(RELOID, ObjectIdGetDatum(catalog->relation));
	bool may_upgrade;

	if (HeapTupleIsValid(tuple))
		catalog_check_owner(name,
							((Form_pg_class) GETSTRUCT(tuple))->relowner);
	may_upgrade = has_old_layout(catalog) && lock_for_upgrade(catalog);
	lock_and_describe(catalog, ShareRowExclusiveLock);
	catalog_check_owner(catalog->name, catalog->owner);
	if (may_upgrade && has_old_layout(catalog))
		upgrade(catalog);
	refuse_old_layout(
		catalog,
		"It cannot be altered now, because a query or another transaction is using it.");
	check_columns(catalog);
}

/* Two of signatures, and the GIN of names' words, which comes with a btree. */
#define SEARCH_INDEXES 3

static int
count_search_indexes(const Catalog *catalog)
{
	Relation table = relation_open(catalog->relation, NoLock);
	Oid method = get_index_am_oid("lshensemble", false);
	int count = 0;
	ListCell *cell;

	foreach(cell, RelationGetIndexList(table))
	{
		HeapTuple tuple =
			SearchSysCache1(RELOID, ObjectIdGetDatum(lfirst_oid(cell)));

		if (!HeapTupleIsValid(tuple))
			continue;
		count += ((Form_pg_class) GETSTRUCT(tuple))->relam == method ||
				 ((Form_pg_class) GETSTRUCT(tuple))->relam == GIN_AM_OID;
		ReleaseSysCache(tuple);
	}
	relation_close(table, NoLock);
	return count;
}

void
catalog_index(const Catalog *catalog)
{
	if (count_search_indexes(catalog) < SEARCH_INDEXES && !is_in_use(catalog))
		call_on_catalog(catalog, "lshensemble_index_catalog");
}
