/*
 * kind.c
 *		A table or a view of this database, as a source.
 */
#include "postgres.h"

#include "access/genam.h"
#include "access/htup_details.h"
#include "access/relation.h"
#include "access/table.h"
#include "catalog/catalog.h"
#include "catalog/indexing.h"
#include "catalog/pg_attribute.h"
#include "catalog/pg_class.h"
#include "catalog/pg_collation.h"
#include "catalog/pg_constraint.h"
#include "catalog/pg_index.h"
#include "catalog/pg_inherits.h"
#include "catalog/pg_partitioned_table.h"
#include "catalog/pg_type.h"
#include "commands/comment.h"
#include "optimizer/plancat.h"
#include "storage/bufmgr.h"
#include "storage/lmgr.h"
#include "utils/builtins.h"
#include "utils/fmgroids.h"
#include "utils/lsyscache.h"
#include "utils/rel.h"
#include "utils/rls.h"
#include "utils/ruleutils.h"
#include "utils/syscache.h"

#include "catalog/source/table/kind.h"
#include "catalog/source/table/scan.h"
#include "compat.h"
#include "type/scalar.h"

/* A sample of more than this share would save too little. */
#define MAX_SAMPLE_SHARE 0.5

/* How a state begins that is a checksum of all the rows: see state.c. */
#define EXACT_STATE "rows "

static const char *
present_state(Catalog *catalog, SourceId id, const char *sketched)
{
	return table_state(catalog, id.relation);
}

static Staleness
staleness(Catalog *catalog, SourceId id, const char *sketched)
{
	const char *state =
		sketched != NULL ? table_state(catalog, id.relation) : NULL;

	return state != NULL && strcmp(state, sketched) == 0 ? STALE_NO
														 : STALE_MAYBE;
}

/* A large table's counters lag, so only a checksum vouches for its rows. */
static bool
is_exact(const char *state)
{
	return strncmp(state, EXACT_STATE, strlen(EXACT_STATE)) == 0;
}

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

static ShapeColumn
describe_column(Form_pg_attribute form)
{
	const char *name = pstrdup(NameStr(form->attname));
	ShapeColumn column = {.name = name,
						  .number = form->attnum,
						  .identifier = name,
						  .home_name = name,
						  .cast = "",
						  .type = getBaseType(form->atttypid),
						  .declared_type = form->atttypid,
						  .modifier = form->atttypmod,
						  .is_not_null = form->attnotnull,
						  .is_virtual =
							  compat_column_is_virtual(form->attgenerated),
						  .server_version = COMPAT_SERVER_VERSION};

	/* The text of regclass follows the search_path.  Its number joins. */
	if (is_oid_alias(column.type))
	{
		column.cast = "::pg_catalog.oid";
		column.type = OIDOID;
	}
	column.kind = kind_of_type(column.type);

	/* Of the types with a canonical text, only these two are not built in. */
	if (column.kind != KIND_NONE && column.type >= FirstGenbkiObjectId)
	{
		column.is_citext = !type_is_enum(column.type);
		column.is_enum_domain =
			!column.is_citext && column.type != column.declared_type;
	}
	if (OidIsValid(form->attcollation) &&
		form->attcollation != DEFAULT_COLLATION_OID)
	{
		column.collation = column.collation_sql =
			generate_collation_name(form->attcollation);
		column.collates_loosely =
			!get_collation_isdeterministic(form->attcollation);
	}
	return column;
}

/* It takes no lock, so a column may go meanwhile. */
static void
describe(SourceShape *shape)
{
	Oid relation = shape->id.relation;
	HeapTuple class = SearchSysCacheCopy1(RELOID, ObjectIdGetDatum(relation));
	int width =
		class != NULL ? ((Form_pg_class) GETSTRUCT(class))->relnatts : 0;
	const TableView *view = table_view(shape->catalog, relation);

	shape->home_sql = qualified_table_name(relation);
	shape->schema = pstrdup(NameStr(view->schema));
	shape->name = shape->short_name = pstrdup(NameStr(view->name));
	shape->is_whole = view->is_readable;
	shape->server_version = COMPAT_SERVER_VERSION;
	shape->hides_rows =
		check_enable_rls(relation, InvalidOid, true) == RLS_ENABLED;
	shape->columns = palloc(width * sizeof(ShapeColumn));
	for (int i = 1; i <= width; i++)
	{
		HeapTuple tuple = SearchSysCacheAttNum(relation, (AttrNumber) i);

		if (tuple == NULL)
			continue;
		if (shape->is_whole || may_read_column(relation, (AttrNumber) i))
			shape->columns[shape->column_count++] =
				describe_column((Form_pg_attribute) GETSTRUCT(tuple));
		ReleaseSysCache(tuple);
	}
}

