/*
 * obstacles.c
 *		Why PostgreSQL would refuse a foreign key, or not do what it says.
 *
 * The rules are those of ATAddForeignKeyConstraint and DefineIndex.  They
 * cannot be asked instead: that would take an owner's rights, strong locks and
 * a transaction that may write.
 */
#include "postgres.h"

#include "access/stratnum.h"
#include "catalog/pg_am.h"
#include "catalog/pg_class.h"
#include "catalog/pg_type.h"
#include "commands/defrem.h"
#include "parser/parse_coerce.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"

#include "catalog/export/obstacles.h"
#include "catalog/export/queries.h"
#include "catalog/match/count.h"
#include "compat.h"

/* A little less than the third of a page that a B-tree gives an entry. */
#define MAX_KEY_BYTES (BLCKSZ / 3 - 128)

static const char *
place_obstacle(const SourceShape *from, const SourceShape *to)
{
	bool is_temporary = from->persistence == RELPERSISTENCE_TEMP;

	if (from->home != to->home)
		return "The tables are in different databases. Bring them into one.";
	if (is_temporary != (to->persistence == RELPERSISTENCE_TEMP))
		return psprintf(
			"Only %s is temporary. Make both temporary, or neither.",
			(is_temporary ? from : to)->label);
	if (from->persistence == RELPERSISTENCE_PERMANENT &&
		to->persistence == RELPERSISTENCE_UNLOGGED)
		return psprintf(
			"%s is unlogged. Use ALTER TABLE ... SET LOGGED on it.",
			to->label);
	return NULL;
}

static bool
is_same_text(const char *a, const char *b)
{
	return a == NULL || b == NULL ? a == b : strcmp(a, b) == 0;
}

bool
columns_share_type(const ShapeColumn *a, const ShapeColumn *b)
{
	return a->type == b->type &&
		   is_same_text(a->base_type_name, b->base_type_name);
}

static const char *
declared_name(const ShapeColumn *column)
{
	return column->type_name != NULL ? column->type_name
									 : format_type_be(column->declared_type);
}

/*
 * The key's operator family has to compare the two, or else a cast be
 * implicit.
 */
static bool
have_equality(const ShapeColumn *from, const ShapeColumn *to)
{
	Oid class = GetDefaultOpClass(to->declared_type, BTREE_AM_OID);
	Oid base = getBaseType(from->declared_type);
	Oid given[] = {to->declared_type, from->declared_type};
	Oid wanted[2];
	Oid family;

	if (!OidIsValid(class) || from->is_enum_domain || to->is_enum_domain ||
		!is_same_text(from->base_type_name, to->base_type_name))
		return false;
	family = get_opclass_family(class);
	wanted[0] = wanted[1] = get_opclass_input_type(class);
	return (OidIsValid(get_opfamily_member(family, wanted[0], base,
										   BTEqualStrategyNumber)) &&
			OidIsValid(get_opfamily_member(family, base, base,
										   BTEqualStrategyNumber))) ||
		   can_coerce_type(lengthof(given), given, wanted, COERCION_IMPLICIT);
}

static const char *
part_obstacle(const SchemaEdge *edge, int part)
{
	ShapeColumn from = *shape_part(edge->from->shape, edge->source, part);
	ShapeColumn to = *shape_part(edge->to->shape, edge->target, part);
	const char *name = quote_identifier(from.name);

	for (int i = 0; i < part; i++)
		if (edge->target->attributes[i] == edge->target->attributes[part])
			return psprintf("The key has %s twice. Name it once.",
							quote_identifier(to.name));
	if (!have_equality(&from, &to))
		return psprintf(
			"%s is of type %s, which cannot refer to a key of type %s. "
			"Give both columns %s.",
			name, declared_name(&from), declared_name(&to),
			(from.is_enum_domain || to.is_enum_domain) &&
					columns_share_type(&from, &to)
				? "the enum itself as their type"
				: "one type that can be a key");
	if (!is_same_text(from.collation, to.collation) &&
		(from.collates_loosely || to.collates_loosely))
		return psprintf(
			"%s and its key have collations that disagree on what is equal. "
			"Give both one collation.",
			name);
	if (from.is_virtual || to.is_virtual)
		return psprintf(
			"%s or its key is a virtual column. Make it a stored one.", name);
	return NULL;
}

const char *
foreign_key_obstacle(const SchemaEdge *edge)
{
	const char *obstacle = edge->from->shape->no_constraint;

	if (edge->source->type_column != NULL)
		return psprintf(
			"Its target depends on %s. Give each type a column of its own.",
			quote_identifier(edge->source->type_column));
	if (!entry_is_plain(edge->source) && entry_is_plain(edge->target))
		return "A foreign key cannot check the elements of an array. Move them to a table of their own.";
	if (obstacle == NULL)
		obstacle = edge->to->shape->no_constraint;
	if (obstacle == NULL)
		obstacle = place_obstacle(edge->from->shape, edge->to->shape);
	for (int i = 0; obstacle == NULL && i < edge->source->part_count; i++)
		obstacle = part_obstacle(edge, i);
	return obstacle;
}

const char *
not_valid_obstacle(const SchemaEdge *edge)
{
	const SourceShape *table = edge->from->shape;

	if (!table->is_partitioned ||
		compat_version_has_not_valid_partitioned(table->server_version))
		return NULL;
	return psprintf(
		"%s is partitioned, which rules out NOT VALID before PostgreSQL 18. %s",
		table->label,
		edge->orphan_rows > 0 || edge->placeholder_rows > 0
			? "Correct its orphans and placeholders, or set them to NULL."
			: "Check that every row has a match, then add a plain constraint.");
}

static bool
partitions_allow_key(const SourceShape *table, const Entry *columns)
{
	int held = 0;
	ListCell *cell;

	foreach(cell, table->partition_columns)
		for (int i = 0; i < columns->part_count; i++)
			held += strcmp(lfirst(cell), columns->part_names[i]) == 0;
	return held == list_length(table->partition_columns) &&
		   (held > 0 || !table->is_partitioned);
}

static const char *
rows_obstacle(const SourceShape *table, const Entry *columns)
{
	const char *failure;
	int fault =
		entry_index_fault(table->catalog, columns, MAX_KEY_BYTES, &failure);
	const char *subject =
		psprintf("%s (%s)", table->label, entry_names_sql(columns));

	if (failure != NULL)
		return psprintf(
			"%s could not be shown to be unique: %s. Give it a unique key.",
			subject, failure);
	if (fault == 0)
		return NULL;
	return psprintf(
		fault == 1
			? "%s is not unique. Remove the rows that repeat a value."
			: "%s has values too long for an index. Refer to a shorter key.",
		subject);
}

const char *
unique_key_obstacle(const SchemaEdge *edge)
{
	const SourceShape *table = edge->to->shape;

	if (!partitions_allow_key(table, edge->target))
		return psprintf(
			"%s is partitioned, and has no unique key on (%s). "
			"It can have one only if it is partitioned by those columns.",
			table->label, entry_names_sql(edge->target));
	if (table->hides_rows)
		return psprintf(
			"%s has no such key, and a policy hides some of its rows. "
			"Ask again as its owner.",
			table->label);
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
		if (equality_class(
				shape_part(edge->from->shape, edge->source, i)->type) !=
			equality_class(shape_part(edge->to->shape, edge->target, i)->type))
			return false;
	return edge->orphan_rows == 0 && edge->placeholder_rows == 0 &&
		   !edge->from->shape->hides_rows;
}
