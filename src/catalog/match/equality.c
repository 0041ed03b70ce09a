/*
 * equality.c
 *		When two keys are equal, as SQL.
 *
 * Casts go towards text or numeric, where they cannot fail.  A column stays as
 * it is where it can, so that its index serves.
 */
#include "postgres.h"

#include "catalog/pg_type.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"

#include "catalog/match/equality.h"
#include "compat.h"

static bool
is_integer(Oid type)
{
	return type == INT2OID || type == INT4OID || type == INT8OID;
}

static bool
is_instant(Oid type)
{
	return type == DATEOID || type == TIMESTAMPOID || type == TIMESTAMPTZOID;
}

Operand
operand_of(Side *side, const ShapeColumn *column)
{
	return (Operand){side_value_sql(side, column), *column};
}

Operand
operand_of_part(Side *side, const Entry *entry, int part)
{
	return operand_of(side, shape_part(side->shape, entry, part));
}

Operand
operand_of_element(Operand array, const char *sql)
{
	Oid type = getBaseType(get_element_type(array.column.type));

	array.sql = sql;
	array.column.type = array.column.declared_type = type;
	array.column.kind = is_integer(type)  ? KIND_INTEGER
						: type == UUIDOID ? KIND_UUID
										  : KIND_TEXT;
	return array;
}

char *
types_sql(const Entry *entry, const char *column)
{
	StringInfo values = makeStringInfo();
	const ListCell *cell;

	foreach(cell, entry->type_values)
		appendStringInfo(values, "%s%s", values->len > 0 ? ", " : "",
						 quote_literal_cstr(lfirst(cell)));
	return psprintf("%s::text %s (%s)", column,
					entry->excludes_types ? "NOT IN" : "IN", values->data);
}

char *
side_types_sql(Side *side, const Entry *entry)
{
	const ShapeColumn *column;

	if (entry->type_column == NULL)
		return NULL;
	if ((column = shape_find(side->shape, entry->type_column, 0)) == NULL)
		ereport(ERROR, (errcode(ERRCODE_UNDEFINED_COLUMN),
						errmsg("%s no longer has column \"%s\"",
							   side->shape->label, entry->type_column),
						errhint("Sketch it again.")));
	return types_sql(entry, side_column_sql(side, column));
}

Operand
operand_of_values(Side *side, const Entry *entry, int part)
{
	Operand operand = operand_of_part(side, entry, part);

	if (type_is_array(operand.column.type))
		return operand_of_element(operand,
								  psprintf("unnest(%s)", operand.sql));
	if (entry->type_column != NULL)
		operand.sql = psprintf("(CASE WHEN %s THEN %s END)",
							   side_types_sql(side, entry), operand.sql);
	return operand;
}

/* `format` has one %s, for the operand. */
static Operand
converted(Operand operand, const char *format, Oid type)
{
	operand.sql = psprintf(format, operand.sql);
	operand.column.type = operand.column.declared_type = type;
	operand.column.is_citext = operand.column.is_enum_domain = false;
	return operand;
}

static Operand
in_utc(Operand operand)
{
	return operand.column.type == TIMESTAMPTZOID
			   ? converted(operand, "(%s AT TIME ZONE 'UTC')", TIMESTAMPOID)
			   : operand;
}

/*
 * For some types, a cast to text is not the canonical text.  JSON spells an
 * instant in ISO under any DateStyle and, unlike to_char, keeps BC and
 * infinity.
 */
static const char *
spelling_of(const ShapeColumn *column)
{
	if (column->is_citext)
		return "lower(%s::text)";
	switch (column->type)
	{
		case TEXTOID:
		case VARCHAROID:
		case NAMEOID:
			return "%s";
		case NUMERICOID:
			return compat_version_has_trim_scale(column->server_version)
					   ? "trim_scale(%s)::text"
					   : "regexp_replace(regexp_replace(%s::text, '([.][0-9]*[1-9])0+$', E'\\\\1'), '[.]0+$', '')";
		case DATEOID:
			return "(to_json(%s) #>> '{}')";
		case TIMESTAMPOID:
			return "replace(regexp_replace(to_json(%s) #>> '{}', 'T00:00:00(?![.])', ''), 'T', ' ')";
		case FLOAT4OID:
		case FLOAT8OID:
			return "%s::text::numeric::text";
		case BYTEAOID:
			return "(E'\\\\x' || encode(%s, 'hex'))";
		case INETOID:
			return "abbrev(%s)";
		default:
			return "%s::text";
	}
}

static Operand
as_text(Operand operand)
{
	operand = in_utc(operand);
	return converted(operand, spelling_of(&operand.column), TEXTOID);
}

