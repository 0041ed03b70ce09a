/*
 * obstacles.c
 *		Why PostgreSQL would refuse a foreign key, or not do what it says.
 *
 * The rules are those of ATAddForeignKeyConstraint and DefineIndex.  They
 * cannot be asked instead: that would take an owner's rights, strong locks and
 * a transaction that may write.
 */
#include "postgres.h"

#include "access/htup_details.h"
#include "access/stratnum.h"
#include "catalog/catalog.h"
#include "catalog/pg_am.h"
#include "catalog/pg_class.h"
#include "catalog/pg_inherits.h"
#include "catalog/pg_partitioned_table.h"
#include "catalog/pg_type.h"
#include "commands/defrem.h"
#include "foreign/foreign.h"
#include "parser/parse_coerce.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"
#include "utils/rls.h"
#include "utils/syscache.h"

#include "catalog/keys/obstacles.h"
#include "catalog/keys/queries.h"
#include "catalog/search/rows.h"
#include "compat.h"

/* A little less than the third of a page that a B-tree gives an entry. */
#define MAX_KEY_BYTES (BLCKSZ / 3 - 128)

static bool
is_postgres_server(Oid server)
{
	const char *handler = get_func_name(
		GetForeignDataWrapper(GetForeignServer(server)->fdwid)->fdwhandler);

	return handler != NULL && strcmp(handler, "postgres_fdw_handler") == 0;
}

static bool
has_children(const SchemaTable *table)
{
	return (table->remote != NULL && table->remote->has_children) ||
		   (table->kind != RELKIND_PARTITIONED_TABLE &&
			find_inheritance_children(table->relation, NoLock) != NIL);
}

static bool
has_foreign_partition(const SchemaTable *table)
{
	ListCell *cell;

	foreach(cell, find_all_inheritors(table->relation, NoLock, NULL))
		if (lfirst_oid(cell) != table->relation &&
			get_rel_relkind(lfirst_oid(cell)) == RELKIND_FOREIGN_TABLE)
			return true;
	return false;
}

static const char *
table_obstacle(const SchemaTable *table)
{
	const char *name = table->sql_name;

	if (table->kind == RELKIND_VIEW || table->kind == RELKIND_MATVIEW)
		return psprintf(
			"%s is a %sview. Put the constraint on the table that it reads.",
			name, table->kind == RELKIND_VIEW ? "" : "materialized ");
	if (table->kind == RELKIND_FOREIGN_TABLE ||
		(OidIsValid(table->server) && !is_postgres_server(table->server)))
		return psprintf(
			"%s is a foreign table. Copy its rows into an ordinary one.",
			name);
	if (IsCatalogRelationOid(table->relation))
		return psprintf(
			"%s is a system catalog. Only a copy of it can have constraints.",
			name);
	if (has_children(table))
		return psprintf(
			"%s has child tables, whose rows a constraint would not see. "
			"Use partitions instead of inheritance.",
			name);
	if (has_foreign_partition(table))
		return psprintf(
			"%s has a foreign table as a partition. Detach that one.", name);
	return NULL;
}

static const char *
place_obstacle(const SchemaTable *from, const SchemaTable *to)
{
	bool is_temporary = from->persistence == RELPERSISTENCE_TEMP;

	if (from->server != to->server)
		return "The tables are in different databases. Bring them into one.";
	if (is_temporary != (to->persistence == RELPERSISTENCE_TEMP))
		return psprintf(
			"Only %s is temporary. Make both temporary, or neither.",
			(is_temporary ? from : to)->sql_name);
	if (from->persistence == RELPERSISTENCE_PERMANENT &&
		to->persistence == RELPERSISTENCE_UNLOGGED)
		return psprintf(
			"%s is unlogged. Use ALTER TABLE ... SET LOGGED on it.",
			to->sql_name);
	return NULL;
}

/*
 * The key's operator family has to compare the two, or else a cast be
 * implicit.
 */
static bool
have_equality(const TableColumn *from, const TableColumn *to)
{
	Oid class = GetDefaultOpClass(to->declared_type, BTREE_AM_OID);
	Oid base = getBaseType(from->declared_type);
	Oid given[] = {to->declared_type, from->declared_type};
	Oid wanted[2];
	Oid family;

	if (!OidIsValid(class))
		return false;
	family = get_opclass_family(class);
	wanted[0] = wanted[1] = get_opclass_input_type(class);
	return (OidIsValid(get_opfamily_member(family, wanted[0], base,
										   BTEqualStrategyNumber)) &&
			OidIsValid(get_opfamily_member(family, base, base,
										   BTEqualStrategyNumber))) ||
		   can_coerce_type(lengthof(given), given, wanted, COERCION_IMPLICIT);
}

static bool
is_virtual(const Entry *side, int part)
{
	return compat_column_is_virtual(
		get_attgenerated(side->relation, side->attributes[part]));
}

static const char *
type_name(const SchemaTable *table, const TableColumn *column)
{
	const char *remote = remote_type(table->remote, column->name);

	return remote != NULL ? remote : format_type_be(column->declared_type);
}