static int
compare_keys(const ListCell *a, const ListCell *b)
{
	const ShapeKey *first = lfirst(a);
	const ShapeKey *second = lfirst(b);

	for (int i = 0; i < INDEX_MAX_KEYS; i++)
		if (first->attributes[i] != second->attributes[i])
			return first->attributes[i] - second->attributes[i];
	return 0;
}

List *
keys_add(List *keys, ShapeKey *key)
{
	ListCell *cell;

	foreach(cell, keys)
	{
		ShapeKey *twin = lfirst(cell);

		if (memcmp(twin->attributes, key->attributes,
				   sizeof(key->attributes)) == 0)
		{
			twin->kind = Max(twin->kind, key->kind);
			twin->is_immediate |= key->is_immediate;
			return keys;
		}
	}
	keys = lappend(keys, key);
	list_sort(keys, compare_keys);
	return keys;
}

static bool
is_among(AttrNumber attribute, const AttrNumber *attributes, int count)
{
	for (int i = 0; i < count; i++)
		if (attributes[i] == attribute)
			return true;
	return false;
}

static List *
add_index(List *keys, HeapTuple tuple)
{
	Form_pg_index index = (Form_pg_index) GETSTRUCT(tuple);
	ShapeKey *key;

	if (!index->indisunique || !index->indisvalid ||
		!heap_attisnull(tuple, Anum_pg_index_indpred, NULL))
		return keys;
	key = palloc0(sizeof(ShapeKey));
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
	return keys_add(keys, key);
}

static List *
unique_keys(Oid relation)
{
	Relation indexes = table_open(IndexRelationId, AccessShareLock);
	List *keys = NIL;
	ScanKeyData key;
	SysScanDesc scan;
	HeapTuple tuple;

	ScanKeyInit(&key, Anum_pg_index_indrelid, BTEqualStrategyNumber, F_OIDEQ,
				ObjectIdGetDatum(relation));
	scan =
		systable_beginscan(indexes, IndexIndrelidIndexId, true, NULL, 1, &key);
	while (HeapTupleIsValid(tuple = systable_getnext(scan)))
		keys = add_index(keys, tuple);
	systable_endscan(scan);
	table_close(indexes, AccessShareLock);
	return keys;
}

/* By name, since partitions number their columns as they like. */
static void
add_partition_columns(SourceShape *shape, Oid member)
{
	HeapTuple tuple = SearchSysCacheCopy1(PARTRELID, ObjectIdGetDatum(member));
	Form_pg_partitioned_table form =
		tuple != NULL ? (Form_pg_partitioned_table) GETSTRUCT(tuple) : NULL;

	for (int i = 0; form != NULL && i < form->partnatts; i++)
	{
		char *name = get_attname(member, form->partattrs.values[i], true);

		shape->partition_columns =
			lappend(shape->partition_columns, name != NULL ? name : "");
	}
}

void
relation_note_kind(SourceShape *shape, char relkind,
				   bool has_foreign_partition)
{
	const char *fault = NULL;

	shape->type_name = "BASE TABLE";
	shape->is_partitioned = relkind == RELKIND_PARTITIONED_TABLE;
	if (relkind == RELKIND_VIEW)
	{
		shape->type_name = "VIEW";
		fault = "is a view. Put the constraint on the table that it reads";
	}
	else if (relkind == RELKIND_MATVIEW)
	{
		shape->type_name = "MATERIALIZED VIEW";
		fault =
			"is a materialized view. Put the constraint on the table that it reads";
	}
	else if (relkind == RELKIND_FOREIGN_TABLE)
	{
		shape->type_name = "FOREIGN TABLE";
		fault = "is a foreign table. Copy its rows into an ordinary one";
	}
	else if (IsCatalogRelationOid(shape->id.relation))
		fault = "is a system catalog. Only a copy of it can have constraints";
	else if (!shape->keys_hold)
		fault =
			"has child tables, whose rows a constraint would not see. Use partitions instead of inheritance";
	else if (has_foreign_partition)
		fault = "has a foreign table as a partition. Detach that one";
	if (fault != NULL)
		shape->no_constraint = psprintf("%s %s.", shape->label, fault);
}

void
relation_load_comments(SourceShape *shape)
{
	Oid relation = shape->id.relation;

	shape->comment = GetComment(relation, RelationRelationId, 0);
	for (int i = 0; i < shape->column_count; i++)
		shape->columns[i].comment =
			GetComment(relation, RelationRelationId, shape->columns[i].number);
}