const char *
operand_text_sql(Operand operand)
{
	return as_text(operand).sql;
}

/* citext's own = is found only on a search_path that has its schema. */
Operand
operand_facing(Operand own, Operand other)
{
	const ShapeColumn *from = &own.column;
	const ShapeColumn *to = &other.column;

	if (from->is_citext || to->is_citext || from->type == XIDOID ||
		from->type == CIDOID)
		return as_text(own);

	/* A domain over an enum has no equality. */
	if (from->type == to->type && from->is_enum_domain &&
		type_is_enum(from->type))
	{
		own.sql = psprintf("%s::%s", own.sql, format_type_be(from->type));
		own.column.is_enum_domain = false;
	}
	if (from->type == to->type)
		return own;
	if (from->kind == KIND_INTEGER && to->kind == KIND_INTEGER)
		return from->type == OIDOID ? converted(own, "%s::bigint", INT8OID)
									: own;
	if (kind_is_number(from->kind) && kind_is_number(to->kind))
		return from->type == NUMERICOID
				   ? own
				   : converted(own,
							   is_integer(from->type) ? "%s::numeric"
													  : "%s::text::numeric",
							   NUMERICOID);
	if (is_instant(from->type) && is_instant(to->type))
		return in_utc(own);
	return as_text(own);
}

Operand
operand_by_bytes(Operand operand)
{
	if (operand.column.collation != NULL)
		operand.sql = psprintf("%s COLLATE \"default\"", operand.sql);
	operand.column.collation = NULL;
	operand.column.collates_loosely = false;
	return operand;
}

const char *
placeholder_sql(Operand operand, bool negated)
{
	static const char *const texts[PLACEHOLDERS] = PLACEHOLDER_TEXTS;
	const ShapeColumn *column = &operand.column;
	const char *test = negated ? "NOT IN" : "IN";

	if (column->type == OIDOID)
		return psprintf("%s %s 0", operand.sql, negated ? "<>" : "=");
	if (kind_is_number(column->kind) && column->type != TEXTOID)
		return psprintf("%s %s (%s, %s)", operand.sql, test, texts[0],
						texts[1]);
	if (column->kind != KIND_TEXT && !kind_is_number(column->kind))
		return NULL;
	return psprintf("%s::text%s %s ('%s', '%s', '%s')", operand.sql,
					column->collates_loosely ? " COLLATE \"default\"" : "",
					test, texts[0], texts[1], texts[2]);
}

/* Signatures match bytes, and two collations would conflict. */
static const char *
collation_sql(const ShapeColumn *from, const ShapeColumn *to)
{
	if (from->collates_loosely || to->collates_loosely)
		return " COLLATE \"default\"";
	if (from->collation != NULL && to->collation != NULL &&
		strcmp(from->collation, to->collation) != 0)
		return psprintf(" COLLATE %s", to->collation_sql);
	return "";
}

static const char *
form_sql(const Catalog *catalog, Operand own, Operand other, KeyForm form)
{
	if (form == FORM_EXACT)
		return operand_facing(own, other).sql;
	return own.column.kind == KIND_TEXT
			   ? psprintf("%s.minhash_fold(%s)", catalog->extension,
						  operand_text_sql(own))
			   : operand_text_sql(own);
}

char *
equality_sql(const Catalog *catalog, Operand from, Operand to, KeyForm form)
{
	return psprintf("%s = %s%s", form_sql(catalog, from, to, form),
					form_sql(catalog, to, from, form),
					collation_sql(&from.column, &to.column));
}

/* With ANY, the target's index serves. */
static char *
element_equality_sql(Operand array, Operand to)
{
	Operand element = operand_of_element(array, array.sql);
	Oid type = operand_facing(element, to).column.type;

	return psprintf("%s%s = ANY (%s%s)", operand_facing(to, element).sql,
					collation_sql(&element.column, &to.column), array.sql,
					type == element.column.type
						? ""
						: psprintf("::%s[]", format_type_be(type)));
}

char *
condition_sql(Side *from, const Entry *source, Side *to, const Entry *target)
{
	StringInfo sql = makeStringInfo();

	if (source->type_column != NULL)
		appendStringInfoString(sql, side_types_sql(from, source));
	for (int i = 0; i < source->part_count; i++)
	{
		Operand own = operand_of_part(from, source, i);
		Operand other = operand_of_part(to, target, i);

		appendStringInfo(
			sql, "%s%s", sql->len > 0 ? " AND " : "",
			type_is_array(own.column.type) && !type_is_array(other.column.type)
				? element_equality_sql(own, other)
				: equality_sql(from->shape->catalog, own, other, FORM_EXACT));
	}
	return sql->data;
}