static const char *
part_obstacle(const SchemaEdge *edge, int part)
{
	TableColumn from = entry_part(edge->source, part);
	TableColumn to = entry_part(edge->target, part);
	const char *name = quote_identifier(from.name);

	for (int i = 0; i < part; i++)
		if (edge->target->attributes[i] == edge->target->attributes[part])
			return psprintf("The key has %s twice. Name it once.",
							quote_identifier(to.name));
	if (edge_part_is_retyped(edge, part) || !have_equality(&from, &to))
		return psprintf(
			"%s is of type %s, which cannot refer to a key of type %s. "
			"Give both columns %s.",
			name, type_name(edge->from, &from), type_name(edge->to, &to),
			from.type == to.type && type_is_enum(to.type)
				? "the enum itself as their type"
				: "one type that can be a key");
	if (from.collation != to.collation &&
		(column_collates_loosely(&from) || column_collates_loosely(&to)))
		return psprintf(
			"%s and its key have collations that disagree on what is equal. "
			"Give both one collation.",
			name);
	if (is_virtual(edge->source, part) || is_virtual(edge->target, part))
		return psprintf(
			"%s or its key is a virtual column. Make it a stored one.", name);
	return NULL;
}

const char *
foreign_key_obstacle(const SchemaEdge *edge)
{
	const char *obstacle = table_obstacle(edge->from);

	if (obstacle == NULL)
		obstacle = table_obstacle(edge->to);
	if (obstacle == NULL)
		obstacle = place_obstacle(edge->from, edge->to);
	for (int i = 0; obstacle == NULL && i < edge->source->part_count; i++)
		obstacle = part_obstacle(edge, i);
	return obstacle;
}

const char *
not_valid_obstacle(const SchemaEdge *edge)
{
	const SchemaTable *table = edge->from;

	if (table->kind != RELKIND_PARTITIONED_TABLE ||
		compat_version_has_not_valid_partitioned(
			table->remote != NULL ? table->remote->server_version
								  : COMPAT_SERVER_VERSION))
		return NULL;
	return psprintf(
		"%s is partitioned, which rules out NOT VALID before PostgreSQL 18. %s",
		table->sql_name,
		edge->orphan_rows > 0 || edge->placeholder_rows > 0
			? "Correct its orphans and placeholders, or set them to NULL."
			: "Check that every row has a match, then add a plain constraint.");
}

/* Partitions number their columns as they like. */
static bool
holds_partition_key(const Entry *columns, Oid member)
{
	HeapTuple tuple = SearchSysCacheCopy1(PARTRELID, ObjectIdGetDatum(member));
	Form_pg_partitioned_table form;
	int held = 0;

	if (tuple == NULL)
		return true;
	form = (Form_pg_partitioned_table) GETSTRUCT(tuple);
	for (int i = 0; i < form->partnatts; i++)
		for (int j = 0; j < columns->part_count; j++)
			held += form->partattrs.values[i] ==
					get_attnum(member, columns->part_names[j]);
	return held == form->partnatts;
}

static bool
partitions_allow_key(const SchemaTable *table, const Entry *columns)
{
	ListCell *cell;

	if (table->remote != NULL)
		return table->kind != RELKIND_PARTITIONED_TABLE;
	foreach(cell, find_all_inheritors(table->relation, NoLock, NULL))
		if (!holds_partition_key(columns, lfirst_oid(cell)))
			return false;
	return true;
}

static bool
hides_rows(const SchemaTable *table)
{
	return check_enable_rls(table->relation, InvalidOid, true) == RLS_ENABLED;
}

static void
note_fault(TupleTableSlot *row, void *fault)
{
	*(const char **) fault =
		DatumGetBool(row->tts_values[0])
			? "is not unique. Remove the rows that repeat a value"
			: "has values too long for an index. Refer to a shorter key";
}

/* Under the columns' own equality, which is what the index will apply. */
static const char *
rows_obstacle(const SchemaTable *table, const Entry *columns)
{
	char *names = entry_names_sql(columns);
	const char *fault = NULL;
	CatalogQuery query = {
		.sql = psprintf(
			"SELECT count(*) > 1 FROM %1$s WHERE ROW(%2$s) IS NOT NULL GROUP BY %2$s "
			"HAVING count(*) > 1 OR pg_column_size(ROW(%2$s)) > %3$d LIMIT 1",
			table->sql_name, names, MAX_KEY_BYTES),
		.handler = note_fault,
		.state = &fault};
	const ErrorData *error = query_read(&query);

	if (error != NULL)
		fault = psprintf(
			"could not be shown to be unique: %s. Give it a unique key",
			error->message);
	return fault != NULL
			   ? psprintf("%s (%s) %s.", table->sql_name, names, fault)
			   : NULL;
}

const char *
unique_key_obstacle(const SchemaEdge *edge)
{
	const SchemaTable *table = edge->to;

	if (!partitions_allow_key(table, edge->target))
		return psprintf(
			"%s is partitioned, and has no unique key on (%s). "
			"It can have one only if it is partitioned by those columns.",
			table->sql_name, entry_names_sql(edge->target));
	if (hides_rows(table))
		return psprintf(
			"%s has no such key, and a policy hides some of its rows. "
			"Ask again as its owner.",
			table->sql_name);
	return rows_obstacle(table, edge->target);
}

/*
 * Types of one class are equal when their canonical texts are.  Others vary.
 */
static Oid
equality_class(Oid type)
{
	switch (type)
	{
		case INT2OID:
		case INT4OID:
		case INT8OID:
			return NUMERICOID;
		case VARCHAROID:
		case BPCHAROID:
			return TEXTOID;
		case DATEOID:
			return TIMESTAMPOID;
		default:
			return type;
	}
}

bool
edge_would_validate(const SchemaEdge *edge)
{
	for (int i = 0; i < edge->source->part_count; i++)
		if (equality_class(entry_part(edge->source, i).type) !=
			equality_class(entry_part(edge->target, i).type))
			return false;
	return edge->orphan_rows == 0 && edge->placeholder_rows == 0 &&
		   !hides_rows(edge->from);
}