static List *
constraint_names(Oid relation)
{
	Relation constraints = table_open(ConstraintRelationId, AccessShareLock);
	List *names = NIL;
	ScanKeyData key;
	SysScanDesc scan;
	HeapTuple tuple;

	ScanKeyInit(&key, Anum_pg_constraint_conrelid, BTEqualStrategyNumber,
				F_OIDEQ, ObjectIdGetDatum(relation));
	scan = systable_beginscan(constraints, ConstraintRelidTypidNameIndexId,
							  true, NULL, 1, &key);
	while (HeapTupleIsValid(tuple = systable_getnext(scan)))
		names = lappend(
			names, pstrdup(NameStr(
					   ((Form_pg_constraint) GETSTRUCT(tuple))->conname)));
	systable_endscan(scan);
	table_close(constraints, AccessShareLock);
	return names;
}

static void
describe_keys(SourceShape *shape)
{
	Oid relation = shape->id.relation;
	char relkind = get_rel_relkind(relation);
	List *members =
		has_subclass(relation) || relkind == RELKIND_PARTITIONED_TABLE
			? find_all_inheritors(relation, NoLock, NULL)
			: NIL;
	bool has_foreign_partition = false;
	ListCell *cell;

	foreach(cell, members)
	{
		has_foreign_partition |=
			get_rel_relkind(lfirst_oid(cell)) == RELKIND_FOREIGN_TABLE;
		add_partition_columns(shape, lfirst_oid(cell));
	}
	relation_load_comments(shape);
	shape->constraint_names = constraint_names(relation);
	shape->keys = unique_keys(relation);
	shape->keys_hold =
		relkind == RELKIND_PARTITIONED_TABLE || list_length(members) <= 1;
	shape->persistence = get_rel_persistence(relation);
	shape->namespace = get_rel_namespace(relation);
	relation_note_kind(shape, relkind, has_foreign_partition);
}

/* Negative if some of its rows are not in pages of this database. */
static double
estimated_rows(Oid relation)
{
	double total = 0;
	ListCell *cell;

	foreach(cell, find_all_inheritors(relation, AccessShareLock, NULL))
	{
		Relation member = relation_open(lfirst_oid(cell), NoLock);
		bool stored = member->rd_tableam != NULL;
		bool parent = member->rd_rel->relkind == RELKIND_PARTITIONED_TABLE;
		BlockNumber pages;
		double rows = 0;
		double visible;

		if (stored)
			estimate_rel_size(member, NULL, &pages, &rows, &visible);
		if (stored && RelationGetNumberOfBlocks(member) < pages)
			rows *= (double) RelationGetNumberOfBlocks(member) / pages;
		relation_close(member, NoLock);
		if (!stored && !parent)
			return -1;
		total += rows;
	}
	return total;
}

/* NULL if the table is known to have hardly more rows than are wanted. */
static char *
sample_sql(const SourceShape *shape, int64 rows)
{
	double all;

	/* find_all_inheritors locks only the table's descendants. */
	LockRelationOid(shape->id.relation, AccessShareLock);
	all = estimated_rows(shape->id.relation);
	if (all < 0)
		return psprintf("%s LIMIT " INT64_FORMAT, shape->home_sql, rows);
	if ((double) rows > MAX_SAMPLE_SHARE * all)
		return NULL;
	return psprintf("%s TABLESAMPLE SYSTEM (%g) REPEATABLE (0)",
					shape->home_sql, 100 * (double) rows / all);
}

/*
 * A sample lists its columns, as the caller may have no right to the others.
 */
char *
relation_from_sql(const Side *side, const char *rows)
{
	StringInfo names = makeStringInfo();

	if (!side->is_sampled)
		return strcmp(side->alias, side->shape->name) == 0
				   ? pstrdup(rows)
				   : psprintf("%s AS %s", rows, quote_identifier(side->alias));
	for (int place = -1; (place = bms_next_member(side->used, place)) >= 0;)
		appendStringInfo(
			names, "%s%s", names->len > 0 ? ", " : "",
			quote_identifier(side->shape->columns[place].identifier));
	return psprintf("(SELECT %s FROM %s) AS %s", names->data, rows,
					quote_identifier(side->alias));
}

static char *
from_sql(Side *side)
{
	const char *sample = side->sample_rows > 0
							 ? sample_sql(side->shape, side->sample_rows)
							 : NULL;

	side->is_sampled = sample != NULL;
	side->is_first_rows =
		sample != NULL && estimated_rows(side->shape->id.relation) < 0;
	return relation_from_sql(side,
							 sample != NULL ? sample : side->shape->home_sql);
}

const SourceKind table_source = {.staleness = staleness,
								 .state = present_state,
								 .is_exact = is_exact,
								 .describe = describe,
								 .describe_keys = describe_keys,
								 .from_sql = from_sql,
								 .cell_type = relation_cell_type,
								 .scan = relation_scan};
